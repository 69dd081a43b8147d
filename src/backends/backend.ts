import type { FloatArray } from "../base/arrays.js";
import type { KeyedArray } from "../base/keyed.js";
import type { Rows } from "../layout/row.js";
import type { Tables } from "../models/definition.js";
import type { Mode } from "../parameters/modes.js";

export type BackendName = "cpu" | "webgpu";

/** How a model is sampled in time. Each Row says where its own samples lie. */
export interface TimeSampling<T extends Tables = Tables> {
  readonly tables: T;
  /** The chosen co-orbital modes, with m >= 0. */
  readonly modes: readonly Mode[];
  readonly length: number;
  readonly times?: KeyedArray;
}

/** Finds each row's reference times, in f64 on every backend. `ownStep` is the step of LAL's own grid, or 0. */
export interface PlanJob<T extends Tables = Tables> {
  readonly kind: "plan";
  readonly tables: T;
  readonly ownStep: number;
}

/** Fills plus and cross: [row][sample]. */
export interface StrainJob extends TimeSampling {
  readonly kind: "strain";
}

/** Fills data: [row][listed mode][sample][2]. */
export interface ModesJob<T extends Tables = Tables> extends TimeSampling<T> {
  readonly kind: "modes";
  readonly listed: readonly Mode[];
}

/** Fills quaternion, orbitalPhase, spin1 and spin2, with the heavier body first. */
export interface DynamicsJob {
  readonly kind: "dynamics";
  readonly tables: Tables;
}

/** What to compute for each row: plain data, so that it can go to a worker thread. */
export type Job = PlanJob | StrainJob | ModesJob | DynamicsJob;

/** Where one output of a job goes: `width` numbers for each row. */
export interface Target {
  readonly array: FloatArray;
  readonly width: number;
  /** The array is new, so zeros need not be written. */
  readonly zeroed: boolean;
}

export interface Control {
  readonly signal?: AbortSignal;
  /** Called with the number of rows that have just been finished. */
  onRows(count: number): void;
}

export interface Backend {
  readonly name: BackendName;
  /** Computes the rows without a fault. When the promise settles, nothing more is written to the targets. */
  run(job: Job, rows: Rows, targets: readonly Target[], control: Control): Promise<void>;
  close(): Promise<void>;
}
