/** Calls the kernels that take a row from its weights to data pieces, and from those to modes or polarizations. */
import type { Context } from "../../backends/cpu/context.js";
import { NUMBER_BYTES, type Pointer, REAL_BYTES } from "../../backends/cpu/heap.js";
import { polarizationProjection } from "../../base/math/wigner.js";
import { encode, type ViewOf } from "../../contract/layout/record.js";
import type { RowView } from "../../contract/layout/row.js";
import { type Mode, sameMode } from "../../contract/parameters/modes.js";
import { HYBRID, HybridCursor, HybridMode, HybridSelection } from "./layout.js";
import { modeProjection, phaseOffsetOf } from "./projection.js";
import { type HybridTables, pairCount, startKnotOn } from "./tables.js";

type Cursor = ViewOf<typeof HybridCursor>;

/** At most a tile of one row's samples. */
export interface Samples {
  readonly row: RowView;
  readonly times: Pointer;
  readonly count: number;
}

/** Calls `use` with each tile of a row's samples, and the byte offset of its first in a series. */
export function forEachTile(row: RowView, times: Pointer, use: (samples: Samples, offset: number) => void): void {
  const total = row.end - row.first;
  for (let from = 0; from < total; from += HYBRID.tileSamples) {
    const count = Math.min(HYBRID.tileSamples, total - from);
    use({ row, times: times + from * NUMBER_BYTES, count }, from * REAL_BYTES);
  }
}

/** Samples some modes. The (2,2) mode is always among them, for its phase, but adds nothing to a sum unless it is chosen. */
export class Sampler {
  readonly #context: Context;
  readonly #tables: HybridTables;
  readonly #modes: readonly Mode[];
  readonly #isMode22Chosen: boolean;
  readonly #selection: Pointer;
  readonly #cursor: Pointer;
  readonly #projection: Pointer;
  /** For the polarizations, and for their derivatives by the inclination. */
  readonly #polarizations: ReturnType<typeof polarizationProjection>[] = [];

  constructor(context: Context, model: Pointer, tables: HybridTables, chosen: readonly Mode[]) {
    const { scratch } = context;
    const isChosen = (mode: Mode): boolean => chosen.some((other) => sameMode(mode, other));
    const bases = tables.modes.filter(({ mode }, i) => i === 0 || isChosen(mode));
    const records = bases.flatMap((basis) => [
      ...encode(HybridMode, { firstPair: basis.firstPair, pairCount: pairCount(basis), m: basis.mode[1] }),
    ]);
    const modes = scratch.copy(Float64Array.from(records));
    this.#context = context;
    this.#tables = tables;
    this.#modes = bases.map(({ mode }) => mode);
    this.#isMode22Chosen = isChosen(bases[0].mode);
    this.#selection = scratch.copy(encode(HybridSelection, { modelAddress: model, modes, modeCount: bases.length }));
    this.#cursor = scratch.numbers(HybridCursor.size);
    this.#projection = scratch.reals(bases.length);
  }

  /** Room for a tile of data pieces; kernels/hybrid/pieces.ts gives its layout. */
  newTile(): Pointer {
    return this.#context.scratch.reals(HYBRID.tileSamples * (this.#modes.length + 1));
  }

  clear(tile: Pointer): void {
    this.#context.heap.clear(tile, HYBRID.tileSamples * (this.#modes.length + 1) * REAL_BYTES);
  }

  #cursorView(): Cursor {
    return HybridCursor.view(this.#context.heap.view(this.#cursor, HybridCursor.size));
  }

  #project(scale: number, fill: (factors: Float64Array) => void): void {
    const factors = this.#context.heap.view(this.#projection, 2 * this.#modes.length);
    fill(factors);
    for (let i = 0; i < factors.length; i++) factors[i] *= i < 2 && !this.#isMode22Chosen ? 0 : scale;
  }

  /** Makes `sum` give the polarizations, or their derivatives by the inclination. */
  projectOnObserver(row: RowView, byInclination = false): void {
    const kind = Number(byInclination);
    this.#polarizations[kind] ??= polarizationProjection(this.#modes, byInclination);
    this.#project(row.strainScale, (factors) => this.#polarizations[kind](row.inclination, factors));
  }

  /** Makes `sum` give one mode: the only one that was chosen, or its negative m. */
  projectOnMode(row: RowView, mode: Mode): void {
    this.#project(row.strainScale, (factors) => factors.set(modeProjection(mode), factors.length - 2));
  }

  /** Fills a tile with the data pieces that some weights give, or with their first or second derivative by time. */
  pieces({ row, times, count }: Samples, weights: Pointer, derivative: number, tile: Pointer): void {
    const cursor = this.#cursorView();
    cursor.weights = weights;
    cursor.startKnot = startKnotOn(this.#tables, row);
    cursor.times = times;
    this.#context.kernels.samplePieces(this.#selection, this.#cursor, count, derivative, tile);
  }

  #sum({ row, count }: Samples, phaseTile: Pointer, modeTile: Pointer, out: Pointer): void {
    const cursor = this.#cursorView();
    cursor.projection = this.#projection;
    cursor.phaseOffset = phaseOffsetOf(row);
    cursor.out = out;
    this.#context.kernels.sumModes(this.#selection, this.#cursor, phaseTile, modeTile, count);
  }

  /** Rotates a tile's modes into the inertial frame, and sums their projections. */
  sum(samples: Samples, tile: Pointer, out: Pointer): void {
    this.#sum(samples, tile, tile, out);
  }

  /** The derivative of `sum`, from those of the data pieces, which it overwrites, and of the phase offset. */
  sumDerivative(samples: Samples, tile: Pointer, dTile: Pointer, dPhaseOffset: number, out: Pointer): void {
    this.#context.kernels.addPhaseTerm(this.#selection, tile, dPhaseOffset, samples.count, dTile);
    this.#sum(samples, tile, dTile, out);
  }

  /** A cursor for `sampleRows`, at the row's first sample. The row's projection is written to `addresses.projection`. */
  cursor(row: RowView, addresses: Pick<Cursor, "weights" | "projection" | "times" | "out">): Float64Array {
    const { weights, projection, times, out } = addresses;
    this.projectOnObserver(row);
    this.#context.heap.move(this.#projection, projection, this.#modes.length * REAL_BYTES);
    return encode(HybridCursor, {
      weights,
      projection,
      times,
      out,
      startKnot: startKnotOn(this.#tables, row),
      phaseOffset: phaseOffsetOf(row),
    });
  }

  sampleRows(cursors: Pointer, rows: number, tile: Pointer): void {
    this.#context.kernels.sampleRows(this.#selection, cursors, rows, tile);
  }
}
