// include layout

// Evaluates two splines from spline.wgsl at one point. The host has found the point's tap (src/base/math/spline.ts): the
// knot `at` that starts its interval, and the weights of the values and second derivatives at both ends.
fn applyTap(table: Table, at: i32, weights: vec4f) -> vec2f {
  let sum = floats(table, at) * weights.xxzz + floats(table, at + 1) * weights.yyww;
  return sum.xy + sum.zw;
}
