/** A closed form's derivatives. Its own kernels run as values with derivatives, and its projection joins the carriers'. */
import { REAL_BYTES } from "../../backends/cpu/heap.js";
import type { FormModule } from "../../backends/cpu/kernels.js";
import type { Differentiation, SpectrumTangents, TangentFamily } from "../../backends/cpu/tangents/family.js";
import { Row } from "../../contract/layout/row.js";
import { InverseTransform } from "./cpu-bands.js";
import { type Bins, binsOfRow, residentColumns, widestBand } from "./cpu-bins.js";
import type { Duals, SpectrumRequest } from "./cpu-projection.js";
import { projectionOf, Spectrum } from "./cpu-spectrum.js";
import type { ClosedFormTables } from "./define.js";

function dualsOf(
  { context, formModule, batch, seeds }: Differentiation,
  { layout, data }: ClosedFormTables,
  widest: number,
): Duals {
  const { scratch } = context;
  const kernels = context.formTangentKernels(formModule as FormModule);
  kernels.useModelData(context.residentArray(data));
  const lanes = scratch.reals(layout.size);
  const spareRow = scratch.numbers(Row.size);
  const amplitudes = scratch.reals(4 * (widest + 1));
  const phases = amplitudes + (widest + 1) * REAL_BYTES;
  return {
    kernels,
    lanes,
    plan(i, p) {
      seeds.joinSymmetric(batch.pointer(i), p, lanes);
      kernels.planClosedForm(lanes);
      kernels.shiftPhases(lanes);
      // The taper moves with the time of fLow, whose derivative the seed now gets.
      context.kernels.splitRows(lanes, spareRow, seeds.pointer(p));
    },
    fill(carrier, { grid }, { firstBin, endBin }) {
      kernels.fillAmplitude(carrier, lanes, grid, firstBin, endBin, amplitudes);
      kernels.fillPhase(carrier, lanes, grid, firstBin, endBin, phases);
      return [amplitudes, phases];
    },
  };
}

function spectrumTangents(
  work: Differentiation,
  request: SpectrumRequest,
  widest: number,
): (i: number, bins: Bins) => SpectrumTangents {
  const spectrum = new Spectrum(work.context, request, work.batch, widest);
  const duals = dualsOf(work, request.tables, widest);
  return projectionOf(request.tables).tangents(work, request, { spectrum, duals, widest });
}

export const closedFormTangents: TangentFamily<ClosedFormTables> = {
  spectra(work, { tables, modes, axis }, receive) {
    const { batch, seeds } = work;
    const tangentsOf = spectrumTangents(work, { tables, modes }, widestBand(batch));
    for (let i = 0; i < batch.count; i++) {
      seeds.setFor(batch.row(i));
      receive(i, tangentsOf(i, binsOfRow(batch, i, axis)));
    }
  },

  series(work, { tables, modes, deltaT = 0 }, receive) {
    const { context, batch, seeds } = work;
    const inverse = new InverseTransform(context, tables, batch, deltaT);
    const tangentsOf = spectrumTangents(work, { tables, modes }, inverse.widest);
    const times = context.scratch.numbers(batch.longest());
    const series = context.scratch.reals(batch.longest());
    for (let i = 0; i < batch.count; i++) {
      const row = batch.row(i);
      seeds.setFor(row);
      context.kernels.sampleTimes(batch.pointer(i), 0, times);
      context.heap.move(
        inverse.run(i, (bins) => tangentsOf(i, bins).spectra),
        series,
        (row.end - row.first) * REAL_BYTES,
      );
      receive(i, { series, times, slope: 0, tangent: (p) => inverse.run(i, (bins) => tangentsOf(i, bins).tangent(p)) });
    }
  },

  amplitudePhase(work, job, output) {
    const { context, batch, seeds } = work;
    const tables = job.tables as ClosedFormTables;
    const duals = dualsOf(work, tables, widestBand(batch));
    const columns = residentColumns(context, tables, job.axis);
    const [values, changes] = [0, 1].map(() => context.scratch.numbers(widestBand(batch)));
    for (let i = 0; i < batch.count; i++) {
      const { firstBin, endBin } = batch.row(i);
      seeds.setFor(batch.row(i));
      for (const p of seeds.names.keys()) {
        duals.plan(i, p);
        for (const [target, pairs] of duals.fill(0, columns, binsOfRow(batch, i, job.axis)).entries()) {
          context.kernels.splitPairs(pairs, endBin - firstBin, values, changes);
          output.write(target, i, context.heap.view(changes, endBin - firstBin), firstBin, p, seeds.names.length);
        }
      }
    }
  },
};
