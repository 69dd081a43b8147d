/**
 * Finds the highest peak of a matched filter's output, in continuous time; src/base/math/peak-cell.ts has the method. The
 * output is one lane of a transform's elements, and is periodic. Below, a vector is one complex number.
 */
import { resultCos, resultSin, sincos } from "./elementary";
import {
  CELL_BLOCK,
  CELL_LEAST_SHARE,
  CELL_LONGEST_STEP,
  CELL_NEAR_SHARE,
  CELL_REACH,
  CELL_TERMS,
  PEAK_IM,
  PEAK_RE,
  PEAK_SAMPLE,
} from "./generated/layout";
import { addressOf, factor, get, number, put, putNumber, timesI } from "./real";

const NEWTON_STEPS: i32 = 8;
/** In samples. */
const SETTLED: f64 = 1e-7;

const terms = memory.data(CELL_TERMS * 16, 16);

// @unmanaged
class Search {
  /** The address of the lane's first real part. */
  series!: usize;
  length!: i32;
  weights!: usize;
  from!: f64;
  to!: f64;
  /** The PEAK so far, and its modulus squared. */
  out!: usize;
  bestPower!: f64;
}

const storage = memory.data(offsetof<Search>(), 16);

// @inline
function dot(a: v128, b: v128): f64 {
  const products = a * b;
  return f64x2.extract_lane(products, 0) + f64x2.extract_lane(products, 1);
}

// @inline
function sampleAt(search: Search, n: i32): v128 {
  const length = search.length;
  const inside = <u32>n < <u32>length ? n : ((n % length) + length) % length;
  return f64x2(number(search.series, 4 * inside), number(search.series, 4 * inside + 2));
}

// @inline
function powerAt(search: Search, n: i32): f64 {
  const z = sampleAt(search, n);
  return dot(z, z);
}

/** The size of the second difference at sample n, once the local turning of the phase is taken out. */
function bendAt(search: Search, n: i32): f64 {
  const z = sampleAt(search, n);
  const sum = sampleAt(search, n + 1) + sampleAt(search, n - 1);
  const difference = timesI(sampleAt(search, n - 1) - sampleAt(search, n + 1));
  // These are the parts of z(n + 1) conj(z(n)) + z(n) conj(z(n - 1)).
  const cos = dot(sum, z);
  const sin = dot(difference, z);
  const size = max(Math.sqrt(cos * cos + sin * sin), f64.MIN_NORMAL_VALUE);
  const bend = z + z - sum * (cos / size) - difference * (sin / size);
  return Math.sqrt(dot(bend, bend));
}

/**
 * Within half a sample, a peak rises above a sample by an eighth of its second derivative. The bend stands for that, with
 * a margin of four. One bend can be small by chance, so a sample that comes near the best is judged by its neighbours' too.
 */
function mayExceed(search: Search, n: i32, power: f64): bool {
  let bend = bendAt(search, n);
  if (power > CELL_NEAR_SHARE * search.bestPower) bend = max(bend, max(bendAt(search, n - 1), bendAt(search, n + 1)));
  const bound = Math.sqrt(power) + bend / 2;
  return bound * bound > search.bestPower * (1 + 1e-12);
}

function fitCell(search: Search, n: i32): void {
  memory.fill(terms, 0, CELL_TERMS * 16);
  // This is i to the power of the lag. The reach is a multiple of four, so it starts at 1.
  let unit = f64x2(1, 0);
  for (let i = 0; i <= 2 * CELL_REACH; i++) {
    const z = sampleAt(search, n + i - CELL_REACH);
    const w = z * f64x2.extract_lane(unit, 0) + timesI(z) * f64x2.extract_lane(unit, 1);
    const own = addressOf(search.weights, (i * CELL_TERMS) >> 1);
    for (let j = 0; j < CELL_TERMS; j++) put(terms, j, get(terms, j) + w * factor(own, j));
    unit = timesI(unit);
  }
}

function valueAt(t: f64): v128 {
  let w = f64x2.splat(0);
  for (let j = CELL_TERMS - 1; j >= 0; j--) w = w * t + get(terms, j);
  return w;
}

/** Newton's step toward a maximum of |w|^2, or the longest step uphill where that would go further. */
function stepFrom(t: f64): f64 {
  let w = f64x2.splat(0);
  let slope = w;
  let halfBend = w;
  for (let j = CELL_TERMS - 1; j >= 0; j--) {
    halfBend = halfBend * t + slope;
    slope = slope * t + w;
    w = w * t + get(terms, j);
  }
  const rise = dot(w, slope);
  const fall = -dot(slope, slope) - 2 * dot(w, halfBend);
  return CELL_LONGEST_STEP * fall > abs(rise) ? rise / fall : CELL_LONGEST_STEP * Math.sign(rise);
}

/** Finds the top of a part of the fitted cell, from the highest of three points. It becomes the peak if it is the best so far. */
function climbPart(search: Search, n: i32, low: f64, high: f64): void {
  let t = low;
  let most: f64 = 0;
  for (let k = 0; k <= 2; k++) {
    const point = low + (high - low) * 0.5 * k;
    const value = valueAt(point);
    if (dot(value, value) <= most) continue;
    most = dot(value, value);
    t = point;
  }
  for (let steps = 0; steps < NEWTON_STEPS; steps++) {
    const earlier = t;
    t = min(max(t + stepFrom(t), low), high);
    if (abs(t - earlier) < SETTLED) break;
  }
  const w = valueAt(t);
  if (dot(w, w) <= search.bestPower) return;
  search.bestPower = dot(w, w);
  sincos(f64x2.splat((Math.PI / 2) * t));
  const z = w * resultCos - timesI(w) * resultSin;
  putNumber(search.out, PEAK_RE, f64x2.extract_lane(z, 0));
  putNumber(search.out, PEAK_IM, f64x2.extract_lane(z, 1));
  putNumber(search.out, PEAK_SAMPLE, n + t);
}

/** Each half of sample n's cell is climbed, since a flat peak can have two tops. */
function climb(search: Search, n: i32): void {
  fitCell(search, n);
  const low = max(-0.5, search.from - n);
  const high = min(0.5, search.to - n);
  climbPart(search, n, low, (low + high) / 2);
  climbPart(search, n, (low + high) / 2, high);
}

/** Writes both lanes' largest modulus squared in each block of elements [first, end). */
// @kernel values
export function blockPowers(elements: usize, first: i32, end: i32, out: usize): void {
  for (let start = first, block = 0; start < end; start += CELL_BLOCK, block++) {
    let most = f64x2.splat(0);
    const stop = addressOf(elements, 2 * min(end, start + CELL_BLOCK));
    for (let at = addressOf(elements, 2 * start); at < stop; at += 32)
      most = f64x2.pmax(most, get(at, 0) * get(at, 0) + get(at, 1) * get(at, 1));
    put(out, block, most);
  }
}

function loudestOf(search: Search, first: i32, end: i32, powers: usize): i32 {
  let start = first;
  let most: f64 = 0;
  for (let n = first, block = 0; n < end; n += CELL_BLOCK, block++) {
    if (number(powers, 2 * block) <= most) continue;
    most = number(powers, 2 * block);
    start = n;
  }
  let loudest = start;
  for (let n = start + 1; n < min(end, start + CELL_BLOCK); n++)
    if (powerAt(search, n) > powerAt(search, loudest)) loudest = n;
  return loudest;
}

/**
 * Fills a PEAK, but for its power, with the highest point from `from` to `to`, which count samples. `series` and `powers`
 * point at one lane. [first, end) are the samples between those two times, from which `blockPowers` made `powers`.
 */
// @kernel values
export function highestPeak(
  series: usize,
  length: i32,
  from: f64,
  to: f64,
  first: i32,
  end: i32,
  powers: usize,
  weights: usize,
  out: usize,
): void {
  const search = changetype<Search>(storage);
  search.series = series;
  search.length = length;
  search.weights = weights;
  search.from = from;
  search.to = to;
  search.out = out;
  search.bestPower = 0;
  putNumber(out, PEAK_RE, 0);
  putNumber(out, PEAK_IM, 0);
  putNumber(out, PEAK_SAMPLE, max(0, from));
  // The highest point may be an end of the range, on the flank of a peak outside it.
  if (from >= 0) {
    climb(search, <i32>Math.round(from));
    climb(search, <i32>Math.round(to));
  }
  if (first >= end) return;
  const loudest = loudestOf(search, first, end, powers);
  climb(search, loudest);
  for (let start = first, block = 0; start < end; start += CELL_BLOCK, block++) {
    if (!(number(powers, 2 * block) > CELL_LEAST_SHARE * search.bestPower)) continue;
    for (let n = start; n < min(end, start + CELL_BLOCK); n++) {
      const power = powerAt(search, n);
      if (power > CELL_LEAST_SHARE * search.bestPower && n !== loudest && mayExceed(search, n, power)) climb(search, n);
    }
  }
}
