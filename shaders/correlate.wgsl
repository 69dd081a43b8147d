// The input of the matched filter's transform: w conj(d) h, with two detectors in each texel.
// include network

struct Parameters { length: i32 }

@group(0) @binding(0) var<uniform> parameters: Parameters;
// [row][two detectors][element]
@group(0) @binding(1) var result: TableOut;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let bin = i32(id.x);
  let row = i32(id.y);
  let pair = i32(id.z);
  if (bin >= parameters.length) { return; }
  let inside = min(bin, network.bins - 1);
  let h = floats(spectra, row * network.bins + inside).xy;
  let first = floats(data, 2 * pair * network.bins + inside);
  let second = floats(data, min(2 * pair + 1, network.detectors - 1) * network.bins + inside);
  let both = vec4f(product(h * first.z, first.xy), product(h * second.z, second.xy));
  let at = (row * ((network.detectors + 1) / 2) + pair) * parameters.length + bin;
  textureStore(result, texel(at), bitcast<vec4u>(select(vec4f(), both, bin < network.endBin)));
}
