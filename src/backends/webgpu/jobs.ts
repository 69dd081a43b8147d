/** The kernels that each job runs on a chunk. */

import type { Rows } from "../../layout/row.js";
import type { PrecessingTables } from "../../models/precessing/tables.js";
import type { AmplitudePhaseJob, DynamicsJob, Job, ModesJob, SpectrumJob, StrainJob } from "../jobs.js";
import { familyOf } from "./families/index.js";
import { runSpectrum, spectrumFootprint } from "./families/phenomd.js";
import { integrate, STATE_TEXELS } from "./families/precessing.js";
import { interpolate, matmul } from "./linear.js";
import { filter, innerProducts } from "./network.js";
import { bufferSink } from "./pass.js";
import type { Program } from "./program.js";
import { radiation } from "./radiation.js";

function strain(job: StrainJob, rows: Rows): Program {
  const family = familyOf(job.tables);
  return {
    footprint: family.seriesFootprint(job, rows),
    widths: [job.length, job.length],
    usesSlots: true,
    encode: (pass, chunk, output) =>
      family.series(pass, job, chunk, bufferSink(output, "planes", job.length, chunk.rows.count)),
  };
}

function modes(job: ModesJob, rows: Rows): Program {
  const family = familyOf(job.tables);
  return {
    footprint: family.seriesFootprint(job, rows),
    widths: [2 * job.length * job.listed.length],
    usesSlots: true,
    encode: (pass, chunk, output) => family.series(pass, job, chunk, bufferSink(output, "complex", 2 * job.length, 0)),
  };
}

function spectrum(job: SpectrumJob, rows: Rows): Program {
  const family = familyOf(job.tables);
  const width = 2 * job.axis.length;
  return {
    footprint: family.spectraFootprint(job, rows),
    widths: [width, width],
    usesSlots: true,
    encode: (pass, chunk, output) =>
      family.spectra(pass, job, chunk, bufferSink(output, "planes", width, chunk.rows.count)),
  };
}

function amplitudePhase({ axis }: AmplitudePhaseJob): Program {
  return {
    footprint: spectrumFootprint(axis),
    widths: [axis.length, axis.length],
    usesSlots: true,
    encode: (pass, chunk, output) =>
      runSpectrum(pass, axis, chunk, bufferSink(output, "scalars", axis.length, chunk.rows.count), {
        amplitudeAndPhase: true,
      }),
  };
}

function dynamics(job: DynamicsJob): Program {
  const tables = job.tables as PrecessingTables;
  const nodes = tables.nodeTimes.length;
  const items = STATE_TEXELS * nodes;
  return {
    footprint: { total: items, largest: items },
    widths: [4 * items],
    usesSlots: false,
    encode(pass, { rows }, output) {
      pass.run("copy", {
        bindings: { parameters: { items }, source: integrate(pass, tables, rows).states },
        workgroups: [items / 64, rows.count],
        sink: bufferSink(output, "plain", 4 * items, 0),
      });
    },
    unpack(values, slot, [quaternion, phase, spin1, spin2]) {
      quaternion.array.set(values.subarray(0, 4 * nodes), slot * quaternion.width);
      for (let node = 0; node < nodes; node++) {
        const at = slot * nodes + node;
        phase.array[at] = 2 * Math.PI * values[4 * (3 * nodes + node)];
        for (let axis = 0; axis < 3; axis++) {
          spin1.array[3 * at + axis] = values[4 * (nodes + node) + axis];
          spin2.array[3 * at + axis] = values[4 * (2 * nodes + node) + axis];
        }
      }
    },
  };
}

type Builder<J> = (job: J, rows: Rows) => Program | undefined;

const BUILDERS: { [J in Job as J["kind"]]?: Builder<J> } = {
  strain,
  modes,
  spectrum,
  amplitudePhase,
  dynamics,
  radiation,
  innerProducts,
  filter,
  matmul,
  interpolate,
};

/** Undefined for a job that is left to the CPU. */
export function programFor(job: Job, rows: Rows): Program | undefined {
  return (BUILDERS[job.kind] as Builder<Job> | undefined)?.(job, rows);
}
