// What the projection and the rotation share: the observer's spinor (src/base/math/wigner.ts) at four consecutive times (a
// quad), and the table of results. A thread takes one quad of two rows.
// include turns
// include precessing/track

// [output mode, or just the polarizations][two rows][time]
@group(0) @binding(1) var series: TableOut;

fn timeQuads() -> i32 {
  return (track.times + 3) / 4;
}

struct Spinor { a: Complex4, c: Complex4 }

// The first of the pieces of (l, m) and (l, -m). The files store h+- = (H(l, -m) +- H(l, m)*) / 2, which is Eq. 16 of
// arXiv:1705.07089 with m and -m exchanged, as (Re+, Im+, Re-, Im-). For m = 0 they store the mode itself.
fn firstPieceOf(l: i32, m: i32) -> i32 {
  return 2 * (l * l - 4) + max(0, 4 * m - 2);
}

fn everywhere(z: vec2f) -> Complex4 {
  return Complex4(z.xxxx, z.yyyy);
}

fn spinorAt(rowIndex: i32, quad: i32) -> Spinor {
  let row = loadPrecessingRow(precessingRows, rowIndex);
  let intervals = intervalsOf(quad);
  let tap0 = tapOf(rowIndex, intervals.x, 4 * quad);
  let tap1 = tapOf(rowIndex, intervals.y, 4 * quad + 1);
  let tap2 = tapOf(rowIndex, intervals.z, 4 * quad + 2);
  let tap3 = tapOf(rowIndex, intervals.w, 4 * quad + 3);
  let quaternion = transpose(mat4x4f(
    vectorAt(tap0, QUATERNION), vectorAt(tap1, QUATERNION), vectorAt(tap2, QUATERNION), vectorAt(tap3, QUATERNION),
  ));
  let w = quaternion[0];
  let x = quaternion[1];
  let y = quaternion[2];
  let z = quaternion[3];
  let phaseTurns = vec4f(pairAt(tap0, PHASE).x, pairAt(tap1, PHASE).x, pairAt(tap2, PHASE).x, pairAt(tap3, PHASE).x);

  // The quaternion's spinor is a = w - i z, c = -y - i x. As in kernels/precessing/frame.ts, undo the
  // azimuth and the inclination iota, and then rotate by the orbital phase.
  let observer = phasors(vec4f(row.halfAzimuthTurns, row.halfInclinationTurns, 0.0, 0.0));
  let cosHalfIota = observer[0].y;
  let sinHalfIota = observer[1].y;
  let azimuth = everywhere(vec2f(observer[0].x, observer[1].x));
  let a = product4(Complex4(w, -z), azimuth);
  let c = product4(Complex4(-y, -x), azimuth);
  let halfPhase = scaled4(phasors(0.5 * phaseTurns), 1.0 / sqrt(squaredSize4(a) + squaredSize4(c)));
  return Spinor(
    product4(cosHalfIota * a - sinHalfIota * conjugate4(c), conjugate4(halfPhase)),
    product4(cosHalfIota * c + sinHalfIota * conjugate4(a), halfPhase),
  );
}

// `both` is the first row's real and imaginary parts, then the second row's.
fn storeSeries(outputMode: i32, pair: i32, quad: i32, both: mat4x4f) {
  let byTime = transpose(both);
  let at = (outputMode * (track.rows / 2) + pair) * track.times + 4 * quad;
  let timesLeft = track.times - 4 * quad;
  textureStore(series, texel(at), bitcast<vec4u>(byTime[0]));
  if (timesLeft > 1) { textureStore(series, texel(at + 1), bitcast<vec4u>(byTime[1])); }
  if (timesLeft > 2) { textureStore(series, texel(at + 2), bitcast<vec4u>(byTime[2])); }
  if (timesLeft > 3) { textureStore(series, texel(at + 3), bitcast<vec4u>(byTime[3])); }
}
