/** Even cubic B-splines. */
import { choose, entryAt, greater, wholePart } from "../../../kernels/closed-form/hook-functions";
import { FittedAmplitudeWhole, FittedPhaseWhole } from "../../../kernels/generated/TrainedSpectrum";
import { Real } from "../../../kernels/real";

// @inline all

function least(a: Real, b: Real): Real {
  return choose(greater(a, b), b, a);
}

function atLeastZero(s: Real): Real {
  return choose(greater(s, 0), s, 0);
}

/** The spline at s >= 0. Beyond `intervals` its last cubic goes on. */
function spline(table: usize, intervals: Real, s: Real): Real {
  const j = least(wholePart(s), intervals - 1);
  const t = s - j;
  const c0 = entryAt(table, j, 0);
  const c1 = entryAt(table, j, 1);
  const c2 = entryAt(table, j, 2);
  const c3 = entryAt(table, j, 3);
  const slope = 0.5 * (c2 - c0);
  // Differences come first, for the sake of single precision.
  const curvature = c0 - c1 + (c2 - c1);
  const third = c3 - c0 + 3 * (c1 - c2);
  return c1 + (1 / 6) * curvature + t * (slope + t * (0.5 * curvature + (1 / 6) * t * third));
}

/** A time series fades in from under the first frequency. There the amplitude stays as it is at that frequency. */
export function fittedAmplitude(region: FittedAmplitudeWhole, x: Real, logX: Real): Real {
  const s = region.offset + region.perLogX * logX + region.perX * x;
  return spline(region.table, region.intervals, least(atLeastZero(s), region.intervals));
}

/** There the phase goes on along its tangent, which for a natural spline is the line through its first two coefficients. */
export function fittedPhase(region: FittedPhaseWhole, x: Real, logX: Real): Real {
  const s = region.offset + region.perLogX * logX + region.perX * x;
  const before = least(s, 0) * (entryAt(region.table, 0, 1) - entryAt(region.table, 0, 0));
  return spline(region.table, region.intervals, atLeastZero(s)) + before;
}
