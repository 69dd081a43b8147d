import { isShared, reportSharedBytes } from "../../base/arrays.js";
import type { Task } from "../../base/threads/tasks.js";
import { type Rows, viewRows } from "../../contract/layout/row.js";
import type { Target } from "../backend.js";
import type { Job } from "../jobs.js";
import type { Context } from "./context.js";
import { runTask } from "./jobs.js";
import { Output } from "./output.js";

export interface ComputePart {
  readonly rows: Rows;
  /** Which of the rows to compute. */
  readonly indices: Int32Array;
  readonly targets: readonly Target[];
  /** Each one's row in the targets. */
  readonly outputRows: Int32Array;
}

/** Lets this thread's collector know of new shared arrays that it has filled. */
export function reportFilled(targets: readonly Target[], rows: number): void {
  for (const { array, width, zeroed } of targets) {
    if (zeroed && isShared(array)) reportSharedBytes(rows * width * array.BYTES_PER_ELEMENT);
  }
}

/** Runs a job's kernels on some rows. */
export const compute: Task<Context, Job, ComputePart, void> = {
  name: "compute",
  run(context, job, { rows, indices, targets, outputRows }) {
    runTask(context, job, viewRows(rows, indices), new Output(context, targets, outputRows));
    reportFilled(targets, indices.length);
  },
};
