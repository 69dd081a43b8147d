/** Shares work among the workers, or does it on the calling thread where that is faster. */
import { platform } from "#platform";
import { CAN_SHARE_MEMORY, roundUp } from "../arrays.js";
import { hasCode } from "../errors.js";
import type { WorkerEntry } from "../platform/platform.js";
import { Pool } from "./pool.js";
import type { Task } from "./tasks.js";

/** For less work than this, in microseconds, the messages to threads cost more time than the threads save. */
const WORTH_THREADS = 1200;
/** While the threads start, the calling thread works, in parts of this length. */
const PART_WHILE_STARTING = 4000;
/** The longest part bounds the delay of an abort; the shortest keeps messages cheap. */
const LONGEST_PART = 30_000;
const SHORTEST_PART = 500;

export interface CrewOptions<Scope> {
  readonly threads: number;
  readonly entry: WorkerEntry;
  /** What each worker opens its scope from. */
  readonly setup: unknown;
  /** Opens the calling thread's scope, when a part first runs there. */
  openHere(): Scope | Promise<Scope>;
  /** If given, a dead worker's parts are finished on the calling thread, and this is told. Otherwise the work fails. */
  onWorkerDeath?(error: Error): void;
  /** Whether the calling thread has more memory than a worker, and so may manage a part that was beyond one's limit. */
  readonly isRoomierHere?: boolean;
}

/** Items 0 to `total`, which are cut into parts. */
export interface Work<Scope, Common extends object, Part, Result> {
  readonly task: Task<Scope, Common, Part, Result>;
  readonly common: Common;
  readonly total: number;
  /** Rough microseconds an item. */
  readonly cost: number;
  /** Parts start at multiples of this. */
  readonly grain?: number;
  /** In microseconds. Longer parts take fewer messages, where other work keeps the other threads busy. */
  readonly shortestPart?: number;
  /** The most in one part, which the grain rounds up. */
  readonly mostItems?: number;
  /** Left out, the cost decides. With one thread, all runs here. */
  readonly where?: "here" | "workers";
  /** Gives each thread one part, for the fewest messages. Otherwise parts shrink, so that the threads finish together. */
  readonly isEven?: boolean;
  readonly signal?: AbortSignal;
  /** A worker reaches only shared memory. */
  partOf(from: number, to: number, isOnWorker: boolean): Part;
  /** The part's buffers that go to a worker without a copy. */
  moved?(part: Part): ArrayBuffer[];
  /** Parts end in any order. */
  done?(result: Result, part: Part, from: number, to: number): void;
}

type Span = readonly [from: number, to: number];

export class Crew<Scope> {
  readonly #options: CrewOptions<Scope>;
  #threads: number;
  #pool: Pool | undefined;
  #here: Scope | Promise<Scope> | undefined;

  constructor(options: CrewOptions<Scope>) {
    this.#options = options;
    this.#threads = CAN_SHARE_MEMORY ? options.threads : 1;
    if (this.#threads > 1) this.#pool = new Pool(this.#threads, options.entry, options.setup);
  }

  get threads(): number {
    return this.#threads;
  }

  /** Whether work of this size can go to the workers. `cost` is in microseconds an item. */
  mayShare(total: number, cost: number): boolean {
    return this.#threads > 1 && total > 1 && total * cost > WORTH_THREADS;
  }

  /** When the promise settles, no part is under way. */
  async share<Common extends object, Part, Result>(work: Work<Scope, Common, Part, Result>): Promise<void> {
    const pool = this.#pool;
    const isShared = work.where ? work.where === "workers" : this.mayShare(work.total, work.cost);
    if (!pool || !isShared) return this.#runHere(work, [0, work.total]);
    // A part that is under way, or has failed, stays in this set.
    const begun = new Set<Span>();
    let next = 0;
    const take = (microseconds: number): Span => {
      const span = [next, Math.min(work.total, next + itemsIn(microseconds, work))] as const;
      begun.add(span);
      next = span[1];
      return span;
    };
    try {
      pool.start();
      // A loop of small calls would otherwise never hear that the workers have started.
      if (!pool.warm) await platform.yieldToEvents();
      // A part that is long already is not worth the delay of the others.
      while (!pool.warm && next < work.total && work.cost < LONGEST_PART) {
        const span = take(PART_WHILE_STARTING);
        await this.#runHere(work, span);
        begun.delete(span);
        await platform.yieldToEvents();
      }
      const evenShare = ((work.total - next) * work.cost) / this.#threads;
      await pool.drain((thread) => {
        if (next === work.total || work.signal?.aborted) return undefined;
        const share = work.isEven ? evenShare : ((work.total - next) * work.cost) / (2 * this.#threads);
        const span = take(Math.min(Math.max(share, work.shortestPart ?? SHORTEST_PART), LONGEST_PART));
        return (async () => {
          const part = work.partOf(...span, true);
          const result = await thread.run(work.task.name, work.common, part, work.moved?.(part));
          begun.delete(span);
          work.done?.(result as Result, part, ...span);
        })();
      });
      work.signal?.throwIfAborted();
    } catch (error) {
      await this.#takeOver(pool, error);
      for (const span of [...begun, [next, work.total] as const]) await this.#runHere(work, span);
    }
  }

  /** Throws the error again, unless the calling thread may finish the work. */
  async #takeOver(pool: Pool, error: unknown): Promise<void> {
    const { isRoomierHere, onWorkerDeath } = this.#options;
    const cramped = isRoomierHere && hasCode(error, "limit");
    if (!cramped && !(onWorkerDeath && hasCode(error, "worker-died"))) throw error;
    if (cramped && pool.intact) return;
    this.#pool = undefined;
    this.#threads = 1;
    onWorkerDeath?.(error as Error);
    await pool.stop();
  }

  async #runHere<Common extends object, Part, Result>(
    work: Work<Scope, Common, Part, Result>,
    [first, end]: Span,
  ): Promise<void> {
    const size = itemsIn(LONGEST_PART, work);
    for (let from = first; from < end; from += size) {
      if (from > first) await platform.yieldToEvents();
      work.signal?.throwIfAborted();
      this.#here ??= this.#options.openHere();
      const scope = this.#here instanceof Promise ? await this.#here : this.#here;
      const to = Math.min(end, from + size);
      const part = work.partOf(from, to, false);
      const running = work.task.run(scope, work.common, part);
      const result = running instanceof Promise ? await running : running;
      work.done?.(result, part, from, to);
    }
  }

  async close(): Promise<void> {
    this.#here = undefined;
    await this.#pool?.stop();
  }
}

function itemsIn(microseconds: number, work: { cost: number; grain?: number; mostItems?: number }): number {
  const { cost, grain = 1, mostItems = Number.POSITIVE_INFINITY } = work;
  return roundUp(Math.max(1, Math.ceil(Math.min(microseconds / cost, mostItems) - 1e-9)), grain);
}
