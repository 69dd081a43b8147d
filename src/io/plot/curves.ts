/** Waveforms, cut down to the points that a figure can show. */
import type { FloatArray } from "../../base/arrays.js";

export type Domain = "time" | "frequency";
export type Point = [x: number, y: number];

export interface Waveform {
  /** The first sample's time or frequency, and the spacing. */
  readonly start: number;
  readonly step: number;
  /** Spectra are interleaved (re, im). */
  readonly plus: FloatArray;
  readonly cross: FloatArray;
  readonly fLow: number;
}

/** The share of the peak under which a waveform's ends are left out. */
export const FAINT = { time: 1e-3, frequency: 1e-5 } as const;
const COLUMNS = 1400;

/** Keeps each column's lowest and highest point, in their order, so the envelope is exact. */
function thinned(from: number, to: number, pointAt: (i: number) => Point, columnOf: (x: number) => number): Point[] {
  const points: Point[] = [];
  for (let i = from; i <= to; ) {
    let lowest = pointAt(i);
    let highest = lowest;
    const column = columnOf(lowest[0]);
    while (++i <= to) {
      const point = pointAt(i);
      if (columnOf(point[0]) !== column) break;
      if (point[1] < lowest[1]) lowest = point;
      if (point[1] > highest[1]) highest = point;
    }
    points.push(...new Set([lowest, highest].sort((a, b) => a[0] - b[0])));
  }
  return points;
}

/** The plus and cross curves inside `limits`, or else where there is signal. Undefined if there is nothing to see. */
export function curvesOf(waveform: Waveform, domain: Domain, limits?: readonly number[]): Point[][] | undefined {
  const { start, step, plus, cross, fLow } = waveform;
  const isTime = domain === "time";
  const valueAt = (values: FloatArray, i: number): number =>
    isTime ? values[i] : Math.hypot(values[2 * i], values[2 * i + 1]);
  const sizeAt = (i: number): number => Math.max(Math.abs(valueAt(plus, i)), Math.abs(valueAt(cross, i)));
  const [low, high] = limits ?? [isTime ? start : 0.8 * fLow, Number.POSITIVE_INFINITY];
  let from = Math.max(isTime ? 0 : 1, Math.ceil((low - start) / step));
  let to = Math.min(plus.length / (isTime ? 1 : 2) - 1, Math.floor((high - start) / step));
  let peak = 0;
  for (let i = from; i <= to; i++) peak = Math.max(peak, sizeAt(i));
  if (!(peak > 0 && Number.isFinite(peak))) return undefined;
  if (!limits) {
    const last = to;
    while (sizeAt(from) < FAINT[domain] * peak) from++;
    while (sizeAt(to) < FAINT[domain] * peak) to--;
    if (isTime) to = Math.min(last, to + Math.ceil(0.03 * (to - from)));
    else {
      // Well under a spectrum's peak there is only what leaks from the signal's start.
      let top = from;
      while (sizeAt(top) < peak) top++;
      from = Math.max(from, Math.floor(top / 2));
    }
  }
  if (from >= to) return undefined;
  const scale = isTime ? (x: number): number => x : Math.log;
  const [left, right] = [from, to].map((i) => scale(start + i * step));
  const columnOf = (x: number): number => Math.floor((COLUMNS * (scale(x) - left)) / (right - left));
  return [plus, cross].map((values) => thinned(from, to, (i) => [start + i * step, valueAt(values, i)], columnOf));
}
