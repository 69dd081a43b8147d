/** Tells when the samples of a model that is built in time lie too far apart for its signal. */

import { newtonianFrequency } from "../base/math/chirp.js";
import { highestFrequency } from "../base/math/ringdown.js";
import type { Cause } from "../base/warnings.js";
import { type RowView, sampleTime } from "../contract/layout/row.js";
import type { Span } from "../contract/model.js";
import type { CheckedTimeGrid } from "../contract/parameters/grids.js";

const ALIASED: Cause = {
  code: "aliased",
  message:
    "The samples are too far apart for the signal's highest mode, which folds back to lower frequencies. Raise the sample rate, or keep fewer modes.",
};

/** A shorter list of times is no series. */
const LEAST_SERIES = 16;
/** The frequency of an inspiral is at most about this times the Newtonian one at that time. */
const NEWTONIAN_MARGIN = 1.2;

/** Uneven times ask for values at those times, and have no Nyquist frequency. */
function spacingOf(grid: CheckedTimeGrid): number | undefined {
  if (grid.kind !== "listed") return grid.deltaT;
  const { times, length } = grid;
  const spacing = (times[length - 1] - times[0]) / (length - 1);
  const isEven = times.every((time, n) => Math.abs(time - times[0] - n * spacing) <= 1e-3 * spacing);
  return isEven && length >= LEAST_SERIES ? spacing : undefined;
}

/** The highest M f of the modes up to this degree, until this time. */
function highestUntil(row: RowView, time: number, degree: number, { ringsDown }: Span): number {
  const atEnd = ringsDown ? highestFrequency(row, degree) : (degree / 2) * row.highestFrequency * row.totalMassSeconds;
  return time < 0 ? Math.min(atEnd, NEWTONIAN_MARGIN * (degree / 2) * newtonianFrequency(row.q, -time)) : atEnd;
}

/** Gives the check of a placed row, unless the grid needs none. */
export function checkAliasing(
  grid: CheckedTimeGrid,
  degree: number,
  span: Span,
): ((row: RowView) => Cause | undefined) | undefined {
  const spacing = spacingOf(grid);
  if (!spacing) return undefined;
  const times = grid.kind === "listed" ? grid.times : undefined;
  return (row) => {
    if (row.end - row.first < 2) return undefined;
    const highest = highestUntil(row, sampleTime(row, row.end - 1, times), degree, span);
    return highest * spacing > 0.5 * row.totalMassSeconds ? ALIASED : undefined;
  };
}
