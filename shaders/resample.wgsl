// Evaluates splines at points that all rows share. A thread takes four points of eight rows, so their taps load once.
// include taps

struct Parameters { knots: i32, rows: i32, quads: i32 }

@group(0) @binding(0) var<uniform> parameters: Parameters;
// [four points]: their four taps' weights, then their four intervals.
@group(0) @binding(1) var taps: Table;
// [two rows][knot], from spline.wgsl.
@group(0) @binding(2) var splines: Table;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let quad = i32(id.x);
  if (quad >= parameters.quads) { return; }
  let weights = mat4x4f(floats(taps, 5 * quad), floats(taps, 5 * quad + 1), floats(taps, 5 * quad + 2), floats(taps, 5 * quad + 3));
  let intervals = integers(taps, 5 * quad + 4);
  for (var row = 8 * i32(id.y); row < min(8 * i32(id.y) + 8, parameters.rows); row += 2) {
    let at = (row / 2) * parameters.knots + intervals;
    let both = transpose(mat4x2f(
      applyTap(splines, at.x, weights[0]), applyTap(splines, at.y, weights[1]),
      applyTap(splines, at.z, weights[2]), applyTap(splines, at.w, weights[3]),
    ));
    emit(row, quad, both[0]);
    if (row + 1 < parameters.rows) { emit(row + 1, quad, both[1]); }
  }
}
