// The inertial modes at the model's own times: h_lm = sum over n of D^l_mn(a, c) H_ln; see src/base/math/wigner.ts.
// include precessing/frame

// [piece][row][four times], from matmul.wgsl.
@group(0) @binding(0) var pieces: Table;
// [output mode]: (l, m)
@group(0) @binding(2) var listedModes: Table;
// [mode][n + 4][term]
@group(0) @binding(3) var wigner: Table;

fn complexPiece(rowIndex: i32, quad: i32, piece: i32) -> Complex4 {
  let at = (piece * track.rows + rowIndex) * timeQuads() + quad;
  return Complex4(floats(pieces, at), floats(pieces, at + track.rows * timeQuads()));
}

// z^k, or `inverse`^-k if k is negative.
fn signedPower(z: Complex4, inverse: Complex4, k: i32) -> Complex4 {
  var base = z;
  if (k < 0) { base = inverse; }
  var result = Complex4(vec4f(1.0), vec4f());
  for (var i = abs(k); i > 0; i--) { result = product4(result, base); }
  return result;
}

fn wignerD(l: i32, m: i32, n: i32, a: Complex4, c: Complex4) -> Complex4 {
  let cosBeta = squaredSize4(a) - squaredSize4(c);
  let first = ((l * l + l - 4 + m) * (2 * PRECESSING_MAX_DEGREE + 1) + n + PRECESSING_MAX_DEGREE) * PRECESSING_WIGNER_TERMS;
  var polynomial = vec4f();
  for (var k = l - max(abs(m), abs(n)); k >= 0; k--) {
    polynomial = polynomial * cosBeta + floats(wigner, first + k).x;
  }
  return scaled4(product4(signedPower(a, conjugate4(a), m + n), signedPower(c, Complex4(-c[0], c[1]), m - n)), polynomial);
}

fn inertialMode(rowIndex: i32, quad: i32, l: i32, m: i32) -> Complex4 {
  let spinor = spinorAt(rowIndex, quad);
  var sum = product4(wignerD(l, m, 0, spinor.a, spinor.c), complexPiece(rowIndex, quad, firstPieceOf(l, 0)));
  for (var n = 1; n <= l; n++) {
    let hPlus = complexPiece(rowIndex, quad, firstPieceOf(l, n));
    let hMinus = complexPiece(rowIndex, quad, firstPieceOf(l, n) + 2);
    sum += product4(wignerD(l, m, n, spinor.a, spinor.c), conjugate4(hPlus - hMinus));
    sum += product4(wignerD(l, m, -n, spinor.a, spinor.c), hPlus + hMinus);
  }
  return sum;
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let quad = i32(id.x);
  let pair = i32(id.y);
  let outputMode = i32(id.z);
  if (quad >= timeQuads()) { return; }
  let mode = integers(listedModes, outputMode);
  var both = mat4x4f();
  for (var rowIndex = 2 * pair; rowIndex < 2 * pair + 2; rowIndex++) {
    let values = inertialMode(rowIndex, quad, mode.x, mode.y);
    both = mat4x4f(both[2], both[3], values[0], values[1]);
  }
  storeSeries(outputMode, pair, quad, both);
}
