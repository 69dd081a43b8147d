/** How a strain ends: whether it has stopped ringing, and the memory that it is left with. */
import { firstWhere } from "../../base/arrays.js";
import { planckStep, trapezoidWidths, weightedMean } from "../../base/math/curves.js";
import type { ModeSeries } from "./recording.js";

/** In M. A ringdown averages out over this time, which is a few of its cycles. */
const LAST_STRETCH = 40;
/** The memory fades over this many cycles of the first frequency, so that the fade lies under all of the signal's spectrum. */
const FADE = { cycles: 2, knots: 100, growth: 1.2 };

export interface Ending {
  /** The norms over the modes of the last sample's constant part, and of the rest of it. */
  readonly memory: number;
  readonly ringing: number;
}

/** A remnant that spins off the z axis, or moves, has memory in modes of every m. */
export function endingOf(times: Float64Array, modes: readonly ModeSeries[]): Ending {
  const last = times.length - 1;
  const first = firstWhere(0, last - 1, (j) => times[j] >= times[last] - LAST_STRETCH);
  const widths = trapezoidWidths(times.subarray(first));
  const constants: number[] = [];
  const rests: number[] = [];
  for (const { values } of modes) {
    for (const part of [0, 1]) {
      const mean = weightedMean(
        widths.map((_, j) => values[2 * (first + j) + part]),
        widths,
      );
      constants.push(mean);
      rests.push(values[2 * last + part] - mean);
    }
  }
  return { memory: Math.hypot(...constants), ringing: Math.hypot(...rests) };
}

/** Leads the last sample slowly to zero, since a signal is zero after its end. `lowest` is its first M f. */
export function withFadingMemory(
  times: Float64Array,
  modes: readonly ModeSeries[],
  lowest: number,
): { times: Float64Array; modes: ModeSeries[] } {
  const last = times.length - 1;
  const duration = FADE.cycles / lowest;
  const delays: number[] = [];
  // A spline overshoots where its knots suddenly spread.
  for (let delay = 0, step = times[last] - times[last - 1]; delay < duration; delays.push(delay)) {
    step = Math.min(FADE.growth * step, duration / FADE.knots);
    delay += step;
  }
  const shares = delays.map((delay) => planckStep(1 - delay / duration));
  const followedBy = (own: Float64Array, added: number[]): Float64Array => {
    const whole = new Float64Array(own.length + added.length);
    whole.set(own);
    whole.set(added, own.length);
    return whole;
  };
  return {
    times: followedBy(
      times,
      delays.map((delay) => times[last] + delay),
    ),
    modes: modes.map(({ mode, values }) => ({
      mode,
      values: followedBy(
        values,
        shares.flatMap((share) => [share * values[2 * last], share * values[2 * last + 1]]),
      ),
    })),
  };
}
