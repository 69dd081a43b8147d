import type { FloatArray } from "../../base/arrays.js";
import type { Target } from "../backend.js";

/** Writes a task's results into the targets, each number once. */
export class Output {
  readonly #targets: readonly Target[];
  readonly #slots: ArrayLike<number>;

  /** `slots` gives each of the task's rows its row in the targets. */
  constructor(targets: readonly Target[], slots: ArrayLike<number>) {
    this.#targets = targets;
    this.#slots = slots;
  }

  row(target: number, row: number): FloatArray {
    const { array, width } = this.#targets[target];
    return array.subarray(this.#slots[row] * width, (this.#slots[row] + 1) * width);
  }

  /** Fills part `part` of a row that has `parts` equal ones: `values` from `first` on, and zeros around them. */
  write(target: number, row: number, values: Float64Array, first = 0, part = 0, parts = 1): void {
    const { array, width, zeroed } = this.#targets[target];
    const start = this.#slots[row] * width + (part * width) / parts;
    array.set(values, start + first);
    if (zeroed) return;
    // Only a byte fill becomes a memset.
    const size = array.BYTES_PER_ELEMENT;
    const bytes = new Uint8Array(array.buffer, array.byteOffset + start * size, (width / parts) * size);
    bytes.fill(0, 0, first * size).fill(0, (first + values.length) * size);
  }
}
