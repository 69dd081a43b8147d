/** Runs kernels/hybrid. The fits take two rows to a vector; sampling takes a mode's two data pieces, then two samples. */

import { spectraFromSeries } from "../../backends/cpu/domains.js";
import type { CpuFamily } from "../../backends/cpu/family.js";
import { NUMBER_BYTES, type Pointer, REAL_BYTES } from "../../backends/cpu/heap.js";
import { fitLanes, fitWeights, modelOf, plannedWeightsOf } from "./cpu-model.js";
import { forEachTile, Sampler } from "./cpu-sampler.js";
import { fillIn, keptOf, NONE_SKIPPED, skippingOf } from "./cpu-skipping.js";
import { HYBRID, HybridCursor } from "./layout.js";
import type { HybridTables } from "./tables.js";

/** The most rows, and samples in all, that go through the basis together to share it while it is in the cache. */
const GROUP = { rows: 128, samples: 2 ** 19 };

export const hybridOnCpu: CpuFamily<HybridTables> = {
  cost: { plan: 10, waveform: 200 },
  spectra: spectraFromSeries,

  plan(context, { tables, evenGrid }, batch) {
    const ownDeltaT = evenGrid?.kind === "own" ? evenGrid.deltaT : 0;
    const { kernels } = context;
    const resident = modelOf(context, tables);
    const lanes = context.scratch.reals(tables.weightsAt);
    for (let i = 0; i < batch.count; i += 2) {
      const [first, second] = batch.pair(i);
      const weights = [plannedWeightsOf(tables, first), plannedWeightsOf(tables, second)] as const;
      kernels.joinNumbers(first, second, tables.weightsAt, lanes);
      fitLanes(context, kernels, tables, resident, tables.phaseNodes, lanes, weights);
      kernels.planHybrid(resident.model, first, weights[0], ownDeltaT);
      if (second !== first) kernels.planHybrid(resident.model, second, weights[1], ownDeltaT);
    }
  },

  series(context, { tables, modes, times: listed }, batch, receive) {
    const resident = modelOf(context, tables);
    const weightsOf = fitWeights(context, tables, batch, resident);
    const sampler = new Sampler(context, resident.model, tables, modes);
    const tile = sampler.newTile();
    const grid = context.residentArray(listed);
    const { kernels, heap, scratch } = context;
    const countOf = (i: number): number => batch.row(i).end - batch.row(i).first;
    const skippings = Array.from({ length: batch.count }, (_, i) =>
      listed ? NONE_SKIPPED : skippingOf(tables, batch.row(i)),
    );
    // Each row has two spare samples: its last time, and what a vector overruns.
    const sizeOf = (i: number): number => keptOf(skippings[i], countOf(i)) + 2;
    const longest = batch.longest() + 2;
    const capacity = Math.max(longest, Math.min(GROUP.samples, longest * batch.count));
    const times = scratch.numbers(capacity);
    const series = scratch.reals(capacity);
    const isAnySkipped = skippings.some((skipping) => skipping !== NONE_SKIPPED);
    const [allTimes, allSamples] = isAnySkipped ? [scratch.numbers(longest), scratch.reals(longest)] : [0, 0];
    const cursors = scratch.numbers(GROUP.rows * HybridCursor.size);
    const projections = scratch.reals(GROUP.rows * HYBRID.maxModes);
    for (let i = 0; i < batch.count; ) {
      const group: [row: number, series: Pointer, times: Pointer][] = [];
      for (
        let used = 0;
        i < batch.count && group.length < GROUP.rows && used + sizeOf(i) <= capacity;
        used += sizeOf(i++)
      ) {
        const out = series + used * REAL_BYTES;
        const rowTimes = times + used * NUMBER_BYTES;
        const { from, to, stride } = skippings[i];
        kernels.sampleTimes(batch.pointer(i), grid, from < to ? allTimes : rowTimes);
        if (from < to) kernels.skipTimes(allTimes, countOf(i), from, to, stride, rowTimes);
        const cursor = sampler.cursor(batch.row(i), {
          weights: weightsOf(i),
          projection: projections + group.length * HYBRID.maxModes * REAL_BYTES,
          times: rowTimes,
          out,
        });
        heap.view(cursors + group.length * cursor.byteLength, cursor.length).set(cursor);
        group.push([i, out, rowTimes]);
      }
      sampler.sampleRows(cursors, group.length, tile);
      for (const [row, out, rowTimes] of group) {
        if (skippings[row] === NONE_SKIPPED) receive(row, out, rowTimes);
        else {
          fillIn(context, skippings[row], out, countOf(row), allSamples);
          kernels.sampleTimes(batch.pointer(row), grid, allTimes);
          receive(row, allSamples, allTimes);
        }
      }
    }
  },

  modes(context, { tables, listed, times: grid, slopes }, batch, receive) {
    const resident = modelOf(context, tables);
    const { model } = resident;
    const weightsOf = fitWeights(context, tables, batch, resident);
    const samplers = listed.map((mode) => new Sampler(context, model, tables, [mode]));
    const allModes = new Sampler(context, model, tables, listed);
    const tile = allModes.newTile();
    const dTile = allModes.newTile();
    const times = context.scratch.numbers(batch.longest());
    const series = context.scratch.reals(batch.longest());
    const slope = slopes ? context.scratch.reals(batch.longest()) : 0;
    for (let i = 0; i < batch.count; i++) {
      const row = batch.row(i);
      const weights = weightsOf(i);
      context.kernels.sampleTimes(batch.pointer(i), context.residentArray(grid), times);
      for (const [mode, sampler] of samplers.entries()) {
        sampler.projectOnMode(row, listed[mode]);
        forEachTile(row, times, (samples, offset) => {
          sampler.pieces(samples, weights, 0, tile);
          sampler.sum(samples, tile, series + offset);
          if (!slope) return;
          sampler.pieces(samples, weights, 1, dTile);
          sampler.sumDerivative(samples, tile, dTile, 0, slope + offset);
        });
        receive(i, series, times, mode, slope);
      }
    }
  },
};
