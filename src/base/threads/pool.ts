import { GwsurError, messageOf } from "../errors.js";
import type { WorkerEntry } from "../platform/platform.js";
import { Thread } from "./thread.js";

/** With a second task queued, a worker never waits for the calling thread. */
const TASKS_PER_THREAD = 2;

/** Worker threads, started on first use and replaced when they die. */
export class Pool {
  readonly #size: number;
  readonly #entry: WorkerEntry;
  readonly #setup: unknown;
  readonly #queue: (() => void)[] = [];
  #threads: Thread[] = [];
  #warm = false;

  constructor(size: number, entry: WorkerEntry, setup: unknown) {
    this.#entry = entry;
    this.#size = size;
    this.#setup = setup;
  }

  /** Whether a task would start at once. */
  get warm(): boolean {
    return this.#warm;
  }

  get intact(): boolean {
    return this.#threads.every((thread) => thread.alive);
  }

  start(): void {
    this.#threads = this.#threads.filter((thread) => thread.alive);
    if (this.#threads.length === this.#size) return;
    try {
      while (this.#threads.length < this.#size) this.#threads.push(new Thread(this.#entry, this.#setup));
    } catch (cause) {
      throw new GwsurError("worker-died", `A worker thread did not start: ${messageOf(cause)}.`, { cause });
    }
    Promise.all(this.#threads.map((thread) => thread.started)).then(() => {
      this.#warm = true;
    });
  }

  /** Hands out tasks until `next` has none or one fails, then waits for those under way. */
  async drain(next: (thread: Thread) => Promise<void> | undefined): Promise<void> {
    this.start();
    const threads = [...this.#threads];
    const errors: unknown[] = [];
    const running = new Set<Promise<void>>();
    while (errors.length === 0) {
      const thread = threads.reduce((best, other) => (other.load < best.load ? other : best));
      if (thread.load >= TASKS_PER_THREAD) {
        await new Promise<void>((resolve) => this.#queue.push(resolve));
        continue;
      }
      const task = next(thread)
        ?.catch((error: unknown) => void errors.push(error))
        .finally(() => {
          running.delete(task as Promise<void>);
          for (const wake of this.#queue.splice(0)) wake();
        });
      if (!task) break;
      running.add(task);
    }
    await Promise.all(running);
    if (errors.length > 0) throw errors[0];
  }

  async stop(): Promise<void> {
    this.#warm = false;
    await Promise.all(this.#threads.splice(0).map((thread) => thread.stop()));
  }
}
