/** Searches for the best shift in time and turn about z. */

const ANGLES = 96;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

export interface Best {
  readonly at: number;
  readonly value: number;
}

/** By golden sections, for a function with one peak between the limits. */
export function climb(f: (x: number) => number, from: number, to: number, tolerance: number): Best {
  let low = from;
  let high = to;
  let [left, right] = [high - GOLDEN * (high - low), low + GOLDEN * (high - low)].map((at) => ({ at, value: f(at) }));
  while (high - low > tolerance) {
    if (left.value > right.value) {
      [high, right] = [right.at, left];
      const at = high - GOLDEN * (high - low);
      left = { at, value: f(at) };
    } else {
      [low, left] = [left.at, right];
      const at = low + GOLDEN * (high - low);
      right = { at, value: f(at) };
    }
  }
  return left.value > right.value ? left : right;
}

/** Scans from `from` to `to`, and then climbs the `peaks` highest peaks of the scan. */
export function maximise(
  f: (x: number) => number,
  from: number,
  to: number,
  step: number,
  tolerance: number,
  peaks = 1,
): Best {
  const scan = Array.from({ length: Math.ceil((to - from) / step) + 1 }, (_, i) => ({
    at: from + i * step,
    value: f(from + i * step),
  }));
  return scan
    .filter(({ value }, i) => !(scan[i - 1]?.value > value || scan[i + 1]?.value > value))
    .sort((a, b) => b.value - a.value)
    .slice(0, peaks)
    .map(({ at }) => climb(f, at - step, at + step, tolerance))
    .reduce((a, b) => (b.value > a.value ? b : a));
}

/** The (2,2) mode alone has two equal peaks, between which the odd modes decide. */
export const bestAngle = (f: (angle: number) => number): Best =>
  maximise(f, 0, 2 * Math.PI, (2 * Math.PI) / ANGLES, 1e-7, 3);

/** The sum of a conj(b), of (re, im) pairs. */
export function overlapOf(a: Float64Array, b: Float64Array): [re: number, im: number] {
  let re = 0;
  let im = 0;
  for (let i = 0; i < a.length; i += 2) {
    re += a[i] * b[i] + a[i + 1] * b[i + 1];
    im += a[i + 1] * b[i] - a[i] * b[i + 1];
  }
  return [re, im];
}

/** The sums of a conj(b) over each `block` pairs in turn. */
export function productsOf(a: Float64Array, b: Float64Array, block = 1): Float64Array {
  const sums = new Float64Array(2 * Math.ceil(a.length / (2 * block)));
  for (let i = 0; i < a.length; i += 2) {
    const at = 2 * Math.floor(i / (2 * block));
    sums[at] += a[i] * b[i] + a[i + 1] * b[i + 1];
    sums[at + 1] += a[i + 1] * b[i] - a[i] * b[i + 1];
  }
  return sums;
}

/** The real part of an overlap, once its second waveform is multiplied by exp(i angle). */
export const turnedOverlap = ([re, im]: readonly number[], angle: number): number =>
  re * Math.cos(angle) + im * Math.sin(angle);

/** Multiplies (re, im) pairs by a complex number. */
export function timesComplex(pairs: Float64Array, re: number, im: number): Float64Array {
  const product = new Float64Array(pairs.length);
  for (let i = 0; i < pairs.length; i += 2) {
    product[i] = re * pairs[i] - im * pairs[i + 1];
    product[i + 1] = re * pairs[i + 1] + im * pairs[i];
  }
  return product;
}
