/** An engine's backends: which one is in use, why, and what happens when it fails. */

import { platform } from "#platform";
import type { Backend, BackendName, Control, Target } from "../backends/backend.js";
import { CpuBackend } from "../backends/cpu/backend.js";
import type { Job } from "../backends/jobs.js";
import type { WebGpuBackend } from "../backends/webgpu/backend.js";
import { isWorthSharing } from "../backends/webgpu/copy-cost.js";
import { GwsurError, hasCode, messageOf } from "../base/errors.js";
import type { Logger } from "../base/logger.js";
import { dropSpareMemory } from "../base/spare-memory.js";
import type { Selection } from "../contract/layout/selection.js";
import type { Precision } from "../contract/model.js";
import { useCpuFamilies } from "../families/cpu.js";
import { CrossCheck } from "./cross-check.js";
import type { ArrayType, OutputShape } from "./outputs.js";

interface BackendOptions {
  /** "webgpu" takes any adapter or throws; "auto", the default, takes a hardware adapter, else the CPU. */
  backend?: BackendName | "auto";
  /** Throws where the engine would take a software adapter, or fall back to the CPU. */
  requireHardware?: boolean;
  /** A part of the adapter's name, or a power preference. It is an error if there is no such adapter. */
  adapter?: string;
  /** Left out, it is the backend's own. */
  precision?: Precision;
  /** CPU threads; the default is one for each core. */
  threads?: number;
  /** The most MiB to keep on the device. */
  deviceMemory?: number;
  /** A device of the caller's, which the engine uses and never destroys. */
  device?: GPUDevice;
}

export interface EngineInfo {
  readonly backend: BackendName;
  /** Why this backend is in use, in words. */
  readonly reason: string;
  /** Of waveforms and likelihoods. Derivatives are always double. */
  readonly precision: Precision;
  readonly threads: number;
  readonly adapter?: { readonly name: string; readonly software: boolean };
}

export class Runtime {
  cpu!: CpuBackend;
  gpu: WebGpuBackend | undefined;
  readonly #automatic: boolean;
  readonly #requireHardware: boolean;
  readonly #log: Logger;
  readonly #closing = new AbortController();
  readonly #calls = new Set<Promise<unknown>>();
  #cpuPrecision: Precision = "double";
  #reason = "";
  #lostGpu = false;
  #crossCheck: CrossCheck | undefined;

  private constructor(automatic: boolean, requireHardware: boolean, log: Logger) {
    this.#requireHardware = requireHardware;
    this.#log = log;
    this.#automatic = automatic;
  }

  static async create(options: BackendOptions, log: Logger): Promise<Runtime> {
    const { backend = "auto", threads = platform.cores(), requireHardware = false, precision } = options;
    const wantsGpu =
      backend === "webgpu" || (backend === "auto" && (requireHardware || options.adapter || options.device));
    if (precision === "double" && wantsGpu)
      throw new GwsurError(
        "configuration",
        "The setting precision is double, but the other settings ask for WebGPU, which has only single precision.",
      );
    const runtime = new Runtime(backend === "auto", requireHardware, log);
    const onWorkerDeath = (error: Error): void =>
      runtime.#note(`${error.message} The CPU's work continues on the calling thread.`);
    useCpuFamilies();
    runtime.cpu = await CpuBackend.create({
      threads,
      onWorkerDeath: runtime.#automatic ? onWorkerDeath : undefined,
    });
    runtime.#cpuPrecision = precision ?? "double";
    if (backend === "cpu" || precision === "double") {
      runtime.#reason =
        backend === "cpu"
          ? "The CPU backend was requested."
          : "Double precision was requested, which only the CPU has.";
      return runtime;
    }
    try {
      await runtime.#openGpu(options);
    } catch (error) {
      if (!runtime.#automatic || requireHardware || options.adapter) {
        await runtime.close();
        throw error;
      }
      runtime.#reason = messageOf(error);
    }
    return runtime;
  }

  async #openGpu({ device, adapter, deviceMemory }: BackendOptions): Promise<void> {
    const { WebGpuBackend } = await import("../backends/webgpu/backend.js");
    (await import("../families/webgpu.js")).useGpuFamilies();
    const hardwareOnly = this.#requireHardware || (this.#automatic && !adapter);
    this.gpu = await WebGpuBackend.create(this.cpu, { device, adapter, hardwareOnly, deviceMemory });
    const { name, software } = this.gpu.gpu;
    if (software && this.#requireHardware)
      throw new GwsurError("backend-unavailable", `Hardware is required, but ${name} is a software adapter.`);
    if (this.#automatic || this.#requireHardware) this.#crossCheck = new CrossCheck(this.gpu, this.cpu);
    if (device) this.#reason = "The caller gave a WebGPU device.";
    else if (adapter) this.#reason = `The adapter "${adapter}" was requested.`;
    else this.#reason = this.#automatic ? "A hardware WebGPU adapter was found." : "WebGPU was requested.";
    if (device) return;
    const ignored = platform.ignoredGpuChoice?.();
    if (ignored) this.#note(ignored);
    const fallback = platform.openGlFallback?.(name);
    // Whoever takes a software adapter has no speed to lose, and needs no warning.
    if (fallback && software) this.#reason = `${this.#reason} ${fallback}`;
    else if (fallback) this.#note(fallback);
  }

  #note(event: string): void {
    if (this.#reason.includes(event)) return;
    this.#reason = `${this.#reason} ${event}`;
    this.#log.warn(event);
  }

  get backend(): Backend {
    return this.gpu ?? this.cpu;
  }

  get precision(): Precision {
    return this.gpu ? "single" : this.#cpuPrecision;
  }

  get info(): EngineInfo {
    const info = {
      backend: this.backend.name,
      reason: this.#reason,
      precision: this.precision,
      threads: this.cpu.threads,
    };
    return this.gpu ? { ...info, adapter: { name: this.gpu.gpu.name, software: this.gpu.gpu.software } } : info;
  }

  /** After a lost device, a loop that passes its Float32Array results back as `out` keeps working. */
  get arrayTypes(): readonly ArrayType[] {
    if (this.precision === "single") return [Float32Array];
    return this.#lostGpu ? [Float64Array, Float32Array] : [Float64Array];
  }

  /** Whether workers will fill a job's outputs, which they can do only in shared memory. */
  prefersSharedOutputs(job: Job, rows: number, shapes: readonly OutputShape[]): boolean {
    const numbers = shapes.reduce((sum, { width }) => sum + width, 0);
    // Outputs in double precision are finished by the host, or computed there.
    const isCopiedOnly = this.gpu && !("wrt" in job) && !shapes.some((shape) => shape.double);
    return isCopiedOnly ? isWorthSharing(this.cpu.crew, rows, numbers) : this.cpu.mayUseThreads(job, rows, numbers);
  }

  checkOpen(): void {
    this.#closing.signal.throwIfAborted();
  }

  /** Runs a call, which `close` then waits for. */
  async track<T>(call: () => Promise<T>): Promise<T> {
    this.checkOpen();
    const running = call();
    this.#calls.add(running);
    try {
      return await running;
    } finally {
      this.#calls.delete(running);
    }
  }

  async #runOnGpu(
    gpu: WebGpuBackend,
    job: Job,
    selection: Selection,
    targets: readonly Target[],
    control: Control,
  ): Promise<void> {
    const wrong =
      this.#crossCheck &&
      gpu.takes(job, selection, targets) &&
      (await this.#crossCheck.disagreement(job, selection, targets));
    if (wrong)
      throw new GwsurError("backend-unavailable", `The WebGPU adapter ${gpu.gpu.name} gives wrong numbers: ${wrong}.`);
    await gpu.run(job, selection, targets, control);
  }

  /** Lets the CPU take over after the device's error, or throws. A lack of memory may pass, so it keeps the device. */
  async #fallBack(error: unknown): Promise<void> {
    const outOfMemory = hasCode(error, "limit");
    if (!outOfMemory && !hasCode(error, "device-lost") && !hasCode(error, "backend-unavailable")) throw error;
    if (this.#requireHardware)
      throw new GwsurError("backend-unavailable", `Hardware is required. ${messageOf(error)}`, { cause: error });
    const { gpu } = this;
    if (outOfMemory) this.#note(`${messageOf(error)} Such calls run on the CPU.`);
    else if (gpu) {
      this.gpu = undefined;
      this.#lostGpu = true;
      this.#note(`The engine fell back to the CPU. ${messageOf(error)}`);
      await gpu.close();
    }
  }

  async run(job: Job, selection: Selection, targets: readonly Target[], control: Control): Promise<void> {
    const { gpu } = this;
    if (!gpu && targets[0].onDevice)
      throw new GwsurError("device-lost", `The results cannot stay on the device. ${this.#reason}`);
    if (!gpu)
      return this.cpu.run(
        this.precision === "single" ? await this.cpu.inSingles(job) : job,
        selection,
        targets,
        control,
      );
    let reported = 0;
    const onRows = (count: number): void => {
      reported += count;
      control.onRows(count);
    };
    try {
      await this.#runOnGpu(gpu, job, selection, targets, { ...control, onRows });
    } catch (error) {
      if (!this.#automatic || targets[0].onDevice) throw error;
      await this.#fallBack(error);
      // Progress must not count a row twice.
      const onNewRows = (count: number): void => {
        control.onRows(Math.max(0, count - reported));
        reported = Math.max(0, reported - count);
      };
      const written = targets.map((target) => ({ ...target, zeroed: false }));
      await this.cpu.run(job, selection, written, { ...control, onRows: onNewRows });
    }
  }

  /** Calls under way finish first; later ones are refused. */
  async close(): Promise<void> {
    this.#closing.abort(new GwsurError("closed", "The engine is closed."));
    await Promise.allSettled(this.#calls);
    await this.gpu?.close();
    await this.cpu.close();
    dropSpareMemory();
  }
}
