// The polarizations at the model's own times. The observer is turned, not the modes:
// plus - i cross = sum of H_ln sqrt((2l + 1)/4 pi) D^l_2n(a, c), which is a polynomial in the spinor.
// include precessing/frame

// [mode]: the polynomial of each term.
@group(0) @binding(2) var<uniform> harmonics: array<vec4f, 21>;

fn weighted(mode: Complex4, l: i32, n: i32, y: vec4f) -> Complex4 {
  let polynomial = harmonics[l * l + l - 4 + n];
  return scaled4(mode, polynomial.x + y * (polynomial.y + y * polynomial.z));
}

fn addDegree(sum: ModePair, index: i32, quad: i32, l: i32, n: i32, y: vec4f) -> ModePair {
  let modes = modePair(index, quad, l, n);
  return ModePair(sum.positive + weighted(modes.positive, l, n, y), sum.negative + weighted(modes.negative, l, -n, y));
}

fn combine(index: i32, quad: i32, part: i32, a: Complex4, c: Complex4) -> Complex4 {
  let y = squaredSize4(a) - squaredSize4(c);
  // With w = c a*, the factor of n is a^4 (-w*)^(n-2) from 2 up, a^(2+n) c^(2-n) between, c^4 w^(-n-2) from -2 down.
  let w = product4(c, conjugate4(a));
  let upward = Complex4(-w[0], w[1]);
  var outer = addDegree(ModePair(), index, quad, 4, 4, y);
  outer = ModePair(product4(outer.positive, upward), product4(outer.negative, w));
  outer = addDegree(addDegree(outer, index, quad, 4, 3, y), index, quad, 3, 3, y);
  outer = ModePair(product4(outer.positive, upward), product4(outer.negative, w));
  outer = addDegree(addDegree(addDegree(outer, index, quad, 4, 2, y), index, quad, 3, 2, y), index, quad, 2, 2, y);
  let inner = addDegree(addDegree(addDegree(ModePair(), index, quad, 4, 1, y), index, quad, 3, 1, y), index, quad, 2, 1, y);
  let centre = weighted(zeroMode(index, quad, 2), 2, 0, y) + weighted(zeroMode(index, quad, 3), 3, 0, y)
    + weighted(zeroMode(index, quad, 4), 4, 0, y);

  let aa = product4(a, a);
  let ac = product4(a, c);
  let cc = product4(c, c);
  let upper = product4(outer.positive, aa) + product4(inner.positive, ac) + product4(centre, cc);
  let lower = product4(outer.negative, cc) + product4(inner.negative, ac);
  return conjugate4(product4(upper, aa) + product4(lower, cc));
}
