// Spreads the terms of <d|h> onto a short even grid (src/base/math/marginal/time-window.ts). A thread gathers one cell.
// include layout

struct Parameters { frequencies: i32, length: i32 }

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(0) @binding(1) var terms: Table;
// [cell]: the first frequency that reaches it, the one after the last, and the texel of the first one's share.
@group(0) @binding(2) var reaches: Table;
// Each cell's share of each of those frequencies.
@group(0) @binding(3) var shares: Table;
@group(0) @binding(4) var result: TableOut;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let cell = i32(id.x);
  let row = i32(id.y);
  if (cell >= parameters.length) { return; }
  let reach = integers(reaches, cell);
  let last = (row + 1) * parameters.frequencies - 1;
  var sum = vec4f();
  // Four shares fill a texel, and those after the last are zero.
  for (var k = reach.x; k < reach.y; k += 4) {
    let at = row * parameters.frequencies + k;
    let four = mat4x4f(
      floats(terms, at), floats(terms, min(at + 1, last)), floats(terms, min(at + 2, last)), floats(terms, min(at + 3, last)),
    );
    sum += four * floats(shares, reach.z + ((k - reach.x) >> 2));
  }
  textureStore(result, texel(row * parameters.length + cell), bitcast<vec4u>(sum));
}
