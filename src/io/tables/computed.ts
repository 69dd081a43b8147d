/** Tables that come from no file. */
import type { Defaults } from "../../contract/parameters/names.js";
import type { Table } from "./table.js";

const BATCH_ROWS = 2 ** 14;

/** `draw` gives some columns of rows [from, to); `fill` overrides them, and defaults complete them. */
export function computedTable(
  rows: number,
  defaults: Defaults,
  fill: Record<string, number>,
  draw: (from: number, to: number) => Record<string, Float64Array>,
): Table {
  return {
    name: "the flags",
    rows,
    parameters: Object.keys(defaults),
    given: [],
    warnings: [],
    carried: [],
    sha256: "",
    async *batches(first, end) {
      for (let from = first; from < end; from += BATCH_ROWS) {
        const count = Math.min(BATCH_ROWS, end - from);
        const drawn = draw(from, from + count);
        const columns = Object.entries(defaults).map(([name, fallback]) => [
          name,
          name in drawn && !(name in fill) ? drawn[name] : new Float64Array(count).fill(fill[name] ?? fallback),
        ]);
        yield { rows: count, binaries: Object.fromEntries(columns), carried: {} };
      }
    },
    close() {},
  };
}
