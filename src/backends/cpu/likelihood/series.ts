/** The overlap over a window of times, from its terms at each frequency; see src/base/math/marginal/time-window.ts. */
import { rootTable } from "../../../base/math/fft.js";
import { elementOf, SPREAD, type TimeWindow } from "../../../base/math/marginal/time-window.js";
import type { Context } from "../context.js";
import { Fft } from "../fft.js";
import { type Pointer, REAL_BYTES } from "../heap.js";

export class OverlapSeries {
  /** One complex term for each frequency. They are zero at first, and again after each `transform`. */
  readonly terms: Pointer;
  readonly #context: Context;
  readonly #window: TimeWindow;
  readonly #fft: Fft;
  readonly #cells: Pointer;
  readonly #samples: Pointer;
  readonly #tables: Record<"firstCells" | "weights" | "roots" | "factors", Pointer>;

  constructor(context: Context, key: string, window: TimeWindow) {
    const { firstCells, length, samples } = window;
    this.#context = context;
    this.#window = window;
    this.#fft = new Fft(context, length / 2);
    this.#tables = context.resident(key, (arena) => ({
      firstCells: arena.copy(firstCells),
      weights: arena.copy(window.weights),
      roots: arena.copy(rootTable(length / 2, (k) => k / length)),
      // The samples come in pairs, and their number is odd.
      factors: arena.copy(Float64Array.from([...window.factors, 0, 0])),
    }));
    this.terms = context.scratch.reals(firstCells.length + 1);
    this.#cells = context.scratch.reals(length);
    this.#samples = context.scratch.reals(samples + 1);
    context.heap.clear(this.terms, (firstCells.length + 1) * REAL_BYTES);
    context.heap.clear(this.#cells, length * REAL_BYTES);
  }

  /** What the last `transform` gave. */
  get values(): Float64Array {
    return this.#context.heap.view(this.#samples, 2 * this.#window.samples);
  }

  /** Fills `values` from the terms of frequencies [from, to). */
  transform(from: number, to: number): Float64Array {
    const { kernels } = this.#context;
    const { firstCells, weights, roots, factors } = this.#tables;
    const { length, samples } = this.#window;
    kernels.spreadTerms(this.terms, firstCells, weights, from, to, this.#cells);
    kernels.foldCells(this.#cells, length / 2, roots, this.#fft.input);
    const result = this.#fft.run();
    // The samples before the middle of the window come from the transform's end.
    const earlyPairs = (samples - 1) / 4;
    const earlyBytes = 2 * earlyPairs * REAL_BYTES;
    kernels.unfoldSamples(result + length * REAL_BYTES - earlyBytes, earlyPairs, factors, this.#samples);
    kernels.unfoldSamples(result, earlyPairs + 1, factors + earlyBytes, this.#samples + earlyBytes);
    return this.values;
  }
}

/** The transpose, for gradients: from a complex weight on each sample, to the weight that this puts on each term. */
export class TransposedSeries {
  readonly #context: Context;
  readonly #window: TimeWindow;
  readonly #fft: Fft;

  constructor(context: Context, window: TimeWindow) {
    this.#context = context;
    this.#window = window;
    this.#fft = new Fft(context, window.length);
  }

  apply(onSamples: Float64Array, from: number, to: number, onTerms: Float64Array): void {
    const { heap } = this.#context;
    const fft = this.#fft;
    const { factors, samples, length, firstCells, weights } = this.#window;
    const input = heap.view(fft.input, 4 * length).fill(0);
    for (let j = 0; j < samples; j++) {
      const at = 4 * elementOf(this.#window, j);
      const re = onSamples[2 * j];
      const im = onSamples[2 * j + 1];
      input[at] = re * factors[2 * j] - im * factors[2 * j + 1];
      input[at + 2] = re * factors[2 * j + 1] + im * factors[2 * j];
    }
    const cells = heap.view(fft.run(), 4 * length);
    for (let k = from; k < to; k++) {
      let re = 0;
      let im = 0;
      for (let i = 0, at = 4 * firstCells[k]; i < SPREAD; i++, at += 4) {
        re += weights[SPREAD * k + i] * cells[at];
        im += weights[SPREAD * k + i] * cells[at + 2];
      }
      onTerms[2 * k] = re;
      onTerms[2 * k + 1] = im;
    }
  }
}
