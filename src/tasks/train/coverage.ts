/** The box that a set's binaries span, and how well they fill it. */
import { range } from "../../base/arrays.js";
import { spreadIndices } from "../../base/math/curves.js";
import { Random } from "../../base/math/random.js";
import { quantile } from "../../base/math/vectors.js";
import type { Box } from "../../contract/parameters/ranges.js";
import { type AlignedBinary, TRAINED_PARAMETERS, type TrainedParameter } from "../../families/trained/variables.js";

/** Random points stop short of the limits that they were drawn between, by about one mean gap and rarely by more than this many. */
const GAPS = 7;
const MOST_WIDENING = 0.02;
const PROBES = 400;
const MOST_NEIGHBOURS = 2000;
/** A point is in a hole if it is this much further from every binary than nearly all binaries are from their nearest. */
const HOLE = 2;

/** The number of fewest digits from `low` to `high` that is nearest to `near`. */
function roundest(low: number, high: number, near: number): number {
  if (low <= 0 && high >= 0) return 0;
  for (let exponent = Math.ceil(Math.log10(Math.abs(near))); exponent > -12; exponent--) {
    const steps = near === low ? Math.ceil(low / 10 ** exponent) : Math.floor(high / 10 ** exponent);
    const value = Number(`${steps}e${exponent}`);
    if (value >= low && value <= high) return value;
  }
  return near;
}

export function boxOf(binaries: readonly AlignedBinary[], hasTides: boolean): Box {
  return Object.fromEntries(
    TRAINED_PARAMETERS.slice(0, hasTides ? 5 : 3).map((name) => {
      const values = Float64Array.from(binaries, (binary) => binary[name]).sort();
      const min = values[0];
      const max = values[values.length - 1];
      const reach = (max - min) * Math.min(MOST_WIDENING, GAPS / values.length);
      return [name, min === max ? [min, max] : [roundest(min - reach, min, min), roundest(max, max + reach, max)]];
    }),
  );
}

export function varyingIn(box: Box): TrainedParameter[] {
  return TRAINED_PARAMETERS.filter((name) => name in box && box[name][0] < box[name][1]);
}

/** The share of the box that is far from every binary, as when one parameter was tied to another, and the emptiest point. */
export function holesIn(box: Box, binaries: readonly AlignedBinary[]): { share: number; emptiest: AlignedBinary } {
  const names = varyingIn(box);
  const widths = names.map((name) => box[name][1] - box[name][0]);
  const points = spreadIndices(binaries.length, MOST_NEIGHBOURS).map((i) =>
    names.map((name, axis) => (binaries[i][name] - box[name][0]) / widths[axis]),
  );
  const distanceFrom = (point: number[]): number => {
    let least = Number.POSITIVE_INFINITY;
    for (const other of points) {
      let square = 0;
      for (let axis = 0; axis < point.length; axis++) square += (point[axis] - other[axis]) ** 2;
      if (other !== point && square < least) least = square;
    }
    return Math.sqrt(least);
  };
  const neighbours = spreadIndices(points.length, PROBES).map((i) => distanceFrom(points[i]));
  const limit = HOLE * quantile(neighbours, 0.99);
  const random = new Random(0);
  const probes = range(PROBES)
    .map(() => names.map(() => random.uniform()))
    .map((point) => ({ point, distance: distanceFrom(point) }))
    .sort((a, b) => b.distance - a.distance);
  const emptiest = names.map((name, axis) => [name, box[name][0] + probes[0].point[axis] * widths[axis]]);
  return {
    share: probes.filter(({ distance }) => distance > limit).length / PROBES,
    emptiest: { ...binaries[0], ...Object.fromEntries(emptiest) },
  };
}
