/** The kernels that each job runs on a chunk. */
import type { PrecessingTables } from "../../models/precessing/tables.js";
import type { Job, ModesJob, StrainJob, Target } from "../backend.js";
import { familyOf } from "./families.js";
import type { Chunk, Footprint } from "./family.js";
import { bufferSink, type Pass } from "./pass.js";
import { integrate, STATE_TEXELS } from "./precessing.js";

export interface Program {
  readonly footprint: Footprint;
  /** The numbers that a row has in each of the output buffer's planes, which follow one another. */
  readonly widths: readonly number[];
  /** Whether the kernels write each row at its slot, so that the chunk may be sorted. */
  readonly usesSlots: boolean;
  encode(pass: Pass, chunk: Chunk, output: GPUBuffer): void;
  /** Needed where the planes are not the targets themselves: turns one row of the first plane into row `slot`. */
  unpack?(values: Float32Array, slot: number, targets: readonly Target[]): void;
}

function strain(job: StrainJob): Program {
  const family = familyOf(job.tables);
  return {
    footprint: family.footprint(job),
    widths: [job.length, job.length],
    usesSlots: true,
    encode: (pass, chunk, output) =>
      family.series(pass, job, chunk, bufferSink(output, "planes", job.length, chunk.rows.count)),
  };
}

function modes(job: ModesJob): Program {
  const family = familyOf(job.tables);
  return {
    footprint: family.footprint(job),
    widths: [2 * job.length * job.listed.length],
    usesSlots: true,
    encode: (pass, chunk, output) => family.series(pass, job, chunk, bufferSink(output, "complex", 2 * job.length, 0)),
  };
}

function dynamics(tables: PrecessingTables): Program {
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

/** Undefined for a job that needs double precision. */
export function programFor(job: Job): Program | undefined {
  switch (job.kind) {
    case "strain":
      return strain(job);
    case "modes":
      return modes(job);
    case "dynamics":
      return dynamics(job.tables as PrecessingTables);
    default:
      return undefined;
  }
}
