import type { FloatArray } from "../base/arrays.js";
import type { Selection } from "../contract/layout/selection.js";
import type { Job } from "./jobs.js";

export type BackendName = "cpu" | "webgpu";

/** Where one output of a job goes: `width` numbers for each row. */
export interface Target {
  readonly array: FloatArray;
  readonly width: number;
  /** The array is new, so zeros need not be written. */
  readonly zeroed: boolean;
  /** If given, the rows go here, and `array` is empty. */
  readonly onDevice?: DeviceRows;
}

export interface DeviceRows {
  readonly device: GPUDevice;
  readonly buffer: GPUBuffer;
  readonly firstRow: number;
}

export interface Control {
  readonly signal?: AbortSignal;
  /** Called with the number of rows that have just been finished. */
  onRows(count: number): void;
}

export interface Backend {
  readonly name: BackendName;
  /** When the promise settles, nothing more is written to the targets. */
  run(job: Job, selection: Selection, targets: readonly Target[], control: Control): Promise<void>;
  close(): Promise<void>;
}
