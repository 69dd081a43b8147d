/** Natural cubic splines, held as values and second derivatives at the knots. */

/**
 * The tridiagonal system for the second derivatives M, factorised once. With slopes s[j] = (y[j+1] - y[j]) / h[j]:
 * forward r[j] = weight[j] (s[j] - s[j-1]) - lower[j] r[j-1], backward M[j] = r[j] - upper[j] M[j+1].
 */
export const FACTOR = { inverseStep: 0, weight: 1, lower: 2, upper: 3, size: 4 } as const;

export function factorise(knots: ArrayLike<number>): Float64Array {
  const factors = new Float64Array(knots.length * FACTOR.size);
  for (let j = 0; j + 1 < knots.length; j++) {
    const at = j * FACTOR.size;
    const after = knots[j + 1] - knots[j];
    factors[at + FACTOR.inverseStep] = 1 / after;
    if (j === 0) continue;
    const before = knots[j] - knots[j - 1];
    const pivot = 2 * (before + after) - before * factors[at - FACTOR.size + FACTOR.upper];
    factors[at + FACTOR.weight] = 6 / pivot;
    factors[at + FACTOR.lower] = before / pivot;
    factors[at + FACTOR.upper] = after / pivot;
  }
  return factors;
}

export function secondDerivatives(factors: Float64Array, values: ArrayLike<number>): Float64Array {
  const { inverseStep, weight, lower, upper, size } = FACTOR;
  const count = values.length;
  const second = new Float64Array(count);
  let before = (values[1] - values[0]) * factors[inverseStep];
  for (let j = 1; j < count - 1; j++) {
    const after = (values[j + 1] - values[j]) * factors[j * size + inverseStep];
    second[j] = factors[j * size + weight] * (after - before) - factors[j * size + lower] * second[j - 1];
    before = after;
  }
  for (let j = count - 2; j > 0; j--) second[j] -= factors[j * size + upper] * second[j + 1];
  return second;
}

/** The interval that holds x, or the nearest one. */
export function intervalOf(knots: ArrayLike<number>, x: number): number {
  let low = 0;
  let high = knots.length - 1;
  while (high - low > 1) {
    const middle = (low + high) >>> 1;
    if (knots[middle] <= x) low = middle;
    else high = middle;
  }
  return low;
}

/** A spline at a fixed point is w0 y[j] + w1 y[j+1] + w2 M[j] + w3 M[j+1]. A tap is those four weights, then j. */
export const TAP_SIZE = 5;

export function taps(knots: ArrayLike<number>, points: ArrayLike<number>): Float64Array {
  const table = new Float64Array(points.length * TAP_SIZE);
  for (let i = 0, at = 0; i < points.length; i++, at += TAP_SIZE) {
    const j = intervalOf(knots, points[i]);
    const step = knots[j + 1] - knots[j];
    const b = (points[i] - knots[j]) / step;
    const a = 1 - b;
    table[at] = a;
    table[at + 1] = b;
    table[at + 2] = ((a * a - 1) * a * step * step) / 6;
    table[at + 3] = ((b * b - 1) * b * step * step) / 6;
    table[at + 4] = j;
  }
  return table;
}
