/** Lays one waveform's modes over another's. Everything is in geometric units. */
import { range } from "../../base/arrays.js";
import { GwsurError } from "../../base/errors.js";
import { lagrangeWeights } from "../../base/math/lagrange.js";
import { addScaled, dot, sumOf } from "../../base/math/vectors.js";
import type { Mode } from "../../contract/parameters/modes.js";
import { bestAngle, climb, overlapOf, timesComplex, turnedOverlap } from "./overlap.js";

/** In M. It resolves the ringdown of l = 8. */
export const STEP = 0.5;
/** In M. Models put t = 0 at different places, most of all those without a ringdown. */
export const REACH = 400;
/** The samples on each side from which one between them is made. */
const NEIGHBOURS = 4;
const COARSE = { lag: 2, stride: 4 };
/** In samples: what the fine search may add to the coarse one, with its neighbours. */
const MARGIN = 12;
const LEAST_SAMPLES = 100;

/** Even samples of some modes, as (re, im) pairs. Outside the waveform they are zero. */
export interface Sampled {
  readonly start: number;
  readonly modes: readonly Mode[];
  readonly series: readonly Float64Array[];
}

export interface Aligned {
  readonly reference: Sampled;
  /** On the reference's times, shifted and turned. */
  readonly other: Sampled;
  readonly mismatch: number;
  /** The other waveform is taken this much later, in M, and multiplied by exp(i m rotation). */
  readonly timeShift: number;
  readonly rotation: number;
}

export const timesOf = ({ start, series }: Sampled): [first: number, last: number] => [
  start,
  start + (series[0].length / 2 - 1) * STEP,
];

/** The samples [from, to) in which there is a signal. */
function supportOf(pairs: Float64Array): [number, number] {
  return [pairs.findIndex(Boolean) >> 1, (pairs.findLastIndex(Boolean) >> 1) + 1];
}

/** The whole number of samples by which the (2,2) mode of `b` is later than that of `a`. */
function coarseLag(a: Float64Array, b: Float64Array, offset: number): number {
  let best = { lag: offset, value: 0 };
  for (let lag = offset - REACH / STEP; lag <= offset + REACH / STEP; lag += COARSE.lag) {
    let re = 0;
    let im = 0;
    let power = 0;
    for (let i = 2 * Math.max(0, -lag), end = Math.min(a.length, b.length - 2 * lag); i < end; i += 2 * COARSE.stride) {
      re += a[i] * b[i + 2 * lag] + a[i + 1] * b[i + 2 * lag + 1];
      im += a[i + 1] * b[i + 2 * lag] - a[i] * b[i + 2 * lag + 1];
      power += b[i + 2 * lag] ** 2 + b[i + 2 * lag + 1] ** 2;
    }
    // Without the norm, an inspiral would be drawn to where the other is louder.
    const value = (re * re + im * im) / power;
    if (value > best.value) best = { lag, value };
  }
  return best.lag;
}

/** `count` samples from the place `from`, which need not be whole. */
function samplesFrom(pairs: Float64Array, from: number, count: number): Float64Array {
  const nodes = range(2 * NEIGHBOURS).map((k) => k + 1 - NEIGHBOURS);
  const whole = Math.floor(from);
  const result = new Float64Array(2 * count);
  for (const [k, weight] of lagrangeWeights(nodes, from - whole).entries())
    addScaled(result, weight, pairs.subarray(2 * (whole + nodes[k]), 2 * (whole + nodes[k] + count)));
  return result;
}

const normOf = (series: readonly Float64Array[]): number =>
  Math.sqrt(sumOf(series.map((values) => dot(values, values))));

/** The mismatch of some modes, as they are. */
export function mismatchOf(a: readonly Float64Array[], b: readonly Float64Array[]): number {
  return 1 - sumOf(a.map((values, k) => dot(values, b[k]))) / (normOf(a) * normOf(b) || 1);
}

/** Both list the same modes. They are compared in white noise, wherever both have a signal, at a shift near `expected`. */
export function align(reference: Sampled, other: Sampled, expected: number): Aligned {
  const { modes } = reference;
  const loudest = Math.max(
    0,
    modes.findIndex((mode) => `${mode}` === "2,2"),
  );
  const offset = Math.round((reference.start + expected - other.start) / STEP);
  const ours = supportOf(reference.series[loudest]);
  const theirs = supportOf(other.series[loudest]);
  let lag = coarseLag(reference.series[loudest], other.series[loudest], offset);
  // The coarse lag counts what only one of the two has, so it may be further off than the fine search reaches.
  for (let attempt = 0; ; attempt++) {
    const from = Math.max(ours[0], theirs[0] - lag + MARGIN);
    const to = Math.min(ours[1], theirs[1] - lag - MARGIN);
    if (to - from < LEAST_SAMPLES)
      throw new GwsurError("invalid-data", `The two waveforms have under ${LEAST_SAMPLES * STEP} M in common.`);
    const a = reference.series.map((values) => values.subarray(2 * from, 2 * to));
    const bAt = (place: number): Float64Array[] =>
      other.series.map((values) => samplesFrom(values, from + place, to - from));
    const turnAt = (place: number) => {
      const b = bAt(place);
      const overlaps = a.map((values, k) => overlapOf(values, b[k]));
      const norm = normOf(a) * normOf(b);
      return bestAngle((angle) => sumOf(overlaps.map((each, k) => turnedOverlap(each, modes[k][1] * angle))) / norm);
    };
    const reach = MARGIN - NEIGHBOURS - 1;
    const { at: place } = climb((at) => turnAt(at).value, lag - reach, lag + reach, 1e-4);
    if (Math.abs(place - lag) > reach - 1 && attempt < 40) {
      lag = Math.round(place);
      continue;
    }
    const { at: rotation } = turnAt(place);
    const b = bAt(place).map((values, k) =>
      timesComplex(values, Math.cos(modes[k][1] * rotation), Math.sin(modes[k][1] * rotation)),
    );
    const start = reference.start + from * STEP;
    return {
      reference: { start, modes, series: a },
      other: { start, modes, series: b },
      mismatch: Math.max(0, mismatchOf(a, b)),
      timeShift: other.start + place * STEP - reference.start,
      rotation,
    };
  }
}
