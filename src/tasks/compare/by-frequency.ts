/** Finds where in a model's time a waveform lies that has no merger to go by. */
import { firstWhere } from "../../base/arrays.js";
import { polarOf } from "../../base/math/curves.js";
import { indexOfLargest } from "../../base/math/vectors.js";

/** In M, from the M f `x` on, with room for spins that slow the inspiral, and for the ringdown. */
export function longestDuration(x: number, q: number): number {
  const eta = q / (1 + q) ** 2;
  return 1.3 * (5 / (256 * eta)) * (Math.PI * x) ** (-8 / 3) + 2000;
}

/**
 * The sample of the model's (2,2) mode that stands for the last of `stretch`: the one up to which its phase has advanced as far
 * in as many samples. Undefined if the model is faster than that from its start.
 */
export function endOfSameStretch(stretch: Float64Array, model: Float64Array): number | undefined {
  const own = polarOf(stretch).phase;
  const steps = own.length - 1;
  const advance = Math.abs(own[steps] - own[0]);
  const { amplitude, phase } = polarOf(model);
  const first = amplitude.findIndex(Boolean) + steps;
  const peak = indexOfLargest(amplitude);
  if (first >= peak) return undefined;
  const end = firstWhere(first, peak, (j) => Math.abs(phase[j] - phase[j - steps]) >= advance);
  return end > first ? end : undefined;
}
