/** Maps of the unit cube onto itself that make a posterior simpler, and leave the answer as it is. */
import { invertPositive } from "../../base/math/invert.js";

const { atan, log, max, min, sqrt, tan } = Math;

export const fraction = (value: number): number => value - Math.floor(value);

/**
 * Turns two uniform shares into two others, in place, so that the old first one alone decides first + ratio * second.
 * That sum has a trapezoid for its density, and where it is fixed, the second share is uniform. Volume is kept.
 */
export function alongWeightedSum(first: Float64Array, second: Float64Array, ratios: Float64Array): void {
  for (let row = 0; row < first.length; row++) {
    const ratio = min(1e6, max(1e-6, ratios[row] || 0));
    const a = 1 / (1 + ratio);
    const b = 1 - a;
    const share = first[row];
    const corner = min(a, b) / (2 * max(a, b));
    let sum = max(a, b) * share + min(a, b) / 2;
    if (share < corner) sum = sqrt(2 * a * b * share);
    else if (share > 1 - corner) sum = 1 - sqrt(2 * a * b * (1 - share));
    const low = max(0, (sum - a) / b);
    second[row] = low + second[row] * (min(1, sum / b) - low);
    first[row] = min(1, max(0, (sum - b * second[row]) / a));
  }
}

/** Where a share is expected, as a linear function of other quantities, and within what width. */
export interface Focus {
  readonly offset: number;
  readonly slopes: readonly number[];
  readonly width: number;
}

/**
 * Spreads shares about the focus as a Cauchy distribution that wraps round, in place. Every value stays within reach, and
 * the logarithm of the stretch is added to `logWeight`, so the posterior and the evidence are those of the whole prior.
 */
export function applyFocus(
  focus: Focus,
  shares: Float64Array,
  features: Float64Array[],
  logWeight: Float64Array,
): void {
  const { offset, slopes, width } = focus;
  const sweep = 2 * atan(0.5 / width);
  for (let row = 0; row < shares.length; row++) {
    const away = tan((shares[row] - 0.5) * sweep);
    let centre = offset;
    for (let i = 0; i < slopes.length; i++) centre += slopes[i] * features[i][row];
    shares[row] = fraction(centre + width * away);
    logWeight[row] += log(width * sweep * (1 + away * away));
  }
}

const RIDGE = 1e-7;
/** A focus is this many times wider than the scatter that it was fitted to. */
const MARGIN = 3;

const mean = (values: Float64Array): number => values.reduce((a, b) => a + b) / values.length;

/** By least squares, from points near the peak. */
export function fitFocus(shares: Float64Array, features: Float64Array[]): Focus {
  const means = features.map(mean);
  const middle = mean(shares);
  const size = features.length;
  const centred = features.map((column, i) => column.map((value) => value - means[i]));
  const product = (a: Float64Array, b: Float64Array): number => mean(a.map((value, row) => value * b[row]));
  // A feature that is constant but for rounding gets no slope.
  const normal = Float64Array.from({ length: size * size }, (_, at) => {
    const i = Math.floor(at / size);
    const j = at % size;
    const covariance = product(centred[i], centred[j]);
    return i === j ? covariance * (1 + RIDGE) + 1e-18 * (1 + means[i] ** 2) : covariance;
  });
  const inverse = invertPositive(normal, size);
  const deviations = shares.map((share) => share - middle);
  const pulls = centred.map((column) => product(column, deviations));
  const slopes = pulls.map((_, i) => pulls.reduce((sum, pull, j) => sum + inverse[i * size + j] * pull, 0) || 0);
  const misses = deviations.map((value, row) =>
    slopes.reduce((rest, slope, i) => rest - slope * centred[i][row], value),
  );
  return {
    offset: slopes.reduce((rest, slope, i) => rest - slope * means[i], middle),
    slopes,
    width: max(1e-9, MARGIN * sqrt(product(misses, misses))),
  };
}
