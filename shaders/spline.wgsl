// Second derivatives of natural cubic splines. The inverse of their tridiagonal system fades quickly away from its
// diagonal, so the host supplies that band, and every knot is independent. A thread takes four knots of four series.
// include layout

struct Parameters { knots: i32, reach: i32 }

@group(0) @binding(0) var<uniform> parameters: Parameters;
// [knot within reach][four knots]: its weights on the four.
@group(0) @binding(1) var band: Table;
// [four series][knot]
@group(0) @binding(2) var values: Table;
// [two series][knot]: both values, then both second derivatives.
@group(0) @binding(3) var splines: TableOut;

fn storeKnot(quad: i32, knot: i32, second: vec4f) {
  if (knot >= parameters.knots) { return; }
  let value = floats(values, quad * parameters.knots + knot);
  let at = 2 * quad * parameters.knots + knot;
  textureStore(splines, texel(at), bitcast<vec4u>(vec4f(value.xy, second.xy)));
  textureStore(splines, texel(at + parameters.knots), bitcast<vec4u>(vec4f(value.zw, second.zw)));
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let blocks = (parameters.knots + 3) / 4;
  let block = i32(id.x);
  let quad = i32(id.y);
  if (block >= blocks) { return; }
  let start = quad * parameters.knots;
  // The weights sum to zero, so a nearby value can be taken out, and its rounding with it.
  let centre = floats(values, start + 4 * block);
  var sums = mat4x4f();
  for (var i = 0; i < 4 + 2 * parameters.reach; i++) {
    let value = floats(values, start + clamp(4 * block - parameters.reach + i, 0, parameters.knots - 1)) - centre;
    let weights = floats(band, i * blocks + block);
    sums += mat4x4f(value * weights.x, value * weights.y, value * weights.z, value * weights.w);
  }
  storeKnot(quad, 4 * block, sums[0]);
  storeKnot(quad, 4 * block + 1, sums[1]);
  storeKnot(quad, 4 * block + 2, sums[2]);
  storeKnot(quad, 4 * block + 3, sums[3]);
}
