import { platform } from "#platform";
import { GwsurError, messageOf } from "../../base/errors.js";
import type { Selection } from "../../contract/layout/selection.js";
import type { Backend, Control, Target } from "../backend.js";
import type { CpuBackend } from "../cpu/backend.js";
import type { Job } from "../jobs.js";
import { CHUNKS_IN_FLIGHT, type Demand } from "./budget.js";
import { Chunk, type Run } from "./chunk.js";
import { deliveryOf, rowsInOneBinding } from "./destinations.js";
import { familyOf } from "./family.js";
import { Gpu } from "./gpu.js";
import { programFor } from "./jobs.js";
import { type Outcome, Submissions } from "./submissions.js";

/** Even a chunk of one row is tried again, since the device's first refusal frees all that the engine had kept. */
const MOST_REFUSALS_OF_ONE_ROW = 2;

export interface DeviceChoice {
  /** If given, no adapter is looked for. */
  readonly device?: GPUDevice;
  readonly hardwareOnly: boolean;
  readonly adapter?: string;
  /** The setting, in MiB. It holds for a caller's device too. */
  readonly deviceMemory?: number;
}

/** A device with the adapter's largest buffers and tables. */
export function deviceOf(adapter: GPUAdapter): Promise<GPUDevice> {
  const { maxBufferSize, maxStorageBufferBindingSize, maxTextureDimension2D } = adapter.limits;
  return adapter.requestDevice({
    requiredLimits: { maxBufferSize, maxStorageBufferBindingSize, maxTextureDimension2D },
    requiredFeatures: adapter.features.has("timestamp-query") ? ["timestamp-query"] : [],
  });
}

export class WebGpuBackend implements Backend {
  readonly name = "webgpu";
  readonly gpu: Gpu;
  readonly #ownsDevice: boolean;
  readonly #cpu: CpuBackend;
  readonly #submissions: Submissions;

  /** `cpu` takes the jobs that need double precision, and single rows that are too long for the device. */
  static async create(cpu: CpuBackend, choice: DeviceChoice): Promise<WebGpuBackend> {
    try {
      const device = choice.device ?? (await deviceOf(await platform.findAdapter(choice.hardwareOnly, choice.adapter)));
      return new WebGpuBackend(cpu, new Gpu(device, choice.deviceMemory), !choice.device);
    } catch (cause) {
      throw new GwsurError("backend-unavailable", `WebGPU is not available: ${messageOf(cause)}.`, { cause });
    }
  }

  private constructor(cpu: CpuBackend, gpu: Gpu, ownsDevice: boolean) {
    this.#cpu = cpu;
    this.gpu = gpu;
    this.#submissions = new Submissions(gpu);
    this.#ownsDevice = ownsDevice;
  }

  /** Undefined for a job that is handed to the CPU. */
  #plan(given: Job, selection: Selection, targets: readonly Target[]): { run: Run; demand: Demand } | undefined {
    if (selection.needsDoubles) return undefined;
    const tables = "tables" in given ? familyOf(given.tables).forDevice?.(given.tables) : undefined;
    const job = tables ? { ...given, tables } : given;
    const program = programFor(job, selection.extent, selection.rows.stride);
    if (!program) return undefined;
    const { footprint, widths, flop } = program;
    const delivery = deliveryOf(targets);
    const kind = `${job.kind} ${delivery} ${"tables" in job ? job.tables.key : ""}`;
    const demand = { footprint, widths, flop, delivery, kind };
    if (this.gpu.budget.rowsPerChunk(demand) === 0) return undefined;
    return { run: { crew: this.#cpu.crew, job, program, selection, targets }, demand };
  }

  /** Whether the job runs on the device, and is not handed to the CPU. */
  takes(job: Job, selection: Selection, targets: readonly Target[]): boolean {
    return this.#plan(job, selection, targets) !== undefined;
  }

  async run(job: Job, selection: Selection, targets: readonly Target[], control: Control): Promise<void> {
    const planned = this.#plan(job, selection, targets);
    if (planned) return this.#runInChunks(planned.run, planned.demand, control);
    if (targets[0].onDevice)
      throw new GwsurError("limit", "One row of this call is too large for the device, or needs double precision.");
    return this.#cpu.run(job, selection, targets, control);
  }

  /** Packs a chunk, and sends it as soon as the device has room. */
  async #send(chunk: Chunk, demand: Demand, stop: () => void): Promise<Outcome> {
    const rows = chunk.indices.length;
    try {
      await chunk.pack();
      for (let wait = this.#submissions.obstacle(demand, rows); wait; wait = this.#submissions.obstacle(demand, rows))
        await wait;
      stop();
      // The budget may have shrunk meanwhile.
      if (rows > this.gpu.budget.rowsPerChunk(demand)) return "spoiled";
      return await this.#submissions.run(demand, chunk);
    } finally {
      chunk.release();
    }
  }

  async #runInChunks(run: Run, demand: Demand, control: Control): Promise<void> {
    const { budget, maxBufferBytes, name } = this.gpu;
    // The next rows are at the end, where those of a refused chunk go back.
    const waiting = run.selection.indices.length > 0 ? [run.selection.indices] : [];
    const takeChunk = (): Chunk => {
      const next = waiting.pop() as Int32Array;
      const rows = next.subarray(0, budget.nextChunk(demand, next.length));
      const size =
        demand.delivery === "inPlace" ? rowsInOneBinding(rows, demand.widths[0], maxBufferBytes) : rows.length;
      if (size < next.length) waiting.push(next.subarray(size));
      return new Chunk(run, next.subarray(0, size));
    };
    const errors: unknown[] = [];
    const stop = (): void => {
      if (errors.length > 0) throw errors[0];
      control.signal?.throwIfAborted();
    };
    let refusals = 0;
    const runChunk = async (chunk: Chunk): Promise<void> => {
      const rows = chunk.indices.length;
      const outcome = await this.#send(chunk, demand, stop);
      if (outcome === "done") {
        refusals = 0;
        return control.onRows(rows);
      }
      waiting.push(chunk.indices);
      if (outcome === "spoiled") return;
      budget.halve(demand, rows);
      if (rows > 1 || ++refusals < MOST_REFUSALS_OF_ONE_ROW) return;
      budget.restore();
      throw new GwsurError("limit", `The WebGPU device, ${name}, has no memory for even one row of this call.`);
    };
    // One more chunk than the device can take is packed already, so that the device never waits for it.
    const underWay: Promise<unknown>[] = [];
    while (underWay.length > 0 || (waiting.length > 0 && errors.length === 0)) {
      if (waiting.length === 0 || errors.length > 0 || underWay.length > CHUNKS_IN_FLIGHT) await underWay.shift();
      else underWay.push(runChunk(takeChunk()).catch((error: unknown) => errors.push(error)));
    }
    if (errors.length > 0) throw errors[0];
  }

  async close(): Promise<void> {
    this.gpu.release();
    if (this.#ownsDevice) this.gpu.device.destroy();
  }
}
