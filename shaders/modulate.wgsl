// A step of Bluestein's algorithm (src/base/math/fft.ts): multiplies by a table, and pads with zeros or cuts.
// include layout
// include turns

struct Parameters { sourceLength: i32, length: i32, conjugate: i32 }

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(0) @binding(1) var source: Table;
@group(0) @binding(2) var factors: Table;
@group(0) @binding(3) var result: TableOut;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let i = i32(id.x);
  let row = i32(id.y);
  if (i >= parameters.length) { return; }
  let value = floats(source, row * parameters.sourceLength + i);
  let rotated = multiplyBoth(select(value, conjugateBoth(value), parameters.conjugate != 0), floats(factors, i).xy);
  textureStore(result, texel(row * parameters.length + i), bitcast<vec4u>(select(vec4f(), rotated, i < parameters.sourceLength)));
}
