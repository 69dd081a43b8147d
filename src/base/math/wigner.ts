/**
 * Wigner's matrices, D^l_mn = e^(-i m alpha) d^l_mn(beta) e^(-i n gamma), without the Euler angles. A rotation's spinor
 * (a, c) is the top row of its spin-1/2 matrix: a = cos(beta/2) e^(-i (alpha + gamma)/2) and
 * c = -sin(beta/2) e^(-i (alpha - gamma)/2). Then
 *
 *   D^l_mn = A^|m+n| C^|m-n| P(cos beta),    cos beta = |a|^2 - |c|^2,
 *
 * where A is a (or a* if m + n < 0), C is c (or -c* if m < n), and P is a polynomial.
 */

function factorial(n: number): number {
  return n < 2 ? 1 : n * factorial(n - 1);
}

/**
 * The coefficients of P(y), constant first. Its degree is l - max(|m|, |n|). This is Wigner's sum over s for d^l_mn,
 * with cos^2(beta/2) = (y + 1)/2 and -sin^2(beta/2) = (y - 1)/2.
 */
export function wignerPolynomial(l: number, m: number, n: number): number[] {
  const norm = Math.sqrt(factorial(l + m) * factorial(l - m) * factorial(l + n) * factorial(l - n));
  const sum = new Array<number>(l - Math.max(Math.abs(m), Math.abs(n)) + 1).fill(0);
  for (let s = Math.max(0, n - m); s <= Math.min(l + n, l - m); s++) {
    let term = [norm / (factorial(l + n - s) * factorial(m - n + s) * factorial(s) * factorial(l - m - s))];
    const timesHalfOfYPlus = (shift: number): void => {
      term = [...term, 0].map((value, k) => (shift * value + (term[k - 1] ?? 0)) / 2);
    };
    for (let k = Math.min(l + n - s, l - m - s); k > 0; k--) timesHalfOfYPlus(1);
    for (let k = Math.min(m - n + s, s); k > 0; k--) timesHalfOfYPlus(-1);
    for (const [k, value] of term.entries()) sum[k] += value;
  }
  return sum;
}

/** The spin-weight -2 harmonics are Y_lm(theta, phi) = harmonicNorm(l) d^l_m2(theta) e^(i m phi). */
export function harmonicNorm(l: number): number {
  return Math.sqrt((2 * l + 1) / (4 * Math.PI));
}

/** d^l_mn, or with `slope` its derivative, as a function of the cosine and sine of half its angle. */
export function smallD(l: number, m: number, n: number, slope = false): (cos: number, sin: number) => number {
  if (Math.abs(n) > l) return () => 0;
  if (slope) {
    const lower = Math.sqrt((l + n) * (l - n + 1));
    const raise = Math.sqrt((l - n) * (l + n + 1));
    const below = smallD(l, m, n - 1);
    const above = smallD(l, m, n + 1);
    return (cos, sin) => (lower * below(cos, sin) - raise * above(cos, sin)) / 2;
  }
  const polynomial = wignerPolynomial(l, m, n);
  return (cos, sin) => {
    let value = 0;
    for (let k = polynomial.length - 1; k >= 0; k--) value = value * (cos * cos - sin * sin) + polynomial[k];
    for (let k = Math.abs(m + n); k > 0; k--) value *= cos;
    for (let k = Math.abs(m - n); k > 0; k--) value *= m >= n ? -sin : sin;
    return value;
  };
}

/**
 * For plus - i cross = sum of h_lm Y_lm, with Y_lm = sqrt((2l + 1) / 4 pi) d^l_{m,2}(inclination) exp(i m azimuth), or for
 * its derivative by the inclination. With aligned spins h(l, -m) = (-1)^l conj(h_lm), so each mode with its
 * negative m adds (out[2 i] Re, out[2 i + 1] Im) of h_lm exp(i m azimuth) to (plus, cross).
 */
export function polarizationProjection(
  modes: readonly (readonly [l: number, m: number])[],
  byInclination = false,
): (inclination: number, out: Float64Array) => void {
  const terms = modes.map(([l, m]) => ({
    dPlusM: smallD(l, m, 2, byInclination),
    dMinusM: smallD(l, -m, 2, byInclination),
    norm: harmonicNorm(l),
    sign: m === 0 ? 0 : (-1) ** l,
  }));
  return (inclination, out) => {
    const cos = Math.cos(inclination / 2);
    const sin = Math.sin(inclination / 2);
    for (let i = 0; i < terms.length; i++) {
      const { dPlusM, dMinusM, norm, sign } = terms[i];
      const yPlusM = norm * dPlusM(cos, sin);
      const yMinusM = norm * sign * dMinusM(cos, sin);
      out[2 * i] = yPlusM + yMinusM;
      out[2 * i + 1] = yMinusM - yPlusM;
    }
  };
}
