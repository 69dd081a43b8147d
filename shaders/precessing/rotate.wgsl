// The inertial modes at the model's own times: h_lm = sum over n of D^l_mn(a, c) H_ln; see src/math/wigner.ts.
// include precessing/frame

// [part]: (l, m)
@group(0) @binding(2) var listedModes: Table;
// [mode][n + 4][term]
@group(0) @binding(3) var wigner: Table;

// z^k, or `inverse`^-k if k is negative.
fn signedPower(z: Complex4, inverse: Complex4, k: i32) -> Complex4 {
  var base = z;
  if (k < 0) { base = inverse; }
  var result = Complex4(vec4f(1.0), vec4f());
  for (var i = abs(k); i > 0; i--) { result = product4(result, base); }
  return result;
}

fn element(l: i32, m: i32, n: i32, a: Complex4, c: Complex4) -> Complex4 {
  let y = squaredSize4(a) - squaredSize4(c);
  let first = ((l * l + l - 4 + m) * (2 * PRECESSING_MAX_DEGREE + 1) + n + PRECESSING_MAX_DEGREE) * PRECESSING_WIGNER_TERMS;
  var polynomial = vec4f();
  for (var k = l - max(abs(m), abs(n)); k >= 0; k--) { polynomial = polynomial * y + floats(wigner, first + k).x; }
  return scaled4(product4(signedPower(a, conjugate4(a), m + n), signedPower(c, Complex4(-c[0], c[1]), m - n)), polynomial);
}

fn combine(index: i32, quad: i32, part: i32, a: Complex4, c: Complex4) -> Complex4 {
  let mode = integers(listedModes, part);
  let l = mode.x;
  var sum = product4(element(l, mode.y, 0, a, c), zeroMode(index, quad, l));
  for (var n = 1; n <= l; n++) {
    let modes = modePair(index, quad, l, n);
    sum += product4(element(l, mode.y, n, a, c), modes.positive) + product4(element(l, mode.y, -n, a, c), modes.negative);
  }
  return sum;
}
