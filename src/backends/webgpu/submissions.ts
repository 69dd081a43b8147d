/** Sends chunks to the device, and finds out whether it took them. */
import { CHUNKS_IN_FLIGHT, type Demand } from "./budget.js";
import type { Chunk } from "./chunk.js";
import { callersBuffers, copyToCaller, ownBuffers } from "./destinations.js";
import type { Gpu } from "./gpu.js";
import { Pass } from "./pass.js";
import type { Destination } from "./sinks.js";
import { BUFFER } from "./usage.js";

/** A chunk is "spoiled" if it must simply run again, as when it may have used something that was refused to an earlier one. */
export type Outcome = "done" | "out-of-memory" | "spoiled";

/** A refused allocation makes each command that uses it invalid, so it is looked for first. */
const SCOPES: GPUErrorFilter[] = ["out-of-memory", "validation", "internal"];

export class Submissions {
  readonly #gpu: Gpu;
  /** The chunks of all calls. These promises never reject. */
  readonly #underWay = new Set<Promise<unknown>>();
  #lastVerdict: Promise<unknown> = Promise.resolve();
  #failures = 0;

  constructor(gpu: Gpu) {
    this.#gpu = gpu;
  }

  #slack(demand: Demand, rows: number): number {
    return this.#gpu.budget.leftOver(demand, rows) - this.#gpu.pool.takenBytes;
  }

  /** Gives a promise to wait for, unless the chunk may start now. */
  obstacle(demand: Demand, rows: number): Promise<unknown> | undefined {
    const { size } = this.#underWay;
    const mayStart = size === 0 || (size < CHUNKS_IN_FLIGHT && this.#slack(demand, rows) >= 0);
    return mayStart ? undefined : Promise.race(this.#underWay);
  }

  /** The chunk has been packed. */
  run(demand: Demand, chunk: Chunk): Promise<Outcome> {
    const outcome = this.#run(demand, chunk);
    const leave = (): boolean => this.#underWay.delete(settled);
    const settled: Promise<unknown> = outcome.then(leave, leave);
    this.#underWay.add(settled);
    return outcome;
  }

  /** WebGPU does not say which object is invalid, so none of the objects kept between chunks can be trusted. */
  #fail(): void {
    this.#failures++;
    this.#gpu.release();
  }

  /** Without error scopes, a refused command would pass for a result of zeros. */
  #submit(demand: Demand, chunk: Chunk, afterKernels?: (pass: Pass, written: Destination) => void): Promise<Outcome> {
    const { device } = this.#gpu;
    const failuresBefore = this.#failures;
    for (const scope of SCOPES.toReversed()) device.pushErrorScope(scope);
    const popScopes = () => Promise.all(SCOPES.map(() => device.popErrorScope()));
    const pass = new Pass(this.#gpu, chunk.tables);
    try {
      const destination = (demand.delivery === "inPlace" ? callersBuffers : ownBuffers)(pass, chunk);
      chunk.run.program.encode(pass, chunk.indices.length, destination);
      afterKernels?.(pass, destination);
      pass.submit();
    } catch (error) {
      popScopes().catch(() => {});
      this.#fail();
      throw error;
    } finally {
      pass.release();
      chunk.release();
    }
    const verdict = Promise.all([popScopes(), this.#lastVerdict]).then(([[outOfMemory, ...others]]): Outcome => {
      if (this.#failures !== failuresBefore) return "spoiled";
      const error = outOfMemory ?? others.find(Boolean);
      if (!error) return "done";
      this.#fail();
      if (outOfMemory) return "out-of-memory";
      throw new Error(error.message);
    });
    this.#lastVerdict = verdict.catch(() => {});
    return verdict;
  }

  /** Why a chunk was refused matters more than that its results could not be read. */
  async #await(demand: Demand, chunk: Chunk, verdict: Promise<Outcome>, ready: Promise<unknown>, since: number) {
    const outcome = await this.#gpu.wait(
      Promise.allSettled([verdict, ready]).then(async () => {
        if ((await verdict) === "done") await ready;
        return verdict;
      }),
    );
    if (outcome === "done") this.#gpu.budget.countGoodChunk(demand, chunk.indices.length, performance.now() - since);
    return outcome;
  }

  async #run(demand: Demand, chunk: Chunk): Promise<Outcome> {
    const gpu = this.#gpu;
    gpu.checkAlive();
    gpu.pool.allowSlack(this.#slack(demand, chunk.indices.length));
    if (demand.delivery === "readBack") return this.#readBack(demand, chunk);
    const since = performance.now();
    const copy = (pass: Pass, written: Destination): void => copyToCaller(pass, written, chunk);
    const verdict = this.#submit(demand, chunk, demand.delivery === "copied" ? copy : undefined);
    return this.#await(demand, chunk, verdict, gpu.device.queue.onSubmittedWorkDone(), since);
  }

  async #readBack(demand: Demand, chunk: Chunk): Promise<Outcome> {
    const gpu = this.#gpu;
    const { device } = gpu;
    const since = performance.now();
    const bytes = chunk.planeStart(demand.widths.length);
    let readback!: GPUBuffer;
    let mapped = false;
    try {
      const verdict = this.#submit(demand, chunk, ({ encoder }, { planes }) => {
        readback = gpu.pool.take(gpu.readbacks, bytes / 4);
        for (const [k, width] of demand.widths.entries())
          encoder.copyBufferToBuffer(
            planes[k].buffer,
            0,
            readback,
            chunk.planeStart(k),
            4 * width * chunk.indices.length,
          );
      });
      // A mapping that fails rejects. Outside a scope, Dawn would print its error too.
      device.pushErrorScope("validation");
      const mapping = readback.mapAsync(BUFFER.mapRead, 0, bytes).then(() => {
        mapped = true;
      });
      device.popErrorScope().catch(() => {});
      const outcome = await this.#await(demand, chunk, verdict, mapping, since);
      if (outcome !== "done") return outcome;
      try {
        return (await chunk.deliver(device, readback)) ? "done" : "spoiled";
      } catch (error) {
        // A device that has just been destroyed unmaps its buffers before it tells of its loss.
        await gpu.wait(device.queue.onSubmittedWorkDone());
        throw error;
      }
    } catch (error) {
      gpu.release();
      throw error;
    } finally {
      if (mapped) readback.unmap();
      if (readback) gpu.pool.give(readback);
    }
  }
}
