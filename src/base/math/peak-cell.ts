/**
 * A matched filter's output between its samples. z(n) = sum of q_k exp(-2 pi i k n / N), with k up to N / 2, fills half of
 * its band. So w(t) = z(n + t) exp(i pi t / 2) is centred on 0 Hz and sampled twice over, and a windowed sinc gives it to 1e-10.
 * In the cell of sample n, where |t| <= 1/2, w is taken as a polynomial. kernels/peak.ts and shaders/peak.wgsl climb it.
 */

export const CELL = {
  /** The samples on each side that a cell's polynomial is made from, and its terms. */
  reach: 16,
  terms: 12,
  /** By Bernstein's inequality, the sample nearest the highest peak has at least half of its power. The rest is margin. */
  leastShare: 0.4,
  /** A sample with this share of the best power so far gets a closer look. */
  nearShare: 0.97,
  /** Of Newton's method, in samples. */
  longestStep: 0.125,
  /** The CPU passes over this many samples at once if all are quiet. */
  block: 16,
} as const;

const HALF_WIDTH = CELL.reach + 0.5;

/** The window is the "exponential of a semicircle" of Barnett et al. 2019 (arXiv:1808.06736). */
function windowedSinc(lag: number): number {
  const window = Math.exp((Math.PI / 2) * HALF_WIDTH * (Math.sqrt(1 - (lag / HALF_WIDTH) ** 2) - 1));
  return (window * Math.sin(Math.PI * lag)) / (Math.PI * lag);
}

/** The coefficients, in rising powers, of the polynomial that is 1 at this node and 0 at the others. */
function lagrangePolynomial(nodes: readonly number[], node: number): number[] {
  let terms = [1];
  for (const other of nodes.filter((each) => each !== node)) {
    const earlier = terms;
    terms = [...earlier, 0].map((term, j) => ((earlier[j - 1] ?? 0) - other * term) / (node - other));
  }
  return terms;
}

/** [sample from -reach][term]: what each sample of w adds to the polynomial, which is fitted at Chebyshev's nodes. */
export function cellWeights(): Float64Array {
  const nodes = Array.from({ length: CELL.terms }, (_, k) => Math.cos((Math.PI * (k + 0.5)) / CELL.terms) / 2);
  const weights = new Float64Array((2 * CELL.reach + 1) * CELL.terms);
  for (const node of nodes) {
    const terms = lagrangePolynomial(nodes, node);
    for (let i = 0; i <= 2 * CELL.reach; i++) {
      const share = windowedSinc(node - (i - CELL.reach));
      for (let j = 0; j < CELL.terms; j++) weights[i * CELL.terms + j] += share * terms[j];
    }
  }
  return weights;
}
