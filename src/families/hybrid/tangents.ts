/**
 * Exact derivatives of a hybrid surrogate by one parameter at a time; dX is the derivative of X. The tangents build of the
 * fits gives dWeights. The data pieces are linear in the weights, so the ordinary kernels then give their derivatives.
 */

import type { Pointer } from "../../backends/cpu/heap.js";
import type { TangentFamily } from "../../backends/cpu/tangents/family.js";
import type { RowView } from "../../contract/layout/row.js";
import { fitLanes, fitWeights, modelOf, nodeCountOf } from "./cpu-model.js";
import { forEachTile, Sampler } from "./cpu-sampler.js";
import type { HybridTables } from "./tables.js";

/** The phase phi22 at a time, or its first or second derivative by time. */
type Phase = (time: number, derivative: number) => number;

/** Sets the derivative of tLow in `seed`, which holds those of the row's parameters, and returns that of phi22(tRef). */
function differentiatePlan(row: RowView, seed: RowView, phi22: Phase, dPhi22: Phase, isOwnGrid: boolean): number {
  if (row.fRef === 0) return 0;
  const M = row.totalMassSeconds;
  const dM = seed.totalMassSeconds;
  const dTimeOf = (time: number, f: number, df: number): number => {
    // LAL's own grid moves both times to samples, whose times in M depend on the mass alone.
    if (isOwnGrid) return (-(time - row.origin) * dM) / M;
    // This is the derivative of the condition phi22'(time) = 2 pi f M.
    const dOmega = 2 * Math.PI * (df * M + f * dM);
    return (dOmega - dPhi22(time, 1)) / phi22(time, 2);
  };
  seed.tLow = row.fLow > 0 ? dTimeOf(row.tLow, row.fLow, seed.fLow) : 0;
  return dPhi22(row.tRef, 0) + phi22(row.tRef, 1) * dTimeOf(row.tRef, row.fRef, seed.fRef);
}

export const hybridTangents: TangentFamily<HybridTables> = {
  series({ context, dual, batch, seeds }, { tables, modes, times: listed, own = false }, receive) {
    const { kernels, scratch, heap } = context;
    const resident = modelOf(context, tables);
    const weightsOf = fitWeights(context, tables, batch, resident);
    const [sampler, byInclination, phaseOnly] = [modes, modes, []].map(
      (chosen) => new Sampler(context, resident.model, tables, chosen),
    );
    const tile = sampler.newTile();
    const dTile = sampler.newTile();
    const pairs = tables.mode22Pairs + tables.otherPairs;
    const lanes = scratch.reals(seeds.size);
    const spareWeights = scratch.reals(pairs);
    const instant = scratch.numbers(2);
    const allDWeights = seeds.names.map(() => scratch.reals(pairs));
    const times = scratch.numbers(batch.longest());
    const [series, slope, ...outs] = [0, 0, ...allDWeights].map(() => scratch.reals(batch.longest()));
    const grid = context.residentArray(listed);
    // Where one data piece of a mode has fewer nodes than the other, the fits leave its remaining weights unwritten.
    for (const dWeights of allDWeights) heap.view(dWeights, 2 * pairs).fill(0);

    for (let i = 0; i < batch.count; i++) {
      const row = batch.row(i);
      const weights = weightsOf(i);
      const phaseFrom =
        (ofWeights: Pointer): Phase =>
        (time, derivative) => {
          heap.view(instant, 1)[0] = time;
          phaseOnly.pieces({ row, times: instant, count: 1 }, ofWeights, derivative, dTile);
          return heap.view(dTile, 1)[0];
        };
      seeds.setFor(row);
      const parameters = allDWeights.map((dWeights, p) => {
        const seed = seeds.at(p);
        const isIntrinsic = seeds.isIntrinsic(p);
        let dPhaseOffset = -2 * seed.phiRef;
        if (isIntrinsic && row.first < row.end) {
          kernels.joinNumbers(batch.pointer(i), seeds.pointer(p), seeds.size, lanes);
          fitLanes(context, dual, tables, resident, nodeCountOf(tables), lanes, [spareWeights, dWeights]);
          dPhaseOffset += differentiatePlan(row, seed, phaseFrom(weights), phaseFrom(dWeights), own);
        }
        return { isIntrinsic, isInclination: seed.inclination !== 0, dWeights, dPhaseOffset };
      });

      kernels.sampleTimes(batch.pointer(i), grid, times);
      sampler.projectOnObserver(row);
      byInclination.projectOnObserver(row, true);
      forEachTile(row, times, (samples, offset) => {
        sampler.pieces(samples, weights, 0, tile);
        sampler.sum(samples, tile, series + offset);
        sampler.pieces(samples, weights, 1, dTile);
        sampler.sumDerivative(samples, tile, dTile, 0, slope + offset);
        for (const [p, { isIntrinsic, isInclination, dWeights, dPhaseOffset }] of parameters.entries()) {
          if (isInclination) byInclination.sum(samples, tile, outs[p] + offset);
          else if (isIntrinsic || dPhaseOffset !== 0) {
            if (isIntrinsic) sampler.pieces(samples, dWeights, 0, dTile);
            else sampler.clear(dTile);
            sampler.sumDerivative(samples, tile, dTile, dPhaseOffset, outs[p] + offset);
          }
        }
      });
      receive(i, {
        series,
        slope,
        times,
        tangent: (p) => (parameters[p].isIntrinsic || seeds.movesObserver(p) ? outs[p] : 0),
      });
    }
  },
};
