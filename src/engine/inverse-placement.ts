/** Lays a time grid over a model that is built in frequency, and sizes each row's inverse transform. */
import { MAX_SAMPLES_PER_ROW } from "../base/limits.js";
import { PHENOM_JOIN, ROLL } from "../layout/phenomd.js";
import { Fault, type RowView } from "../layout/row.js";
import { nextPowerOfTwo } from "../math/fft.js";
import type { CheckedTimeGrid } from "../parameters/grids.js";
import { setTaper } from "./placement.js";

type EvenGrid = Exclude<CheckedTimeGrid, { kind: "listed" }>;

/** A smooth edge of width W rings for this many times 1 / W, by when it is about 1e-4 of the signal there. */
const RINGING = 6;
/** In M: the ringdown has then faded below 1e-5 of the peak, even at the highest spins. */
const AFTER_PEAK = 500;

/** With no fLow, the signal starts early enough to fill the grid: Newtonian chirp times are at most twice too long. */
export function prepareInverse(row: RowView, grid: EvenGrid): void {
  if (grid.kind === "own") row.fRef ||= PHENOM_JOIN.phase / row.massTime;
  else row.fRef ||= 1 / (grid.length * grid.deltaT);
  if (row.fLow > 0 || grid.kind === "own") return;
  const chirpTime = 2 * Math.max(0, -grid.start / row.massTime) + 2000;
  const eta = row.q / (1 + row.q) ** 2;
  row.fLow = (5 / (256 * eta * chirpTime)) ** (3 / 8) / (Math.PI * row.massTime);
}

export function placeInverse(row: RowView, grid: EvenGrid, taper: number): void {
  const { deltaT } = grid;
  const { fLow, massTime } = row;
  const top = Math.min(0.5 / deltaT, PHENOM_JOIN.end / massTime);
  row.highestFrequency = top;
  if (fLow === 0 || fLow > top) {
    row.fault = fLow === 0 ? Fault.fLowRequired : Fault.fLowUnreachable;
    return;
  }
  // The plan left the time at which the roll-on begins in `origin`.
  const ringingOn = RINGING / ((1 - ROLL.on) * fLow);
  const ringingOff = top < PHENOM_JOIN.end / massTime ? RINGING / (ROLL.off * top) : 0;
  const from = Math.min(row.origin, row.tLow, 0) * massTime - Math.max(ringingOn, ringingOff);
  const to = Math.max(AFTER_PEAK * massTime, row.tLow * massTime + ringingOn, ringingOff);
  const start = grid.kind === "own" ? Math.floor(from / deltaT) * deltaT : grid.start;
  const firstSample = grid.kind === "own" ? 0 : Math.floor((from - start) / deltaT);
  const samples = Math.ceil((to - from) / deltaT) + 1;
  if (!(samples <= MAX_SAMPLES_PER_ROW)) {
    row.fault = Fault.tooLong;
    return;
  }
  const length = grid.kind === "own" ? samples : grid.length;
  row.origin = start / massTime;
  row.step = deltaT / massTime;
  row.first = Math.max(0, Math.min(length, firstSample));
  row.end = Math.max(row.first, Math.min(length, firstSample + samples));
  row.transformLength = nextPowerOfTwo(Math.max(samples, 16));
  row.transformStart = row.first < row.end ? firstSample : row.first;
  row.timeShift = start + firstSample * deltaT;
  const duration = row.transformLength * deltaT;
  row.endBin = Math.max(1, Math.min(row.transformLength / 2, Math.floor(top * duration)));
  row.firstBin = Math.min(row.endBin, Math.ceil(ROLL.on * fLow * duration));
  setTaper(row, taper, row.origin);
}
