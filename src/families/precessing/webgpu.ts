/** Runs shaders/precessing: dynamics, fits, basis product, frame, and splines, all on the device. */

import type { DynamicsJob } from "../../backends/jobs.js";
import { spectraFromSeries } from "../../backends/webgpu/domains.js";
import type { Footprint, GpuFamily, SeriesRequest } from "../../backends/webgpu/family.js";
import type { Gpu, Table } from "../../backends/webgpu/gpu.js";
import type { Input } from "../../backends/webgpu/inputs.js";
import { multiply } from "../../backends/webgpu/matmul.js";
import type { Pass } from "../../backends/webgpu/pass.js";
import type { Program, Unpack } from "../../backends/webgpu/program.js";
import { texels } from "../../backends/webgpu/records.js";
import { samplerFor } from "../../backends/webgpu/sampling.js";
import { type Bindings, bufferSink, tableSink } from "../../backends/webgpu/sinks.js";
import { solveSplines } from "../../backends/webgpu/spline.js";
import { roundUp } from "../../base/arrays.js";
import { PRECESSING } from "./layout.js";
import { type PrecessingTables, pieceRanges } from "./tables.js";
import { residentModel, rowsInput } from "./webgpu-tables.js";

/** Texels of one row's state at one node; see shaders/precessing/dynamics.wgsl. */
export const STATE_TEXELS = 4;

/** A workgroup takes POINTS rows. A GPU gets 60 threads a row, and a software adapter as few as will test that form. */
function dynamicsForm({ sharesThroughWorkgroups, software }: Gpu): Record<"TABLED" | "POINTS" | "SPLIT", number> {
  if (!sharesThroughWorkgroups) return { TABLED: 0, POINTS: 8, SPLIT: 1 };
  return software ? { TABLED: 1, POINTS: 4, SPLIT: 2 } : { TABLED: 1, POINTS: 2, SPLIT: 20 };
}

/** Texels hold four rows, so the rows are padded to a multiple of four. */
function integrate(
  pass: Pass,
  tables: PrecessingTables,
  input: Input,
  count: number,
): { rows: number; precessingRows: Table; states: Table } {
  const { terms, fitBatches, steps } = residentModel(pass.gpu, tables);
  const rows = roundUp(count, 4);
  const nodes = tables.nodeTimes.length;
  const precessingRows = pass.input(input);
  const states = pass.table(rows * STATE_TEXELS * nodes);
  const constants = dynamicsForm(pass.gpu);
  pass.run("precessing/dynamics", {
    bindings: { parameters: { nodes, rows }, precessingRows, terms, fitBatches, steps, states },
    constants,
    workgroups: [rows / constants.POINTS],
  });
  return { rows, precessingRows, states };
}

function unpackStates(nodes: number): Unpack {
  return (values, _, index, [quaternion, phase, spin1, spin2]) => {
    quaternion.array.set(values.subarray(0, 4 * nodes), index * quaternion.width);
    for (let node = 0; node < nodes; node++) {
      const at = index * nodes + node;
      phase.array[at] = 2 * Math.PI * values[4 * (3 * nodes + node)];
      for (let axis = 0; axis < 3; axis++) {
        spin1.array[3 * at + axis] = values[4 * (nodes + node) + axis];
        spin2.array[3 * at + axis] = values[4 * (2 * nodes + node) + axis];
      }
    }
  };
}

function dynamics(job: DynamicsJob): Program {
  const tables = job.tables as PrecessingTables;
  const nodes = tables.nodeTimes.length;
  const items = STATE_TEXELS * nodes;
  const input = rowsInput(tables);
  return {
    footprint: { total: items, largest: items },
    inputs: [input],
    widths: [4 * items],
    keepsOutputRows: false,
    encode(pass, rows, destination) {
      pass.run("copy", {
        bindings: { parameters: { items }, source: integrate(pass, tables, input, rows).states },
        workgroups: [items / 64, rows],
        sink: bufferSink(destination, "plain"),
      });
    },
    finishing: { cost: nodes / 50, open: () => unpackStates(nodes) },
  };
}

type PrecessingRequest = SeriesRequest<PrecessingTables>;

function footprintOf({ tables, listed }: PrecessingRequest): Footprint {
  const parts = listed?.length ?? 1;
  const pieces = listed ? PRECESSING.pieces * Math.ceil(tables.times.length / 4) : 0;
  const splines = parts * tables.times.length;
  return {
    total: pieces + 1.5 * splines + 3 * STATE_TEXELS * tables.nodeTimes.length,
    largest: Math.max(pieces, splines, 2 * STATE_TEXELS * tables.nodeTimes.length),
    workgroups: Math.max(STATE_TEXELS, parts / 2),
  };
}

/** The bindings of shaders/interpolate.wgsl: the splines of the polarizations, or of the listed modes. */
function makeSplines(pass: Pass, request: PrecessingRequest, input: Input, count: number): Bindings {
  const { tables, listed } = request;
  const model = residentModel(pass.gpu, tables);
  const { rows, precessingRows, states } = integrate(pass, tables, input, count);
  const times = tables.times.length;
  const timeQuads = Math.ceil(times / 4);
  const track = {
    track: { nodes: tables.nodeTimes.length, rows, times },
    precessingRows,
    timeTaps: model.timeTaps,
    stateSplines: solveSplines(pass, model.nodeBand, states, rows * STATE_TEXELS),
  };

  const basisSize = tables.basisTimeIndices.length;
  const weights = pass.table((basisSize * rows) / 4);
  pass.run("precessing/basis-fits", {
    bindings: { ...track, terms: model.terms, basisFits: model.basisFits, weights },
    constants: { TABLED: Number(pass.gpu.sharesThroughWorkgroups), POINTS: 32 },
    workgroups: [rows / 4 / 32, basisSize],
  });

  const ranges = pieceRanges(tables, request.modes);
  const parts = listed?.length ?? 1;
  const series = pass.table((parts * rows * times) / 2);
  if (listed) {
    // Each piece serves several modes, so here they do go through a table.
    const pieces = pass.table(PRECESSING.pieces * rows * timeQuads);
    const sizes = { rows, rightStride: timeQuads, rightStart: 0, columnQuads: timeQuads };
    multiply(
      pass,
      { left: weights, right: model.basis, ranges: ranges.flat(), ...sizes },
      tableSink(pieces, timeQuads),
    );
    pass.run("precessing/rotate", {
      bindings: {
        ...track,
        pieces,
        series,
        listedModes: pass.upload(texels(Int32Array, listed)),
        wigner: model.wigner,
      },
      workgroups: [timeQuads / 64, rows / 2, parts],
    });
  } else {
    pass.run("precessing/project", {
      bindings: {
        ...track,
        weights,
        series,
        basis: model.basis,
        harmonics: model.harmonics,
        ranges: texels(Int32Array, ranges),
      },
      workgroups: [timeQuads / 16, rows / 2 / 4],
    });
  }

  const splines = solveSplines(pass, model.timeBand, series, (parts * rows) / 2);
  return { parameters: { ...model.cells.parameters, rows }, cells: model.cells.table, splines };
}

export const precessingOnGpu: GpuFamily<PrecessingTables> = {
  dynamics,
  sortKey: (row) => row.startNode,
  spectra: spectraFromSeries,

  series(request) {
    const input = rowsInput(request.tables);
    const sampler = samplerFor(request);
    return {
      footprint: footprintOf(request),
      inputs: [input, sampler.input],
      encode: (pass, rows, sink) =>
        sampler.run(pass, "interpolate", rows, sink, {
          bindings: makeSplines(pass, request, input, rows),
          constants: { SLOPE: Number(Boolean(request.slope)) },
        }),
    };
  },
};
