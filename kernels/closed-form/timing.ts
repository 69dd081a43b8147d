/** By stationary phase, a signal passes each frequency at the time that the slope of its phase gives. */
import { CARRIERS, phaseSlopeAt, precessionSlopeAt } from "../generated/form";
import { plain, Real } from "../real";
import { Binary } from "./binary";

/** The time in M at which a carrier passes x. */
export function timeAt(carrier: i32, row: Binary, x: Real): Real {
  return phaseSlopeAt(carrier, row, x) / (2 * Math.PI);
}

/** The time at which a planned row's first carrier passes a frequency, both in the grid's units. */
// @kernel form
export function timeOfFrequency(row: Binary, frequency: f64): f64 {
  return plain(timeAt(0, row, row.totalMassSeconds * frequency) * row.totalMassSeconds);
}

/** How much later than that the last part of the signal passes it. If `side` is -1, the first part. */
// @kernel form
export function farthestDelay(row: Binary, frequency: f64, side: f64): f64 {
  const M = row.totalMassSeconds;
  const x = M * frequency;
  // A twist's harmonics have phases that exceed the loudest one's by 0 to 4 alpha.
  let farthest = max(0, side * plain((4 * precessionSlopeAt(row, x) * M) / (2 * Math.PI)));
  for (let carrier = 1; carrier < CARRIERS; carrier++)
    farthest = max(farthest, side * plain((timeAt(carrier, row, x) - timeAt(0, row, x)) * M));
  return side * farthest;
}
