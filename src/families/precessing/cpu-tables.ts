/** A precessing model's tables, as kernels/precessing reads them. */

import type { Context } from "../../backends/cpu/context.js";
import type { Pointer } from "../../backends/cpu/heap.js";
import { encode } from "../../contract/layout/record.js";
import { Knots } from "../../contract/layout/spline.js";
import { PRECESSING, PrecessingModel } from "./layout.js";
import type { PrecessingTables } from "./tables.js";

export function residentModel(context: Context, tables: PrecessingTables, isSingle = false) {
  return context.resident(isSingle ? `${tables.key} singles` : tables.key, (arena) => {
    /** For a table that the kernels read with `factor`, in their build's precision. */
    const factors = (values: Float64Array): Pointer => arena.copy(isSingle ? new Float32Array(values) : values);
    const lanes = isSingle ? 4 : 2;
    const times = arena.copy(tables.times);
    const timeFactors = factors(tables.timeFactors);
    const header = encode(PrecessingModel, {
      nodeCount: tables.nodeTimes.length,
      timeCount: tables.times.length,
      basisSize: tables.basisTimeIndices.length,
      massRatioOffset: tables.variables.offset,
      massRatioScale: tables.variables.scale,
      usesEffectiveSpins: Number(tables.variables.effective),
      times,
      timeFactors,
      harmonics: factors(
        new Float64Array(lanes * tables.harmonics.length).map((_, i) => tables.harmonics[Math.floor(i / lanes)]),
      ),
      nodeTimes: arena.copy(tables.nodeTimes),
      nodeFactors: factors(tables.nodeFactors),
      forwardWeights: factors(tables.forwardWeights),
      backwardWeights: factors(tables.backwardWeights),
      timeTaps: factors(tables.timeTaps),
      basisTimeIndices: arena.copy(tables.basisTimeIndices),
      basisTiles: factors(tables.basisTiles),
      wigner: arena.copy(tables.wigner),
      programs: arena.copy(tables.programs),
      products: arena.copy(tables.products),
      termStarts: arena.copy(tables.termStarts),
      termMonomials: arena.copy(tables.termMonomials),
      termCoefficients: factors(tables.termCoefficients),
    });
    return {
      model: arena.copy(header),
      timeFactors,
      // The polarizations are interpolated in double precision from either build's splines.
      knots: arena.copy(
        encode(Knots, {
          positions: times,
          factors: isSingle ? arena.copy(tables.timeFactors) : timeFactors,
          count: tables.times.length,
          isSingle: Number(isSingle),
        }),
      ),
      monomials: arena.reals(tables.monomialCount * PRECESSING.blockVectors),
    };
  });
}
