import type { FloatArray } from "../../base/arrays.js";
import type { Target } from "../backend.js";
import type { Context } from "./context.js";
import { NUMBER_BYTES, type Pointer } from "./heap.js";

/** Doubles are rounded this many at a time, within the first-level cache. */
const NARROWED_AT_ONCE = 2048;

/** Writes a task's results into the targets, each number once. */
export class Output {
  readonly #context: Context;
  readonly #narrowed: Pointer;
  readonly #targets: readonly Target[];
  readonly #outputRows: ArrayLike<number>;

  /** `outputRows` gives each of the task's rows its row in the targets. */
  constructor(context: Context, targets: readonly Target[], outputRows: ArrayLike<number>) {
    this.#context = context;
    this.#narrowed = targets.some(({ array }) => array instanceof Float32Array)
      ? context.scratch.numbers(NARROWED_AT_ONCE / 2)
      : 0;
    this.#targets = targets;
    this.#outputRows = outputRows;
  }

  row(target: number, row: number): FloatArray {
    const { array, width } = this.#targets[target];
    return array.subarray(this.#outputRows[row] * width, (this.#outputRows[row] + 1) * width);
  }

  put(target: number, row: number, values: FloatArray, at: number): void {
    const { array, width } = this.#targets[target];
    const { heap, kernels } = this.#context;
    const start = this.#outputRows[row] * width + at;
    if (array.BYTES_PER_ELEMENT >= values.BYTES_PER_ELEMENT || values.buffer !== heap.numbers.buffer) {
      array.set(values, start);
      return;
    }
    // `set` would round them one by one.
    for (let done = 0; done < values.length; done += NARROWED_AT_ONCE) {
      const count = Math.min(NARROWED_AT_ONCE, values.length - done);
      kernels.narrow(values.byteOffset + done * NUMBER_BYTES, count, this.#narrowed);
      array.set(heap.viewSingles(this.#narrowed, count), start + done);
    }
  }

  /** Writes every row whole, with one copy for each run of consecutive ones. */
  putRows(target: number, values: Float64Array): void {
    const { width } = this.#targets[target];
    const rows = this.#outputRows;
    for (let from = 0, to = 1; from < rows.length; to++) {
      if (to < rows.length && rows[to] === rows[to - 1] + 1) continue;
      this.put(target, from, values.subarray(from * width, to * width), 0);
      from = to;
    }
  }

  /** Writes zeros in a row's numbers [start, stop), except for [from, to). */
  clearAround(
    target: number,
    row: number,
    from: number,
    to: number,
    start = 0,
    stop = this.#targets[target].width,
  ): void {
    const { array, width, zeroed } = this.#targets[target];
    if (zeroed) return;
    const rowStart = this.#outputRows[row] * width;
    array.fill(0, rowStart + start, rowStart + from).fill(0, rowStart + to, rowStart + stop);
  }

  /** Fills part `part` of a row that has `parts` equal ones: `values` from `first` on, and zeros around them. */
  write(target: number, row: number, values: Float64Array, first = 0, part = 0, parts = 1): void {
    const size = this.#targets[target].width / parts;
    const from = part * size + first;
    this.put(target, row, values, from);
    if (values.length < size) this.clearAround(target, row, from, from + values.length, part * size, (part + 1) * size);
  }
}
