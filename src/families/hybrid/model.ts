import { range } from "../../base/arrays.js";
import type { Hdf5Reader } from "../../base/hdf5/reader.js";
import { intervalOf } from "../../base/math/spline.js";
import type { Extent } from "../../contract/layout/selection.js";
import type { LoadedModel, Precision, Purpose } from "../../contract/model.js";
import { byDegreeThenOrder, type Mode } from "../../contract/parameters/modes.js";
import type { Region } from "../../contract/parameters/ranges.js";
import { Basis, fileReaders } from "./basis.js";
import { boxAround } from "./fits.js";
import { HYBRID } from "./layout.js";
import type { StoredSurrogate } from "./read.js";
import { buildTables, type HybridTables, startKnotOn } from "./tables.js";

/** Plans start with the phase from this time on, in M: enough for 20 Hz at 20 solar masses. */
const FIRST_PLANNED_TIME = -2e5;

/** How far thinned knots may move a data piece: far under each precision's tolerance against the peers. */
const THINNING: Record<Precision, number> = { double: 2e-7, single: 1e-5 };

/** Keeps the file open, and reads and splines each page of the basis when a call first needs it. */
export class HybridSurrogate implements LoadedModel {
  readonly modes: readonly Mode[];
  readonly extraFields: number;
  readonly knots: Float64Array;
  readonly #file: Hdf5Reader;
  readonly #whole: Basis;
  readonly #thinned = new Map<Precision, Basis>();
  #firstPlannedPage: number;
  #toPlan: HybridTables | undefined;
  #last: { key: string; tables: HybridTables } | undefined;

  /** `allowed` are the binaries that the model takes. */
  constructor(file: Hdf5Reader, stored: StoredSurrogate, allowed: readonly Region[]) {
    const tables = buildTables(stored, boxAround(allowed));
    this.#file = file;
    this.#whole = new Basis(tables, fileReaders(file, stored, tables));
    this.modes = stored.modes.map(({ mode }) => mode).sort(byDegreeThenOrder);
    this.extraFields = 2 * tables.mode22Pairs;
    this.knots = tables.knots;
    this.#firstPlannedPage = intervalOf(stored.knots, FIRST_PLANNED_TIME) >> HYBRID.pageBits;
  }

  /** A plan is made on the file's own knots, since LAL's own grid starts at one of them. */
  tablesToPlan(earlier: boolean): HybridTables {
    if (this.#toPlan && !earlier) return this.#toPlan;
    const { tables } = this.#whole;
    const peakPage = tables.peakKnot >> HYBRID.pageBits;
    if (earlier) this.#firstPlannedPage = Math.max(0, 2 * this.#firstPlannedPage - peakPage - 1);
    this.#toPlan = { ...tables, mode22Pages: this.#whole.load("mode22", this.#plannedPages()) };
    return this.#toPlan;
  }

  /** LAL's search can look a sample or two past the peak, and page 0 gives the lowest frequency. */
  #plannedPages(): number[] {
    const lastPage = (this.knots.length - 2) >> HYBRID.pageBits;
    return range(lastPage + 1).filter((page) => page === 0 || page >= this.#firstPlannedPage);
  }

  /** Derivatives need the phase's second derivative by time, which thinning would spoil. */
  #basisFor(purpose: Purpose): Basis {
    if (purpose === "derivatives") return this.#whole;
    if (!this.#thinned.has(purpose)) this.#thinned.set(purpose, this.#whole.thinned(THINNING[purpose]));
    return this.#thinned.get(purpose) as Basis;
  }

  tablesFor({ earliest, latest, startKnot }: Extent, purpose: Purpose): HybridTables {
    const basis = this.#basisFor(purpose);
    const { knots } = basis.tables;
    const lowestStart = startKnotOn(basis.tables, { startKnot }) || knots.length;
    const low = Math.min(lowestStart, intervalOf(knots, earliest)) >> HYBRID.pageBits;
    const pages = earliest > latest ? [] : range((intervalOf(knots, latest) >> HYBRID.pageBits) + 1).slice(low);
    // Derivatives need the phase at fRef and at fLow as well, where the plan has been.
    const planned = purpose === "derivatives" ? this.#plannedPages() : [];
    // Workers are sent tables only when they are another object.
    const key = `${purpose} ${pages[0]} ${pages.length} ${planned.length}`;
    if (this.#last?.key !== key) {
      const mode22Pages = basis.load("mode22", [...pages, ...planned]);
      this.#last = { key, tables: { ...basis.tables, mode22Pages, otherPages: basis.load("others", pages) } };
    }
    return this.#last.tables;
  }

  close(): void {
    this.#thinned.clear();
    this.#whole.forgetPages();
    this.#toPlan = undefined;
    this.#last = undefined;
    this.#file.close();
  }
}
