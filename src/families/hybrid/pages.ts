/**
 * Splines the basis, a page at a time. A spline is kept as B-spline coefficients: one number a knot, half of what
 * values and second derivatives take. Interval j combines coefficients j to j + 3; coefficient i belongs to knot i - 1.
 */
import { sharedArray } from "../../base/arrays.js";
import { factorise, secondDerivatives } from "../../base/math/spline.js";
import { HYBRID } from "./layout.js";

export const PAGE_INTERVALS = 2 ** HYBRID.pageBits;
/** Coefficients in a page: its intervals' own, and one that fills the last texel. */
export const PAGE_COEFFICIENTS = PAGE_INTERVALS + 4;
/** Knots after which a spline has forgotten, to double precision, where it was cut. */
const MARGIN = 64;
/** Evenly spaced knots added at each end, which the outermost B-splines need. */
export const PHANTOM_KNOTS = 2;

export function withPhantomKnots(knots: Float64Array): Float64Array {
  const padded = sharedArray(Float64Array, knots.length + 2 * PHANTOM_KNOTS);
  const last = knots.length - 1;
  padded.set(knots, PHANTOM_KNOTS);
  for (let i = 1; i <= PHANTOM_KNOTS; i++) {
    padded[PHANTOM_KNOTS - i] = knots[0] - i * (knots[1] - knots[0]);
    padded[PHANTOM_KNOTS + last + i] = knots[last] + i * (knots[last] - knots[last - 1]);
  }
  return padded;
}

/** Gives knots [from, to) of some basis functions, each with its column in the page. */
export type BasisReader = (from: number, to: number) => { column: number; values: Float64Array }[];

/** Returns [coefficient][column]. */
export function splinePage(padded: Float64Array, page: number, columns: number, read: BasisReader): Float64Array {
  const count = padded.length - 2 * PHANTOM_KNOTS;
  const first = page * PAGE_INTERVALS - 1;
  const end = Math.min(first + PAGE_COEFFICIENTS, count + 1);
  const from = Math.max(0, first - MARGIN);
  const to = Math.min(count, end + MARGIN);
  const knot = (j: number): number => padded[j + PHANTOM_KNOTS];
  const factors = factorise(padded.subarray(from + PHANTOM_KNOTS, to + PHANTOM_KNOTS));

  // A coefficient is the polar form of the cubic on either side of its knot: with t^3 -> a b c, t^2 -> (a b + b c + c a) / 3
  // and t -> (a + b + c) / 3, where a, b and c are that knot and its neighbours. The longer interval rounds less.
  const intervals = new Int32Array(end - first);
  const polarTerms = new Float64Array(3 * intervals.length);
  for (let j = first; j < end; j++) {
    const interval = Math.max(0, Math.min(count - 2, knot(j + 1) - knot(j) >= knot(j) - knot(j - 1) ? j : j - 1));
    const length = knot(interval + 1) - knot(interval);
    const [a, b, c] = [j - 1, j, j + 1].map((k) => (knot(k) - knot(interval)) / length);
    const mean = (a + b + c) / 3;
    const curvatureScale = (length * length) / 6;
    intervals[j - first] = interval - from;
    polarTerms.set(
      [mean, curvatureScale * ((1 - a) * (1 - b) * (1 - c) - (1 - mean)), curvatureScale * (a * b * c - mean)],
      3 * (j - first),
    );
  }

  const coefficients = sharedArray(Float64Array, PAGE_COEFFICIENTS * columns);
  for (const { column, values } of read(from, to)) {
    const second = secondDerivatives(factors, values);
    for (let i = 0; i < intervals.length; i++) {
      const j = intervals[i];
      const change =
        polarTerms[3 * i] * (values[j + 1] - values[j]) +
        polarTerms[3 * i + 1] * second[j] +
        polarTerms[3 * i + 2] * second[j + 1];
      coefficients[i * columns + column] = values[j] + change;
    }
  }
  return coefficients;
}
