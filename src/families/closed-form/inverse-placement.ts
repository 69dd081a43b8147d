/**
 * Lays an even time grid over a model that is built in frequency, and sizes each row's inverse transform. The signal
 * passes each frequency at the time that the slope of its phase gives, so a span of time is also a band of frequencies.
 */
import { MAX_SAMPLES_PER_ROW } from "../../base/limits.js";
import { generousTimeInM } from "../../base/math/chirp.js";
import { nextPowerOfTwo } from "../../base/math/fft.js";
import { type Chirp, CLEARANCE, type Edge, followChirp } from "../../base/math/stationary-phase.js";
import { Fault, Given, type RowView } from "../../contract/layout/row.js";
import type { EvenTimeGrid } from "../../contract/parameters/grids.js";
import type { Timing } from "./timing.js";

/** The spectrum rolls on from this fraction of fLow, and rolls off over this fraction of its band. */
const ROLL = { on: 0.75, off: 0.01 };
/** A smooth edge of width W rings for this many times 1 / W, by when it is about 1e-4 of the signal there. */
const RINGING = 6;
/** In M, after t = 0 and after the latest frequency: the ringdown has then faded below 1e-5 of the peak. */
export const RINGDOWN = { afterZero: 500, afterLatest: 400 };
/** Leaving out frequencies changes the samples by about 1e-6, so it is done only where it saves this factor. */
const WORTH_NARROWING = 4;

/**
 * No model means anything where it passes a frequency further from t = 0 than this many times the length of an inspiral,
 * and this many M more. IMRPhenomPv2's sidebands need the second, at the edge of its training range.
 */
const FURTHEST = { inspirals: 4, more: 2e4 };

/** At this share of the first guess of fLow, an inspiral is 70 times as long as the grid needs. */
const LOWEST_FILL = 0.2;

/** The two edges of a transform's band. */
interface Passband {
  on: Edge;
  off: Edge;
}

/** With sidebands or several carriers, the signal passes each frequency over a span of times. Otherwise the two are one. */
interface Chirps {
  readonly early: Chirp;
  readonly late: Chirp;
}

function followChirps({ timeOf, delays }: Signal, lowest: number, highest: number): Chirps {
  if (!delays) {
    const chirp = followChirp(timeOf, lowest, highest);
    return { early: chirp, late: chirp };
  }
  const [early, late] = [delays.earliest, delays.latest].map((delayOf) =>
    followChirp((frequency) => timeOf(frequency) + delayOf(frequency), lowest, highest),
  );
  return { early, late };
}

/** All of the signal from fLow to `top`. A spectrum that is cut off before it has faded rings at that edge too. */
function wholeBand(
  { fLow, totalMassSeconds }: RowView,
  { early, late }: Chirps,
  top: number,
  isCutOff: boolean,
): Passband {
  const ringingOn = RINGING / ((1 - ROLL.on) * fLow);
  const ringingOff = isCutOff ? RINGING / (ROLL.off * top) : 0;
  const from = Math.min(early.earliest, 0) - Math.max(ringingOn, ringingOff);
  const to = Math.max(
    RINGDOWN.afterZero * totalMassSeconds,
    late.latest + Math.max(RINGDOWN.afterLatest * totalMassSeconds, ringingOff),
    late.timeOf(fLow) + ringingOn,
    ringingOff,
  );
  return {
    on: { zeroAt: ROLL.on * fLow, fullAt: fLow, quietAt: from },
    off: { zeroAt: top, fullAt: (1 - ROLL.off) * top, quietAt: to },
  };
}

function strays({ q, fLow, totalMassSeconds }: RowView, { early, late }: Chirps, highestOrder: number): boolean {
  const lowest = (2 / highestOrder) * ROLL.on * fLow * totalMassSeconds;
  const furthest = FURTHEST.inspirals * generousTimeInM(q, lowest) + FURTHEST.more;
  return !(Math.max(-early.earliest, late.latest) <= furthest * totalMassSeconds);
}

const durationOf = ({ on, off }: Passband): number => off.quietAt - on.quietAt;

/** Only the frequencies that the signal passes during the grid, or the whole band if that is not much more. */
function bandFor(whole: Passband, { early, late }: Chirps, start: number, end: number): Passband {
  if (durationOf(whole) < WORTH_NARROWING * (end - start)) return whole;
  /** An edge is quiet only once the sidebands of its frequencies are. */
  const inside = (edge: Edge | undefined, direction: 1 | -1): Edge | undefined => {
    if (!(edge && edge.zeroAt > whole.on.fullAt && edge.zeroAt < whole.off.fullAt)) return undefined;
    const lowest = Math.min(edge.zeroAt, edge.fullAt);
    return { ...edge, quietAt: edge.quietAt + direction * (late.timeOf(lowest) - early.timeOf(lowest)) };
  };
  const narrow = {
    on: inside(late.edgeBefore(start), -1) ?? whole.on,
    off: inside(early.edgeAfter(end), 1) ?? whole.off,
  };
  return WORTH_NARROWING * durationOf(narrow) <= durationOf(whole) ? narrow : whole;
}

/** Without an fLow, the signal starts early enough to fill the grid, or where the model does. Returns whether it can. */
function lowerToFill(row: RowView, timeOf: Chirp["timeOf"], start: number, top: number): boolean {
  const margin = 100 * row.totalMassSeconds;
  if (row.fLow > top) row.fLow = ROLL.on * top;
  const lowest = LOWEST_FILL * row.fLow;
  while (row.fLow > row.lowestFrequency && timeOf(row.fLow) > Math.min(start, 0) - margin) {
    row.fLow *= ROLL.on;
    if (row.fLow < lowest) return false;
  }
  row.fLow = Math.max(row.fLow, row.lowestFrequency);
  row.tLow = timeOf(row.fLow) / row.totalMassSeconds;
  return true;
}

/** In the grid's units. */
interface Signal extends Timing {
  readonly spectrumEnd: number;
  readonly seriesEnd: number;
}

export function placeInverse(row: RowView, grid: EvenTimeGrid, signal: Signal): void {
  const { timeOf, spectrumEnd, seriesEnd } = signal;
  const { deltaT } = grid;
  const top = Math.min(0.5 / deltaT, seriesEnd);
  if (grid.kind === "uniform" && !(row.given & Given.fLow) && !lowerToFill(row, timeOf, grid.start, top)) {
    row.fault = Fault.strays;
    return;
  }
  row.highestFrequency = top;
  if (row.fLow === 0 || row.fLow > top) {
    row.fault = row.fLow === 0 ? Fault.fLowRequired : Fault.fLowUnreachable;
    return;
  }
  const chirps = followChirps(signal, ROLL.on * row.fLow, top);
  if (strays(row, chirps, signal.highestOrder)) {
    row.fault = Fault.strays;
    return;
  }
  const whole = wholeBand(row, chirps, top, top < spectrumEnd);
  const { on, off } =
    grid.kind === "own" ? whole : bandFor(whole, chirps, grid.start, grid.start + grid.length * deltaT);
  row.tRingdown = chirps.early.latest / row.totalMassSeconds;

  const start = grid.kind === "own" ? Math.floor(on.quietAt / deltaT) * deltaT : grid.start;
  const firstSample = grid.kind === "own" ? 0 : Math.floor((on.quietAt - start) / deltaT);
  const samples = Math.ceil((off.quietAt - on.quietAt) / deltaT) + 1;
  const length = grid.kind === "own" ? samples : grid.length;
  const first = Math.max(0, Math.min(length, firstSample));
  // The whole band's times always take in t = 0, even for a signal that begins after it.
  const isTooEarly = chirps.early.earliest > Math.max(0, start + length * deltaT);
  const end = isTooEarly ? first : Math.max(first, Math.min(length, firstSample + samples));
  if (first !== end && !(samples <= MAX_SAMPLES_PER_ROW)) {
    row.fault = Fault.tooLong;
    return;
  }
  row.origin = start / row.totalMassSeconds;
  row.step = deltaT / row.totalMassSeconds;
  row.first = first;
  row.end = end;
  // The CPU makes low frequencies at lower rates. Unless their samples keep their places on the grid as the parameters
  // move, the result has steps of 1e-7, which would spoil a user's finite differences.
  const coarsest = nextPowerOfTwo(Math.ceil(0.25 / (on.fullAt * deltaT)));
  const index = grid.kind === "own" ? Math.round(start / deltaT) : firstSample;
  const lead = index - coarsest * Math.floor(index / coarsest);
  row.transformLength = nextPowerOfTwo(Math.max(first < end ? samples + coarsest : 0, 16));
  row.transformStart = first < end ? firstSample - lead : first;
  row.timeShift = start + (firstSample - lead) * deltaT;

  const duration = row.transformLength * deltaT;
  row.endBin = Math.max(1, Math.min(row.transformLength / 2, Math.floor(off.zeroAt * duration)));
  row.firstBin = Math.min(row.endBin, Math.ceil(on.zeroAt * duration));
  row.rollOnStart = on.zeroAt * duration;
  row.rollOnEnd = on.fullAt * duration;
  row.rollOffStart = (off.fullAt / off.zeroAt) * row.endBin;
  row.rollOnRinging = CLEARANCE / (on.fullAt - on.zeroAt);
  // The last 1% of a spectrum holds little of the signal, and next to nothing if it has faded by itself.
  const widths = off !== whole.off ? CLEARANCE : top < spectrumEnd ? RINGING : RINGING / 2;
  row.rollOffRinging = widths / (off.zeroAt - off.fullAt);
}
