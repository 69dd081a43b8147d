import { platform } from "#platform";
import { GwsurError } from "../errors.js";
import type { WorkerEntry, WorkerHandle } from "../platform/platform.js";
import type { WorkerReply, WorkerRequest } from "./tasks.js";

interface Waiting {
  resolve(result: unknown): void;
  reject(error: Error): void;
}

/** The calling thread's handle on one worker. */
export class Thread {
  /** Resolves when the worker can take tasks without delay, and never rejects. */
  readonly started: Promise<unknown>;
  readonly #worker: WorkerHandle;
  readonly #waiting: Waiting[] = [];
  /** By task: the common fields that the worker has. */
  readonly #lastCommon = new Map<string, Readonly<Record<string, unknown>>>();
  #tasks = 0;
  #death: GwsurError | undefined;

  constructor(entry: WorkerEntry, setup: unknown) {
    this.#worker = platform.startWorker(entry, {
      onMessage: (message) => {
        const { result, error } = message as WorkerReply;
        const waiting = this.#waiting.shift();
        if (error) waiting?.reject(new GwsurError(error.code ?? "worker-died", error.message));
        else waiting?.resolve(result);
      },
      onDeath: (reason) => this.#die(new GwsurError("worker-died", `A worker thread died: ${reason}.`)),
    });
    this.started = this.#request({ setup }).catch((error: GwsurError) => this.#die(error));
  }

  get alive(): boolean {
    return !this.#death;
  }

  /** Tasks sent and not yet finished. */
  get load(): number {
    return this.#tasks;
  }

  #die(error: GwsurError): void {
    this.#death ??= error;
    for (const { reject } of this.#waiting.splice(0)) reject(this.#death);
  }

  #request(request: WorkerRequest, moved?: ArrayBuffer[]): Promise<unknown> {
    return new Promise((resolve, reject) => {
      if (this.#death) throw this.#death;
      this.#worker.post(request, moved);
      this.#waiting.push({ resolve, reject });
    });
  }

  /** The buffers in `moved` go to the worker without a copy, and are empty here afterwards. */
  async run(task: string, common: object, part: unknown, moved?: ArrayBuffer[]): Promise<unknown> {
    const last = this.#lastCommon.get(task) ?? {};
    const changed = Object.entries(common).filter(([name, value]) => !(name in last) || last[name] !== value);
    this.#lastCommon.set(task, common as Record<string, unknown>);
    if (this.#tasks++ === 0) this.#worker.setBusy(true);
    try {
      return await this.#request(
        { task, names: Object.keys(common), changed: Object.fromEntries(changed), part },
        moved,
      );
    } catch (error) {
      this.#lastCommon.delete(task);
      throw error;
    } finally {
      if (--this.#tasks === 0 && this.alive) this.#worker.setBusy(false);
    }
  }

  async stop(): Promise<void> {
    this.#death ??= new GwsurError("closed", "The engine was closed.");
    await this.#worker.stop();
    this.#die(this.#death);
  }
}
