import { staticSlotOf } from "../../contract/layout/memory.js";
import type { Heap } from "./heap.js";
import type { FormModule } from "./kernels.js";

/** The closed forms' modules of one build, which take turns in one place in memory. A task uses only one of them. */
export class FormSlot<K> {
  readonly #heap: Heap;
  readonly #start: number;
  readonly #end: number;
  /** `data` is what the slot held once the module had started. */
  readonly #known = new Map<string, { kernels: K; data: Float64Array }>();
  #present: string | undefined;

  constructor(heap: Heap, build: "form" | "formTangents") {
    const { start, end } = staticSlotOf(build);
    this.#heap = heap;
    this.#start = start;
    this.#end = end;
  }

  kernelsOf({ form, module }: FormModule): K {
    const heap = this.#heap;
    let known = this.#known.get(form);
    if (!known) {
      // A module takes it that memory starts as zeros.
      heap.clear(this.#start, this.#end - this.#start);
      const { exports } = new WebAssembly.Instance(module, { env: { memory: heap.memory } });
      const numbers = Math.ceil(((exports.dataEnd as WebAssembly.Global).value - this.#start) / 8);
      known = { kernels: exports as K, data: heap.view(this.#start, numbers).slice() };
      this.#known.set(form, known);
    } else if (this.#present !== form) heap.write(known.data, this.#start);
    this.#present = form;
    return known.kernels;
  }
}
