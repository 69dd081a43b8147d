// What the projection and the rotation share: the observer's spinor (src/math/wigner.ts) and the co-orbital modes, each
// at four times, and the entry point. The kernel supplies
//   fn combine(index: i32, quad: i32, part: i32, a: Complex4, c: Complex4) -> Complex4
// include turns
// include precessing/track

// [piece][row][four times], from matmul.wgsl.
@group(0) @binding(0) var pieces: Table;
// [part][two rows][time]
@group(0) @binding(1) var series: TableOut;

fn timeQuads() -> i32 {
  return (track.times + 3) / 4;
}

fn complexPiece(index: i32, quad: i32, piece: i32) -> Complex4 {
  let at = (piece * track.rows + index) * timeQuads() + quad;
  return Complex4(floats(pieces, at), floats(pieces, at + track.rows * timeQuads()));
}

// H(l, m) and H(l, -m).
struct ModePair { positive: Complex4, negative: Complex4 }

fn zeroMode(index: i32, quad: i32, l: i32) -> Complex4 {
  return complexPiece(index, quad, 2 * (l * l - 4));
}

fn modePair(index: i32, quad: i32, l: i32, m: i32) -> ModePair {
  let piece = 2 * (l * l - 4) + 4 * m - 2;
  let even = complexPiece(index, quad, piece);
  let odd = complexPiece(index, quad, piece + 2);
  return ModePair(conjugate4(even - odd), even + odd);
}

fn everywhere(z: vec2f) -> Complex4 {
  return Complex4(z.xxxx, z.yyyy);
}

fn evaluateRow(index: i32, quad: i32, part: i32) -> Complex4 {
  let row = loadPrecessingRow(precessingRows, index);
  let intervals = intervalsOf(quad);
  let tap0 = tapOf(index, intervals.x, 4 * quad);
  let tap1 = tapOf(index, intervals.y, 4 * quad + 1);
  let tap2 = tapOf(index, intervals.z, 4 * quad + 2);
  let tap3 = tapOf(index, intervals.w, 4 * quad + 3);
  let q = transpose(mat4x4f(
    vectorAt(tap0, QUATERNION), vectorAt(tap1, QUATERNION), vectorAt(tap2, QUATERNION), vectorAt(tap3, QUATERNION),
  ));
  let turns = vec4f(pairAt(tap0, PHASE).x, pairAt(tap1, PHASE).x, pairAt(tap2, PHASE).x, pairAt(tap3, PHASE).x);

  // The quaternion's spinor is a = w - i z, c = -y - i x. Undo the azimuth and the inclination, then turn the phase in.
  let observer = phasors(vec4f(row.halfAzimuthTurns, row.halfInclinationTurns, 0.0, 0.0));
  let azimuth = everywhere(vec2f(observer[0].x, observer[1].x));
  let a = product4(Complex4(q[0], -q[3]), azimuth);
  let c = product4(Complex4(-q[2], -q[1]), azimuth);
  let phase = scaled4(phasors(0.5 * turns), 1.0 / sqrt(squaredSize4(a) + squaredSize4(c)));
  return combine(
    index, quad, part,
    product4(observer[0].y * a - observer[1].y * conjugate4(c), conjugate4(phase)),
    product4(observer[0].y * c + observer[1].y * conjugate4(a), phase),
  );
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let quad = i32(id.x);
  let pair = i32(id.y);
  let part = i32(id.z);
  if (quad >= timeQuads()) { return; }
  var both = mat4x4f();
  for (var index = 2 * pair; index < 2 * pair + 2; index++) {
    let values = evaluateRow(index, quad, part);
    both = mat4x4f(both[2], both[3], values[0], values[1]);
  }
  let byTime = transpose(both);
  let at = (part * (track.rows / 2) + pair) * track.times + 4 * quad;
  let timesLeft = track.times - 4 * quad;
  textureStore(series, texel(at), bitcast<vec4u>(byTime[0]));
  if (timesLeft > 1) { textureStore(series, texel(at + 1), bitcast<vec4u>(byTime[1])); }
  if (timesLeft > 2) { textureStore(series, texel(at + 2), bitcast<vec4u>(byTime[2])); }
  if (timesLeft > 3) { textureStore(series, texel(at + 3), bitcast<vec4u>(byTime[3])); }
}
