/** Rows that go through the device together, and the calling thread's side of host-tasks.ts. */
import { platform } from "#platform";
import { isShared, roundUp } from "../../base/arrays.js";
import { giveMemory, takeMemory } from "../../base/spare-memory.js";
import type { Crew } from "../../base/threads/crew.js";
import type { Selection } from "../../contract/layout/selection.js";
import type { Target } from "../backend.js";
import type { Context } from "../cpu/context.js";
import type { Job } from "../jobs.js";
import { outputWords, TEXEL_BYTES } from "./budget.js";
import { copyCost } from "./copy-cost.js";
import type { Words } from "./gpu.js";
import { type DeliverPart, deliver, pack } from "./host-tasks.js";
import { type Input, ROWS_IN_TEXEL, tablesIn } from "./inputs.js";
import { loansOf } from "./loans.js";
import type { Program } from "./program.js";

/** In microseconds. Less work than this costs the calling thread no more than a worker's message does. */
const WORTH_A_WORKER = 300;
const SHORTEST_PART = 4 * WORTH_A_WORKER;
/** Rough microseconds to pack a row, and each of its texels. */
const PACKING = { row: 0.5, texel: 0.02 };
/** V8 collects all its garbage whenever a thread gains 64 MiB of buffers. So ranges are mapped and passed on one by one. */
const MOST_LENT_BYTES = 2 ** 24;

/** What all chunks of one job share. */
export interface Run {
  readonly crew: Crew<Context>;
  readonly job: Job;
  readonly program: Program;
  readonly selection: Selection;
  readonly targets: readonly Target[];
}

export class Chunk {
  readonly run: Run;
  /** Its rows among the selection's, in rising order. */
  readonly indices: Int32Array;
  readonly #paddedRows: number;
  #memory: ArrayBufferLike | undefined;

  constructor(run: Run, indices: Int32Array) {
    this.run = run;
    this.indices = indices;
    this.#paddedRows = roundUp(indices.length, ROWS_IN_TEXEL);
  }

  async pack(): Promise<void> {
    const { crew, job, program, selection } = this.run;
    const { rows, extent } = selection;
    const { indices } = this;
    const paddedRows = this.#paddedRows;
    const texels = program.inputs.reduce((sum, { texelsPerRow }) => sum + texelsPerRow, 0);
    const cost = PACKING.row + PACKING.texel * texels;
    const isForWorkers = crew.threads > 1 && isShared(rows.data) && cost * indices.length > WORTH_A_WORKER;
    const memory = takeMemory(TEXEL_BYTES * texels * paddedRows, isForWorkers);
    this.#memory = memory;
    await crew.share({
      task: pack,
      common: job,
      total: indices.length,
      cost,
      grain: ROWS_IN_TEXEL,
      where: isForWorkers ? "workers" : "here",
      isEven: true,
      shortestPart: SHORTEST_PART,
      partOf: (from, to, isOnWorker) => ({
        rows,
        extent,
        program: isOnWorker ? undefined : program,
        indices: indices.slice(from, to),
        first: from,
        paddedRows,
        memory,
      }),
    });
  }

  /** What `pack` has made, until `release`. */
  get tables(): Map<Input, Words> {
    const { inputs } = this.run.program;
    const tables = tablesIn(this.#memory as ArrayBufferLike, inputs, this.#paddedRows);
    return new Map(inputs.map((input, k) => [input, tables[k].words]));
  }

  release(): void {
    if (this.#memory) giveMemory(this.#memory);
    this.#memory = undefined;
  }

  /** The byte of a readback buffer at which a plane starts. A mapped range must start at a multiple of 8. */
  planeStart(plane: number): number {
    const earlier = this.run.program.widths.slice(0, plane);
    return earlier.reduce((sum, width) => sum + roundUp(4 * width * this.indices.length, 8), 0);
  }

  /** Rough microseconds to deliver it. */
  get #deliveryCost(): number {
    const { program } = this.run;
    return this.indices.length * (program.finishing?.cost ?? copyCost(outputWords(program)));
  }

  get #canWorkersDeliver(): boolean {
    const { crew, program, selection, targets } = this.run;
    const canReach = program.finishing ? isShared(selection.rows.data) : platform.movable !== undefined;
    const canWrite = targets.every(({ array }) => isShared(array));
    return crew.threads > 1 && canReach && canWrite && this.#deliveryCost > WORTH_A_WORKER;
  }

  /** Returns false if a worker has died with some of the results, which must then be computed again. */
  async deliver(device: GPUDevice, readback: GPUBuffer): Promise<boolean> {
    const { crew, job, program, selection, targets } = this.run;
    const { indices } = this;
    const isForWorkers = this.#canWorkersDeliver;
    let handedOut = 0;
    let isWhole = true;

    const partOf = (from: number, to: number, isOnWorker: boolean): DeliverPart => {
      // A range can be mapped only once.
      isWhole &&= from === handedOut;
      handedOut = to;
      const planes = (isWhole ? program.widths : []).map((width, plane) => {
        const range = readback.getMappedRange(this.planeStart(plane) + 4 * width * from, 4 * width * (to - from));
        return isOnWorker ? (platform.movable?.(range) ?? range.slice(0)) : range;
      });
      return {
        // A plain copy needs only their stride.
        rows: program.finishing ? selection.rows : { ...selection.rows, data: new Float64Array(0) },
        extent: selection.extent,
        program: isOnWorker ? undefined : program,
        indices: indices.slice(from, isWhole ? to : from),
        planes,
        targets,
      };
    };
    const share = (): Promise<void> =>
      crew.share({
        task: deliver,
        common: job,
        total: indices.length,
        cost: this.#deliveryCost / indices.length,
        // Two rows are a multiple of 8 bytes.
        grain: 2,
        mostItems: MOST_LENT_BYTES / (4 * outputWords(program)),
        where: isForWorkers ? "workers" : "here",
        isEven: true,
        shortestPart: SHORTEST_PART,
        partOf,
        moved: ({ planes }) => planes,
      });
    await (isForWorkers ? loansOf(device).lend(share) : share());
    return isWhole;
  }
}
