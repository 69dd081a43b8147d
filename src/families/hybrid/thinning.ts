/**
 * Around the merger the file has a knot every 0.1 M, far closer than its splines need. Fewer knots leave fewer intervals
 * to sum the basis on. This finds a subset whose splines agree with the file's at every knot that it leaves out. How
 * many go depends on how smooth the file is; where it is rough, all stay.
 */
import { range } from "../../base/arrays.js";
import { factorise, secondDerivatives, TAP_SIZE, taps } from "../../base/math/spline.js";

/** Knots that are further apart than this, in M, are left as they are. */
const CLOSE = 2;
/** The first close knots stay too. Within so many, a change of a spline fades by 1e9, so the earlier intervals keep theirs. */
export const GUARD_KNOTS = 16;
/** The first guess keeps one knot in this many. */
const FIRST_STRIDE = 256;

/** A basis function at the close knots, and what an error of 1 in it can mean for its data piece. */
export interface Column {
  readonly values: Float64Array;
  readonly importance: number;
}

/** Where the knots that are close together to the end begin. */
export function firstCloseKnot(knots: Float64Array): number {
  return knots.findLastIndex((time, j) => j === 0 || time - knots[j - 1] > CLOSE);
}

/** The intervals between `kept` knots in which some piece is off by more than the tolerance, at one of `probes` knots. */
function roughIntervals(
  knots: Float64Array,
  kept: number[],
  pieces: Column[][],
  tolerance: number,
  probes: number,
): Set<number> {
  const points: { knot: number; interval: number }[] = [];
  for (let interval = 0; interval + 1 < kept.length; interval++) {
    const stride = Math.ceil((kept[interval + 1] - kept[interval]) / (probes + 1)) || 1;
    for (let knot = kept[interval] + stride; knot < kept[interval + 1]; knot += stride) points.push({ knot, interval });
  }
  const keptTimes = Float64Array.from(kept, (j) => knots[j]);
  const factors = factorise(keptTimes);
  const weights = taps(
    keptTimes,
    points.map(({ knot }) => knots[knot]),
  );
  const at = Int32Array.from(points, ({ knot }) => knot);
  const keptValues = new Float64Array(kept.length);
  const rough = new Set<number>();
  for (const columns of pieces) {
    const errors = new Float64Array(points.length);
    for (const { values, importance } of columns) {
      for (let j = 0; j < kept.length; j++) keptValues[j] = values[kept[j]];
      const second = secondDerivatives(factors, keptValues);
      for (let i = 0, w = 0; i < errors.length; i++, w += TAP_SIZE) {
        const j = weights[w + 4];
        const line = weights[w] * keptValues[j] + weights[w + 1] * keptValues[j + 1];
        errors[i] +=
          importance * Math.abs(line + weights[w + 2] * second[j] + weights[w + 3] * second[j + 1] - values[at[i]]);
      }
    }
    for (let i = 0; i < errors.length; i++) if (!(errors[i] <= tolerance)) rough.add(points[i].interval);
  }
  return rough;
}

/** The indices of the knots to keep. Intervals are halved until each piece's summed errors are within the tolerance. */
export function thinKnots(knots: Float64Array, pieces: Column[][], tolerance: number): number[] {
  const last = knots.length - 1;
  let kept = range(knots.length).filter(
    (j) => j <= GUARD_KNOTS || j === last || (j - GUARD_KNOTS) % FIRST_STRIDE === 0,
  );
  // One probe an interval finds nearly all that are rough. Only the last rounds look at every knot.
  for (const probes of [1, Number.POSITIVE_INFINITY]) {
    for (
      let rough = roughIntervals(knots, kept, pieces, tolerance, probes);
      rough.size > 0;
      rough = roughIntervals(knots, kept, pieces, tolerance, probes)
    ) {
      const before = kept;
      kept = before.flatMap((j, interval) => (rough.has(interval) ? [j, (j + before[interval + 1]) >> 1] : [j]));
    }
  }
  return kept;
}
