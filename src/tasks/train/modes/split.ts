/** Splits a set's modes into slowly varying pieces, as arXiv:1812.07865 does in section VI B. */
import { rounded } from "../../../base/errors.js";
import { continueStraight, wrapped } from "../../../base/math/curves.js";
import { indexOfLargest } from "../../../base/math/vectors.js";
import type { Training } from "../context.js";
import { Dense } from "../dense.js";
import { modePath } from "../set.js";

/** Under this share of the peak, the ringdown's phase is noise. */
const FAINT = 1e-4;
/** Under this share of the peak, a step that cannot be unwrapped only ends the phase. */
const WEAK = 1e-2;
/** In radians. A step of pi could as well go the other way. */
const LARGEST_STEP = 0.9 * Math.PI;
/** An angular frequency, in 1/M, that no ringdown of the (2,2) mode exceeds. */
const FASTEST = 2;
/** Before this time, in M, the Newtonian frequency is right to a factor of two, as far as the last stable orbit. */
const INSPIRAL = -300;
/** The (2,2) mode's angular frequency at the widest such orbit. Very unequal masses linger there for thousands of M. */
const RETROGRADE_ISCO = 0.075;
/** The peak of r |h22| / M is about 1.5 eta. */
const PEAK_OVER_ETA = { least: 0.1, most: 10 };
const PEAK_TIME = { reach: 100, share: 0.05 };

export const etaOf = (q: number): number => q / (1 + q) ** 2;

const newtonianOmega22 = (eta: number, time: number): number => 0.25 * ((eta * -time) / 5) ** (-3 / 8);

/** Why a row's amplitude is not what the format asks for, if it is not. */
function amplitudeFault(times: Float64Array, amplitude: Float64Array, eta: number): string | undefined {
  const peak = indexOfLargest(amplitude);
  const size = amplitude[peak] / eta;
  if (!(size > PEAK_OVER_ETA.least && size < PEAK_OVER_ETA.most))
    return `peaks at ${rounded(amplitude[peak])}, but r h / M peaks near ${rounded(1.5 * eta)} at this q. Use geometric units`;
  if (Math.abs(times[peak]) > Math.max(PEAK_TIME.reach, -PEAK_TIME.share * times[0]))
    return `peaks at t = ${rounded(times[peak])}, but the peak must be near 0`;
  const gap = amplitude.subarray(0, peak).findIndex((value) => value < WEAK * amplitude[peak]);
  return gap < 0 ? undefined : `has no signal at t = ${rounded(times[gap])}. Start the source earlier, without a taper`;
}

/** Turns the wrapped phi22 into the whole one. Returns why it cannot, if it cannot. */
function unwrap(times: Float64Array, amplitude: Float64Array, phase: Float64Array, eta: number): string | undefined {
  const peak = indexOfLargest(amplitude);
  const tooCoarse = (j: number): string =>
    `cannot be unwrapped: "times" is too coarse between t = ${rounded(times[j - 1])} and ${rounded(times[j])}, where the phase may turn by under ${LARGEST_STEP.toFixed(1)} radians a sample`;
  for (let j = 1; j < times.length; j++) {
    const step = wrapped(phase[j] - phase[j - 1]);
    const interval = times[j] - times[j - 1];
    const isFine = step > 0 && step < LARGEST_STEP;
    const isTooFast = step > FASTEST * interval;
    if (j > peak && amplitude[j] < (isFine && !isTooFast ? FAINT : WEAK) * amplitude[peak]) {
      continueStraight(phase, times, Math.max(1, j - 1));
      return undefined;
    }
    const newtonian = times[j] < INSPIRAL ? newtonianOmega22(eta, times[j]) * interval : 0;
    const slowest = Math.min(newtonian, RETROGRADE_ISCO * interval);
    const isLike = (value: number): boolean => !newtonian || (value > slowest / 2 && value < 2 * newtonian);
    if (j === 1 && step < 0 && newtonian < Math.PI && isLike(-step))
      return "turns the wrong way: h22 must go as exp(-i phase) with a rising phase. Take the complex conjugate";
    if (!isFine || slowest > 1.5 * Math.PI) return tooCoarse(j);
    if (!isLike(step) || isTooFast)
      return `has the angular frequency ${rounded(step / interval)} at t = ${rounded(times[j])}, unlike a binary of its q. "times" must be in units of the total mass`;
    phase[j] = phase[j - 1] + step;
  }
  return undefined;
}

/** Two pieces for each mode, as [binary][time]: A22 and phi22, then the re and im of h_lm exp(i m phi22 / 2). */
export async function splitModes({ set, pause }: Training, onMode: () => void): Promise<Dense[]> {
  const { grid: times, binaries, modes } = set;
  const pieces = modes.flatMap(() => [0, 1].map(() => new Dense(binaries.length, times.length)));
  for (const [index, mode] of modes.entries()) {
    for (const [i, h] of set.waveforms(modePath(mode))) {
      const first = pieces[2 * index].row(i);
      const second = pieces[2 * index + 1].row(i);
      const phi22 = pieces[1].row(i);
      for (let j = 0; j < times.length; j++) {
        const re = h[2 * j];
        const im = h[2 * j + 1];
        if (index === 0) {
          first[j] = Math.sqrt(re * re + im * im);
          second[j] = -Math.atan2(im, re);
        } else {
          const angle = wrapped((mode[1] * phi22[j]) / 2);
          const cos = Math.cos(angle);
          const sin = Math.sin(angle);
          first[j] = re * cos - im * sin;
          second[j] = re * sin + im * cos;
        }
      }
      const eta = etaOf(binaries[i].q);
      const fault = index === 0 && (amplitudeFault(times, first, eta) ?? unwrap(times, first, second, eta));
      if (fault) throw set.errorAt(modePath(mode), i, fault);
      await pause();
    }
    onMode();
  }
  return pieces;
}
