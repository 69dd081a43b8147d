/** The basis functions of an open file: read when they are needed, on all its knots or on fewer, and splined by the page. */

import type { Hdf5Reader } from "../../base/hdf5/reader.js";
import type { KeyedArray } from "../../base/keyed.js";
import { weightSizes } from "./fits.js";
import { type BasisReader, splinePage } from "./pages.js";
import type { StoredSurrogate } from "./read.js";
import { type HybridTables, knottedOn } from "./tables.js";
import { type Column, firstCloseKnot, GUARD_KNOTS, thinKnots } from "./thinning.js";

/** The (2,2) mode's basis is apart from all the others', because a plan needs only the first. */
type Half = "mode22" | "others";
type Readers = Record<Half, BasisReader>;

/** The most that the weight of the TaylorT3 phase, eta^(-3/8), can be. */
const LARGEST_T3_WEIGHT = 3;

/**
 * The leading-order TaylorT3 phase of the (2,2) mode (arXiv:1812.07865, Eq. (43)), taken to be zero at `zeroAt`. Its factor
 * of eta^(-3/8) is its weight, so adding it to the residual of Eq. (44) needs no code of its own.
 */
export function taylorT3Phase(times: Float64Array, divergesAt: number, zeroAt: number): Float64Array {
  const phiT3 = (time: number): number => -2 * ((divergesAt - time) / 5) ** (5 / 8);
  return times.map((time) => phiT3(time) - phiT3(zeroAt));
}

export function fileReaders(file: Hdf5Reader, stored: StoredSurrogate, tables: HybridTables): Readers {
  const { knots, alignKnot, taylorT3Time, modes } = stored;
  const readerOf =
    (isMode22: boolean): BasisReader =>
    (from, to) => {
      const columns: ReturnType<BasisReader> = [];
      if (isMode22)
        columns.push({
          column: tables.taylorT3Index,
          values: taylorT3Phase(knots.subarray(from, to), taylorT3Time, knots[alignKnot]),
        });
      for (const [index, { pieces }] of modes.entries()) {
        if ((index === 0) !== isMode22) continue;
        const firstPair = isMode22 ? 0 : tables.modes[index].firstPair - tables.mode22Pairs;
        for (const [lane, piece] of pieces.entries()) {
          if (!piece) continue;
          const { values } = file.finite(piece.basisPath, [
            [0, piece.nodes.length],
            [from, to],
          ]);
          for (const k of piece.nodes.keys()) {
            columns.push({
              column: 2 * (firstPair + k) + lane,
              values: values.subarray(k * (to - from), (k + 1) * (to - from)),
            });
          }
        }
      }
      return columns;
    };
  return { mode22: readerOf(true), others: readerOf(false) };
}

export class Basis {
  readonly tables: HybridTables;
  readonly #readers: Readers;
  readonly #pages = new Map<string, KeyedArray>();

  constructor(tables: HybridTables, readers: Readers) {
    this.tables = tables;
    this.#readers = readers;
  }

  /** These pages, each at its number. */
  load(half: Half, numbers: Iterable<number>): (KeyedArray | undefined)[] {
    const { knotsKey, paddedKnots, mode22Pairs, otherPairs } = this.tables;
    const pages: (KeyedArray | undefined)[] = [];
    for (const page of numbers) {
      const key = `${knotsKey} ${half} ${page}`;
      const columns = 2 * (half === "mode22" ? mode22Pairs : otherPairs);
      if (!this.#pages.has(key))
        this.#pages.set(key, { key, values: splinePage(paddedKnots, page, columns, this.#readers[half]) });
      pages[page] = this.#pages.get(key);
    }
    return pages;
  }

  forgetPages(): void {
    this.#pages.clear();
  }

  /** An error counts in radians for the phase, and against the mode's largest weight for any other data piece. */
  #piecesOf(columns: Record<Half, ReturnType<BasisReader>>): Column[][] {
    const { modes, mode22Pairs, otherPairs, taylorT3Index } = this.tables;
    const sizes = weightSizes(this.tables, 2 * (mode22Pairs + otherPairs));
    sizes[taylorT3Index] = LARGEST_T3_WEIGHT;
    const byWeight = new Map([
      ...columns.mode22.map(({ column, values }) => [column, values] as const),
      ...columns.others.map(({ column, values }) => [column + 2 * mode22Pairs, values] as const),
    ]);
    return modes.flatMap(({ firstPair, counts }, mode) => {
      const lanes = counts.map((count, lane) => Array.from({ length: count }, (_, k) => 2 * (firstPair + k) + lane));
      const largest = Math.max(...(mode === 0 ? lanes[0] : lanes.flat()).map((index) => sizes[index]));
      return lanes.map((indices, lane) =>
        indices.map((index) => ({
          values: byWeight.get(index) as Float64Array,
          importance: mode === 0 && lane === 1 ? sizes[index] : sizes[index] / largest || 0,
        })),
      );
    });
  }

  /** The same basis on as few knots as the tolerance allows. */
  thinned(tolerance: number): Basis {
    const { knots } = this.tables;
    const first = firstCloseKnot(knots);
    if (knots.length - first < 4 * GUARD_KNOTS) return this;
    const close = {
      mode22: this.#readers.mode22(first, knots.length),
      others: this.#readers.others(first, knots.length),
    };
    const kept = thinKnots(knots.subarray(first), this.#piecesOf(close), tolerance);
    const pick = (values: Float64Array): Float64Array => Float64Array.from(kept, (j) => values[j]);
    const readerOf = (half: Half): BasisReader => {
      const late = close[half].map(({ column, values }) => ({ column, values: pick(values) }));
      return (from, to) => {
        const early = from < first ? this.#readers[half](from, Math.min(to, first)) : [];
        return late.map(({ column, values }, i) => ({
          column,
          values: joined(early[i]?.values ?? [], values.subarray(Math.max(0, from - first), Math.max(0, to - first))),
        }));
      };
    };
    const fewer = knottedOn(joined(knots.subarray(0, first), pick(knots.subarray(first))), first + GUARD_KNOTS);
    return new Basis({ ...this.tables, ...fewer }, { mode22: readerOf("mode22"), others: readerOf("others") });
  }
}

function joined(early: ArrayLike<number>, late: Float64Array): Float64Array {
  const values = new Float64Array(early.length + late.length);
  values.set(early);
  values.set(late, early.length);
  return values;
}
