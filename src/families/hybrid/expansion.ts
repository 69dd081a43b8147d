/**
 * A node's Gaussian process cancels by up to 1e5, which single precision cannot hold. The same function as a Chebyshev
 * series over the box has no cancellation, so the device sums that. Each series is held against the direct sum.
 */
import { range } from "../../base/arrays.js";
import { Random } from "../../base/math/random.js";
import { type Fits, fitAt, linearFitAt, type Node, type Point, pointIn } from "./fits.js";

/** The terms T_p(u0) T_q(u1) T_r(u2) of one p. */
export interface Slab {
  readonly qCount: number;
  /** A multiple of four. */
  readonly rCount: number;
  /** [q][r] */
  readonly coefficients: Float32Array;
}

/** Against the node's largest value: the terms that are dropped, and how far the series may be from the direct sum. */
const NEGLIGIBLE = 3e-8;
const TOLERANCE = 3e-6;
const MOST_TERMS_AN_AXIS = 40;
const CHECKS = 24;

/** A Gaussian of width sigma, in half widths of the box, has terms that fall as exp(-(n sigma)^2 / 2) at last. */
const termsFor = (sigma: number): number => Math.min(MOST_TERMS_AN_AXIS, 4 * Math.ceil((8 + 5.5 / sigma) / 4));

/** The fit at the Chebyshev points `axes`, as [i][j][k]. The kernel is a product over the axes, which saves exponentials. */
function valuesOn(fits: Fits, node: Node, axes: number[][], decays: number[]): Float64Array {
  const [first, second, third] = axes;
  const values = new Float64Array(first.length * second.length * third.length);
  for (let point = 0; point < node.pointCount; point++) {
    const [a, b, c] = axes.map((xs, axis) => {
      const centre = fits.trainingPoints[3 * (node.firstPoint + point) + axis];
      return new Float64Array(xs).map((x) => Math.exp(decays[axis] * (x - centre) ** 2));
    });
    const alpha = fits.alphas[node.firstAlpha + point];
    for (let i = 0, at = 0; i < a.length; i++) {
      for (let j = 0; j < b.length; j++) {
        const factor = alpha * a[i] * b[j];
        for (let k = 0; k < c.length; k++) values[at++] += factor * c[k];
      }
    }
  }
  let at = 0;
  for (const x of first) for (const y of second) for (const z of third) values[at++] += linearFitAt(node, [x, y, z]);
  return values;
}

/** Turns values into coefficients along the last axis, of this length, and makes that axis the first. */
function transformLastAxis(values: Float64Array, length: number): Float64Array {
  const result = new Float64Array(values.length);
  const lines = values.length / length;
  for (let n = 0; n < length; n++) {
    const cosines = new Float64Array(length).map(
      (_, k) => ((n === 0 ? 1 : 2) / length) * Math.cos((Math.PI * n * (k + 0.5)) / length),
    );
    for (let line = 0; line < lines; line++) {
      let sum = 0;
      for (let k = 0; k < length; k++) sum += cosines[k] * values[line * length + k];
      result[n * lines + line] = sum;
    }
  }
  return result;
}

/** The smallest rectangle of [q][r] that holds all terms above `least`. */
function trimmed(terms: Float64Array, width: number, least: number): Slab {
  let qCount = 0;
  let rCount = 0;
  for (let at = 0; at < terms.length; at++) {
    if (Math.abs(terms[at]) <= least) continue;
    qCount = Math.floor(at / width) + 1;
    rCount = Math.max(rCount, 4 * (((at % width) >> 2) + 1));
  }
  const coefficients = new Float32Array(qCount * rCount).map(
    (_, at) => terms[Math.floor(at / rCount) * width + (at % rCount)],
  );
  return { qCount, rCount, coefficients };
}

function seriesAt(slabs: readonly Slab[], u: Point): number {
  const [Tp, Tq, Tr] = u.map((value) =>
    new Float64Array(MOST_TERMS_AN_AXIS).map((_, n) => Math.cos(n * Math.acos(value))),
  );
  let sum = 0;
  for (const [p, { qCount, rCount, coefficients }] of slabs.entries())
    for (let q = 0; q < qCount; q++)
      for (let r = 0; r < rCount; r++) sum += coefficients[q * rCount + r] * Tp[p] * Tq[q] * Tr[r];
  return sum;
}

/** One slab for each p, or undefined if no series of a bearable length is as good as the tolerance. */
export function expand(fits: Fits, node: Node): Slab[] | undefined {
  const { box } = fits;
  const decays = [node.decayLogQ, node.decayChiHat, node.decayChiA];
  const counts = decays.map((decay, axis) => termsFor(1 / (Math.sqrt(-2 * decay) * box.halfWidth[axis])));
  const axes = counts.map((count, axis) =>
    range(count).map((k) => box.centre[axis] + box.halfWidth[axis] * Math.cos((Math.PI * (k + 0.5)) / count)),
  );
  const values = valuesOn(fits, node, axes, decays);
  const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const terms = counts.reduceRight(transformLastAxis, values);
  const size = counts[1] * counts[2];
  const slabs = range(counts[0]).map((p) =>
    trimmed(terms.subarray(p * size, (p + 1) * size), counts[2], NEGLIGIBLE * largest),
  );
  slabs.length = slabs.findLastIndex(({ qCount }) => qCount > 0) + 1;

  const random = new Random(1, node.weightIndex);
  const isRightAt = (u: Point): boolean =>
    Math.abs(seriesAt(slabs, u) - fitAt(fits, node, pointIn(box, u))) <= TOLERANCE * largest;
  return range(CHECKS).every(() => isRightAt(range(3).map(() => 2 * random.uniform() - 1))) ? slabs : undefined;
}
