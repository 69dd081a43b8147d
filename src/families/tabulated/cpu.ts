/** A spline is linear in its values, so the modes' splines are summed at the knots, and only the sum is interpolated. */
import type { Context } from "../../backends/cpu/context.js";
import { spectraFromSeries } from "../../backends/cpu/domains.js";
import type { CpuFamily } from "../../backends/cpu/family.js";
import { NUMBER_BYTES, type Pointer, REAL_BYTES } from "../../backends/cpu/heap.js";
import { firstWhere } from "../../base/arrays.js";
import { factorise, intervalOf } from "../../base/math/spline.js";
import { encode } from "../../contract/layout/record.js";
import { Fault, Row, sampleTime } from "../../contract/layout/row.js";
import { Knots } from "../../contract/layout/spline.js";
import { harmonicsOf, modesAmong, modesListed, type TabulatedTables } from "./tables.js";

/** Knots whose sum stays in the first-level cache while every mode is added to it. */
const TILE_KNOTS = 256;
const KNOT_BYTES = 2 * REAL_BYTES;

function knotsOf(context: Context, { key, knots }: TabulatedTables): Pointer {
  return context.resident(`${key} knots`, (arena) => {
    const positions = arena.copy(knots);
    const factors = arena.copy(factorise(knots));
    return arena.copy(encode(Knots, { positions, factors, count: knots.length, isSingle: 0 }));
  });
}

export const tabulatedOnCpu: CpuFamily<TabulatedTables> = {
  cost: { plan: 1, waveform: 2000 },
  spectra: spectraFromSeries,

  plan({ heap }, { tables: { knots, frequencies } }, batch) {
    const last = frequencies.length - 1;
    for (let i = 0; i < batch.count; i++) {
      const row = Row.view(heap.numbers, batch.pointer(i) / NUMBER_BYTES);
      row.lowestFrequency = frequencies[0] / row.totalMassSeconds;
      row.highestFrequency = frequencies[last] / row.totalMassSeconds;
      row.tEnd = knots[knots.length - 1];
      row.tLow = knots[0];
      if (row.fLow > 0 && (row.fLow < row.lowestFrequency || row.fLow > row.highestFrequency))
        row.fault = Fault.fLowUnreachable;
      else if (row.fLow > 0) {
        const wanted = row.fLow * row.totalMassSeconds;
        const j = firstWhere(1, last, (k) => frequencies[k] >= wanted);
        const share = (wanted - frequencies[j - 1]) / (frequencies[j] - frequencies[j - 1] || 1);
        row.tLow = knots[j - 1] + Math.max(0, Math.min(1, share)) * (knots[j] - knots[j - 1]);
      }
      row.origin = row.tLow;
    }
  },

  series(context, { tables, modes: chosen, times: listed }, batch, receive) {
    const { kernels, scratch } = context;
    const modes = modesAmong(tables, chosen);
    const harmonicsFor = harmonicsOf(modes);
    const splines = modes.map((mode) => context.residentArray(mode));
    const knots = knotsOf(context, tables);
    const grid = context.residentArray(listed);
    const sum = scratch.reals(2 * tables.knots.length);
    const term = scratch.reals(2 * TILE_KNOTS);
    const times = scratch.numbers(batch.longest() + 2);
    const series = scratch.reals(batch.longest());
    for (let i = 0; i < batch.count; i++) {
      const row = batch.row(i);
      const harmonics = harmonicsFor(row);
      const [first, last] = [row.first, Math.max(row.first, row.end - 1)].map((n) =>
        intervalOf(tables.knots, sampleTime(row, n, listed?.values)),
      );
      // One knot more on each side allows for the rounding of the kernel's own times.
      for (
        let from = Math.max(0, first - 1), end = Math.min(tables.knots.length, last + 3);
        from < end;
        from += TILE_KNOTS
      ) {
        const count = 2 * Math.min(TILE_KNOTS, end - from);
        const at = sum + from * KNOT_BYTES;
        for (let k = 0; k < splines.length; k++) {
          kernels.multiplyComplex(splines[k] + from * KNOT_BYTES, count, harmonics[k][0], harmonics[k][1], term);
          kernels.addScaled(k === 0 ? 0 : at, term, count, 1, at);
        }
        // The sum is plus - i cross.
        kernels.scalePairs(at, count, 1, -1, at);
      }
      kernels.sampleTimes(batch.pointer(i), grid, times);
      kernels.interpolate(knots, sum, sum + REAL_BYTES, times, row.strainScale, false, series);
      receive(i, series, times);
    }
  },

  modes(context, { tables, listed, times: grid, slopes }, batch, receive) {
    const { kernels, scratch } = context;
    const splines = modesListed(tables, listed).map((mode) => context.residentArray(mode));
    const knots = knotsOf(context, tables);
    const times = scratch.numbers(batch.longest() + 2);
    const series = scratch.reals(batch.longest());
    const slope = slopes ? scratch.reals(batch.longest()) : 0;
    for (let i = 0; i < batch.count; i++) {
      const { strainScale } = batch.row(i);
      kernels.sampleTimes(batch.pointer(i), context.residentArray(grid), times);
      for (const [mode, spline] of splines.entries()) {
        kernels.interpolate(knots, spline, spline + REAL_BYTES, times, strainScale, false, series);
        if (slope) kernels.interpolate(knots, spline, spline + REAL_BYTES, times, strainScale, true, slope);
        receive(i, series, times, mode, slope);
      }
    }
  },
};
