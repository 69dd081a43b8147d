// include layout

// Two splines from spline.wgsl at a point whose tap (src/math/spline.ts) the host has found. `at` is its first knot.
fn applyTap(table: Table, at: i32, weights: vec4f) -> vec2f {
  let sum = floats(table, at) * weights.xxzz + floats(table, at + 1) * weights.yyww;
  return sum.xy + sum.zw;
}
