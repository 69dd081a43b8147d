/** Rows that go through the device together, and the calling thread's side of host-tasks.ts. */
import { platform } from "#platform";
import { isShared, range, roundUp } from "../../base/arrays.js";
import { giveMemory, takeMemory } from "../../base/spare-memory.js";
import type { Crew } from "../../base/threads/crew.js";
import type { Selection } from "../../contract/layout/selection.js";
import type { Target } from "../backend.js";
import type { Context } from "../cpu/context.js";
import type { Job } from "../jobs.js";
import { outputWords, TEXEL_BYTES } from "./budget.js";
import { copyCost } from "./copy-cost.js";
import type { Words } from "./gpu.js";
import { type DeliverPart, deliver, type Piece, pack } from "./host-tasks.js";
import { type Input, ROWS_IN_TEXEL, tablesIn } from "./inputs.js";
import { loansOf } from "./loans.js";
import type { Program } from "./program.js";

/** In microseconds. Less work than this costs the calling thread no more than a worker's message does. */
const WORTH_A_WORKER = 300;
/** Rough microseconds to pack a row, and each of its texels. */
const PACKING = { row: 0.5, texel: 0.02 };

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

  /** Cuts the mapped results into pieces of whole rows. */
  piecesOf(readback: GPUBuffer): { pieces: Piece[]; isForWorkers: boolean } {
    const { crew, program } = this.run;
    const { indices } = this;
    const isForWorkers = this.#canWorkersDeliver;
    const count = isForWorkers ? Math.min(crew.threads, Math.ceil(this.#deliveryCost / (4 * WORTH_A_WORKER))) : 1;
    const size = roundUp(indices.length / count, 2);
    const pieces = range(Math.ceil(indices.length / size)).map((k) => {
      const own = indices.slice(k * size, (k + 1) * size);
      const planes = program.widths.map((width, plane) =>
        readback.getMappedRange(this.planeStart(plane) + 4 * width * k * size, 4 * width * own.length),
      );
      return { indices: own, planes };
    });
    return { pieces, isForWorkers };
  }

  /** Returns false if a worker has died with some of the results, which must then be computed again. */
  async deliver(device: GPUDevice, { pieces, isForWorkers }: ReturnType<Chunk["piecesOf"]>): Promise<boolean> {
    const { crew, job, program, selection, targets } = this.run;
    const isLost = ({ planes }: Piece): boolean => planes[0].byteLength === 0;
    let isWhole = true;
    const share = (all: readonly Piece[]): Promise<void> =>
      crew.share({
        task: deliver,
        common: job,
        total: all.length,
        cost: this.#deliveryCost / all.length,
        where: isForWorkers ? "workers" : "here",
        isEven: true,
        partOf(from, to, isOnWorker): DeliverPart {
          const own = all.slice(from, to);
          isWhole &&= !own.some(isLost);
          return {
            // A plain copy needs only their stride.
            rows: program.finishing ? selection.rows : { ...selection.rows, data: new Float64Array(0) },
            extent: selection.extent,
            program: isOnWorker ? undefined : program,
            pieces: isWhole ? own : [],
            targets,
          };
        },
        moved: (part) => part.pieces.flatMap(({ planes }) => planes),
      });
    await (isForWorkers ? loansOf(device).lend(pieces, share) : share(pieces));
    return isWhole;
  }
}
