/** On the device the sum of the modes' splines is a matrix product, and its result is what interpolate.wgsl reads. */
import { spectraFromSeries } from "../../backends/webgpu/domains.js";
import type { GpuFamily, SeriesRequest } from "../../backends/webgpu/family.js";
import type { Table } from "../../backends/webgpu/gpu.js";
import { type Input, lineByLine } from "../../backends/webgpu/inputs.js";
import { multiply } from "../../backends/webgpu/matmul.js";
import type { Pass } from "../../backends/webgpu/pass.js";
import { samplerFor } from "../../backends/webgpu/sampling.js";
import { tableSink } from "../../backends/webgpu/sinks.js";
import { uploadCells } from "../../backends/webgpu/spline.js";
import { rowAt } from "../../contract/layout/row.js";
import { harmonicsOf, modesAmong, modesListed, type SplinedMode, type TabulatedTables } from "./tables.js";

type TabulatedRequest = SeriesRequest<TabulatedTables>;

function residentModes({ gpu }: Pass, modes: SplinedMode[]): Table {
  return gpu.resident(`splines ${modes.map(({ key }) => key)}`, (upload) => {
    const words = new Float32Array(modes.length * modes[0].values.length);
    for (const [k, { values }] of modes.entries()) words.set(values, k * values.length);
    return upload(words);
  });
}

/** Each mode gives two lines: the (plus, cross) that go with the real part of its harmonic, and with the imaginary part. */
function residentPolarizations({ gpu }: Pass, modes: SplinedMode[]): Table {
  return gpu.resident(`polarizations ${modes.map(({ key }) => key)}`, (upload) => {
    const length = modes[0].values.length;
    const words = new Float32Array(2 * modes.length * length);
    for (const [k, { values }] of modes.entries()) {
      for (let i = 0, at = 2 * k * length; i < length; i += 2, at += 2) {
        words[at] = values[i];
        words[at + 1] = -values[i + 1];
        words[at + length] = -values[i + 1];
        words[at + length + 1] = -values[i];
      }
    }
    return upload(words);
  });
}

/** The splines of the rows' polarizations, or those of the listed modes, which all rows share. */
function splinesFor({ tables, listed, modes: chosen }: TabulatedRequest): {
  inputs: Input[];
  make(pass: Pass, rows: number): Table;
} {
  if (listed) return { inputs: [], make: (pass) => residentModes(pass, modesListed(tables, listed)) };
  const modes = modesAmong(tables, chosen);
  const knots = tables.knots.length;
  const harmonicsFor = harmonicsOf(modes);
  const weights = lineByLine(2 * modes.length, (rows, i, numbers) => numbers.set(harmonicsFor(rowAt(rows, i)).flat()));
  return {
    inputs: [weights],
    make(pass, rows) {
      const sums = pass.table(rows * knots);
      const product = {
        left: pass.input(weights),
        right: residentPolarizations(pass, modes),
        ranges: [0, 2 * modes.length],
        rows,
        rightStride: knots,
        rightStart: 0,
        columnQuads: knots,
      };
      multiply(pass, product, tableSink(sums, knots));
      return sums;
    },
  };
}

export const tabulatedOnGpu: GpuFamily<TabulatedTables> = {
  spectra: spectraFromSeries,

  series(request) {
    const { tables, modes, listed } = request;
    const knots = tables.knots.length;
    const splines = splinesFor(request);
    const sampler = samplerFor(request);
    const fixed = knots * (listed?.length ?? 2 * modesAmong(tables, modes).length);
    return {
      footprint: { total: knots, largest: knots, fixed },
      inputs: [...splines.inputs, sampler.input],
      encode(pass, rows, sink) {
        const cells = pass.gpu.resident(`${tables.key} cells`, (upload) => uploadCells(tables.knots, upload));
        const parameters = { ...cells.parameters, rows: listed ? 1 : rows };
        sampler.run(pass, "interpolate", rows, sink, {
          bindings: { parameters, cells: cells.table, splines: splines.make(pass, rows) },
          constants: { SLOPE: Number(Boolean(request.slope)) },
        });
      },
    };
  },
};
