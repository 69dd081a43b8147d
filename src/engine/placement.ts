/** Lays a grid over a planned row: which samples the signal covers, and where its taper lies. */
import { firstWhere } from "../base/arrays.js";
import { MAX_SAMPLES_PER_ROW } from "../base/limits.js";
import { Fault, type RowView } from "../layout/row.js";
import type { CheckedTimeGrid } from "../parameters/grids.js";

/** A sample that was meant to lie on an edge stays inside, whatever the change of units did to it. */
const EDGE_SLACK = 8 * Number.EPSILON;

export function setTaper(row: RowView, fraction: number, gridStart: number): void {
  row.taperStart = Math.max(row.tLow, gridStart);
  row.taperRate = fraction > 0 && row.tEnd > row.taperStart ? 1 / (fraction * (row.tEnd - row.taperStart)) : 0;
}

export function placeEvenly(row: RowView, start: number, deltaT: number, length: number, skipped = 0): void {
  row.skipped = skipped;
  row.origin = start / row.massTime;
  row.step = deltaT / row.massTime;
  const slack = EDGE_SLACK * (Math.abs(row.origin) + Math.abs(row.tLow));
  row.first = Math.min(length, Math.max(0, Math.ceil((row.tLow - slack - row.origin) / row.step) - skipped));
  row.end = Math.min(length, Math.max(row.first, Math.floor((row.tEnd + slack - row.origin) / row.step) - skipped + 1));
}

function placeAt(row: RowView, times: Float64Array): void {
  const step = 1 / row.massTime;
  const [low, high] = [row.tLow - EDGE_SLACK * Math.abs(row.tLow), row.tEnd + EDGE_SLACK * Math.abs(row.tEnd)];
  row.step = step;
  row.first = firstWhere(0, times.length, (n) => times[n] * step >= low);
  row.end = firstWhere(row.first, times.length, (n) => times[n] * step > high);
}

/** The plan has chosen `origin` and `skipped`. */
function placeOwn(row: RowView, deltaT: number): void {
  row.step = deltaT / row.massTime;
  row.end = Math.ceil((row.tEnd - row.origin) / row.step) - row.skipped;
  if (!(row.end <= MAX_SAMPLES_PER_ROW)) row.fault = Fault.tooLong;
}

export function placeOnTimeGrid(row: RowView, grid: CheckedTimeGrid, taper: number): void {
  if (grid.kind === "uniform") {
    placeEvenly(row, grid.start, grid.deltaT, grid.length);
    setTaper(row, taper, row.origin);
  } else if (grid.kind === "listed") {
    placeAt(row, grid.times);
    setTaper(row, taper, grid.times[0] * row.step);
  } else {
    placeOwn(row, grid.deltaT);
    setTaper(row, taper, row.origin + row.skipped * row.step);
  }
}
