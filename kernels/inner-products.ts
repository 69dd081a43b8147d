/**
 * The sums over frequency bins that compare a waveform h with one detector's data d. With w a bin's weight in the inner
 * product, the detector's table holds three vectors a bin: w conj(d) as (re, re) and as (-im, im), and then (w, w).
 */
import { resultCos, resultSin, sincos } from "./elementary";
import { Projection } from "./generated/layout";
import { addressOf, get, highLanes, lowLanes, number, put, putNumber, swapLanes, timesI } from "./real";

/** A time shift's phasor is the product of two: one for a block of this many bins, and one for the place within it. */
const BLOCK: i32 = 32;
const phasors = memory.data(2 * BLOCK * 16, 16);

/** Gives w conj(d) h, where `bin` is the bin's address in the table. */
// @inline
function timesData(h: v128, bin: usize): v128 {
  return h * get(bin, 0) + swapLanes(h) * get(bin, 1);
}

/**
 * Adds the real and imaginary parts of <d|h>, and <h|h>, to the three numbers at `sums`, where h is the `projection` of
 * plus and cross onto the detector. `plus`, `cross` and `table` point at bin `first`.
 */
// @kernel values
export function innerProducts(
  plus: usize,
  cross: usize,
  table: usize,
  first: i32,
  count: i32,
  projection: Projection,
  sums: usize,
): void {
  const angleStep = projection.angleStep;
  for (let j = 0; j < BLOCK; j += 2) {
    sincos(f64x2(j, j + 1) * angleStep);
    put(phasors, 2 * j, lowLanes(resultCos, resultCos));
    put(phasors, 2 * j + 1, lowLanes(resultSin, resultSin));
    put(phasors, 2 * j + 2, highLanes(resultCos, resultCos));
    put(phasors, 2 * j + 3, highLanes(resultSin, resultSin));
  }
  const fPlus = f64x2.splat(projection.fPlus);
  const fCross = f64x2.splat(projection.fCross);
  let overlap = f64x2.splat(0);
  let power = overlap;
  let bin = table;
  for (let from = 0; from < count; from += BLOCK) {
    let withCos = f64x2.splat(0);
    let withSin = withCos;
    let phasor = phasors;
    const end = addressOf(0, min(count, from + BLOCK));
    for (let at = addressOf(0, from); at < end; at += 16, bin += 48, phasor += 32) {
      const h = get(plus + at, 0) * fPlus + get(cross + at, 0) * fCross;
      const term = timesData(h, bin);
      power += h * h * get(bin, 2);
      withCos += term * get(phasor, 0);
      withSin += term * get(phasor, 1);
    }
    const block = withCos + timesI(withSin);
    sincos(f64x2.splat(angleStep * (first + from)));
    overlap += block * resultCos + timesI(block) * resultSin;
  }
  putNumber(sums, 0, number(sums, 0) + f64x2.extract_lane(overlap, 0));
  putNumber(sums, 1, number(sums, 1) + f64x2.extract_lane(overlap, 1));
  putNumber(sums, 2, number(sums, 2) + f64x2.extract_lane(power, 0) + f64x2.extract_lane(power, 1));
}

/** Puts w conj(d) h into one lane of a transform's input, and returns the sum of w |h|^2. */
// @kernel values
export function correlate(h: usize, table: usize, count: i32, lane: i32, out: usize): f64 {
  let power = f64x2.splat(0);
  for (let i = 0; i < count; i++) {
    const bin = addressOf(table, 3 * i);
    const term = timesData(get(h, i), bin);
    power += get(h, i) * get(h, i) * get(bin, 2);
    putNumber(out, 4 * i + lane, f64x2.extract_lane(term, 0));
    putNumber(out, 4 * i + 2 + lane, f64x2.extract_lane(term, 1));
  }
  return f64x2.extract_lane(power, 0) + f64x2.extract_lane(power, 1);
}
