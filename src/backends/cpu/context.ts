import { Cache } from "../../base/cache.js";
import type { KeyedArray } from "../../base/keyed.js";
import { Row, type Rows, type RowView, rowAt } from "../../contract/layout/row.js";
import { FormSlot } from "./form-slot.js";
import { Arena, Heap, type HeapShare, NUMBER_BYTES, type Pointer, REAL_BYTES } from "./heap.js";
import type { FormKernels, FormModule, FormTangentKernels, Kernels, SingleKernels, TangentKernels } from "./kernels.js";

const CACHE_BYTES = 96 * 2 ** 20;

export interface ContextSetup {
  readonly module: WebAssembly.Module;
  readonly share?: HeapShare;
}

/** One thread's kernels and memory. */
export class Context {
  readonly heap: Heap;
  readonly kernels: Kernels;
  /** Freed after each task. */
  readonly scratch: Arena;
  readonly #cache = new Cache(CACHE_BYTES);
  readonly #builds = new Map<"tangents" | "singles", unknown>();
  readonly #forms: FormSlot<FormKernels>;
  readonly #formTangents: FormSlot<FormTangentKernels>;

  constructor({ module, share }: ContextSetup) {
    this.heap = new Heap(share);
    this.scratch = new Arena(this.heap);
    this.kernels = this.#instantiate(module);
    this.#forms = new FormSlot(this.heap, "form");
    this.#formTangents = new FormSlot(this.heap, "formTangents");
  }

  formKernels(module: FormModule): FormKernels {
    return this.#forms.kernelsOf(module);
  }

  formTangentKernels(module: FormModule): FormTangentKernels {
    return this.#formTangents.kernelsOf(module);
  }

  tangentKernels(module: WebAssembly.Module): TangentKernels {
    return this.#build("tangents", module);
  }

  singleKernels(module: WebAssembly.Module): SingleKernels {
    return this.#build("singles", module);
  }

  #build<K>(name: "tangents" | "singles", module: WebAssembly.Module): K {
    if (!this.#builds.has(name)) this.#builds.set(name, this.#instantiate(module));
    return this.#builds.get(name) as K;
  }

  #instantiate<K>(module: WebAssembly.Module): K {
    return new WebAssembly.Instance(module, { env: { memory: this.heap.memory } }).exports as K;
  }

  /** Builds something in Wasm memory that later tasks can use again. */
  resident<T>(key: string, build: (arena: Arena) => T): T {
    return this.#cache.get(key, () => {
      const arena = new Arena(this.heap);
      try {
        return { value: build(arena), bytes: arena.bytes, release: () => arena.release() };
      } catch (error) {
        arena.release();
        throw error;
      }
    });
  }

  residentArray(array: KeyedArray | undefined): Pointer {
    return array ? this.resident(array.key, (arena) => arena.copy(array.values)) : 0;
  }

  endTask(): void {
    this.scratch.release();
    this.#cache.trim();
  }
}

/** A task's rows: on the host for reading, and copied into Wasm memory for the kernels. */
export class Batch {
  readonly count: number;
  readonly #rows: Rows;
  readonly #base: Pointer;

  constructor(context: Context, rows: Rows) {
    this.count = rows.count;
    this.#rows = rows;
    this.#base = context.scratch.copy(rows.data);
  }

  get stride(): number {
    return this.#rows.stride;
  }

  row(index: number): RowView {
    return rowAt(this.#rows, index);
  }

  /** The last `count` numbers of a row, which the call has added after the model's. */
  tail(index: number, count: number): Float64Array {
    return this.#rows.data.subarray((index + 1) * this.stride - count, (index + 1) * this.stride);
  }

  pointer(index: number): Pointer {
    return this.#base + index * this.stride * NUMBER_BYTES;
  }

  /** Row `first` and the next, which go into the two lanes of a vector. If there is no next row, `first` fills both. */
  pair(first: number): [Pointer, Pointer] {
    return [this.pointer(first), this.pointer(Math.min(first + 1, this.count - 1))];
  }

  /** The most samples that any row has. */
  longest(): number {
    let longest = 0;
    for (let i = 0; i < this.count; i++) longest = Math.max(longest, this.row(i).end - this.row(i).first);
    return longest;
  }
}

export function laneRow(lanes: Pointer, vector: number): Pointer {
  return lanes + vector * Row.size * REAL_BYTES;
}
