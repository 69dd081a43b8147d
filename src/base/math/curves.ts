/** Small operations on sampled curves. */
import { factorise, secondDerivatives, TAP_SIZE, taps } from "./spline.js";

/** The width that each point stands for in an integral. */
export function trapezoidWidths(points: Float64Array): Float64Array {
  const last = points.length - 1;
  return points.map((_, j) => (points[Math.min(j + 1, last)] - points[Math.max(j - 1, 0)]) / 2);
}

/** Gives natural splines through values at `knots`, at `points`. The outermost cubics serve beyond the knots. */
export function resampler(
  knots: Float64Array,
  points: ArrayLike<number>,
  factors = factorise(knots),
): (values: ArrayLike<number>) => Float64Array {
  const weights = taps(knots, points);
  return (values) => {
    const second = secondDerivatives(factors, values);
    const result = new Float64Array(points.length);
    for (let i = 0, w = 0; i < result.length; i++, w += TAP_SIZE) {
      const j = weights[w + 4];
      result[i] =
        weights[w] * values[j] +
        weights[w + 1] * values[j + 1] +
        weights[w + 2] * second[j] +
        weights[w + 3] * second[j + 1];
    }
    return result;
  };
}

export const wrapped = (angle: number): number => angle - 2 * Math.PI * Math.round(angle / (2 * Math.PI));

export function weightedMean(values: ArrayLike<number>, weights: ArrayLike<number>): number {
  let sum = 0;
  let total = 0;
  for (let j = 0; j < weights.length; j++) {
    sum += weights[j] * values[j];
    total += weights[j];
  }
  return sum / total;
}

/** Takes the best line in x out of `values`. The weights may stop short of their end. */
export function removeLine(values: Float64Array, x: Float64Array, weights: Float64Array): void {
  const meanX = weightedMean(x, weights);
  const mean = weightedMean(values, weights);
  let covariance = 0;
  let variance = 0;
  for (let j = 0; j < weights.length; j++) {
    covariance += weights[j] * (x[j] - meanX) * (values[j] - mean);
    variance += weights[j] * (x[j] - meanX) ** 2;
  }
  for (let j = 0; j < values.length; j++) values[j] -= mean + (covariance / variance) * (x[j] - meanX);
}

/** Continues `values` after index `last` along the line through that one and the one before. */
export function continueStraight(values: Float64Array, x: Float64Array, last: number): void {
  const slope = (values[last] - values[last - 1]) / (x[last] - x[last - 1]);
  for (let j = last + 1; j < values.length; j++) values[j] = values[last] + slope * (x[j] - x[last]);
}

/** `count` indices that are spread evenly from 0 to `length`, or all of them. */
export function spreadIndices(length: number, count: number): number[] {
  const taken = Math.min(length, count);
  return Array.from({ length: taken }, (_, i) => Math.floor((i * length) / taken));
}

/** The moduli and the unwrapped arguments of (re, im) pairs. */
export function polarOf(pairs: Float64Array): { amplitude: Float64Array; phase: Float64Array } {
  const [amplitude, phase] = [0, 1].map(() => new Float64Array(pairs.length / 2));
  for (let j = 0; j < phase.length; j++) {
    const angle = Math.atan2(pairs[2 * j + 1], pairs[2 * j]);
    amplitude[j] = Math.hypot(pairs[2 * j], pairs[2 * j + 1]);
    phase[j] = j === 0 ? angle : phase[j - 1] + wrapped(angle - phase[j - 1]);
  }
  return { amplitude, phase };
}

/** Applies a linear map of real lists to both parts of (re, im) pairs. */
export function onBothParts(pairs: Float64Array, map: (part: Float64Array) => Float64Array): Float64Array {
  const part = new Float64Array(pairs.length / 2);
  let result = new Float64Array(0);
  for (const lane of [0, 1]) {
    for (let j = 0; j < part.length; j++) part[j] = pairs[2 * j + lane];
    const mapped = map(part);
    if (lane === 0) result = new Float64Array(2 * mapped.length);
    for (let j = 0; j < mapped.length; j++) result[2 * j + lane] = mapped[j];
  }
  return result;
}

/** Rises from 0 to 1 as x does, with every derivative zero at both ends (arXiv:1003.2939). */
export function planckStep(x: number): number {
  return x <= 0 ? 0 : x >= 1 ? 1 : 1 / (1 + Math.exp(1 / x - 1 / (1 - x)));
}
