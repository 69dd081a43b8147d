import { DEFAULTS, type PhysicalParameters } from "../../parameters/names.js";
import type { FileLocation } from "../../platform/source.js";
import { openTable } from "./open.js";

export interface ParameterTable {
  rows: number;
  /** Every physical parameter, ready for any model call. */
  binaries: Required<PhysicalParameters<Float64Array>>;
  /** The file's other columns: numbers if that loses nothing, and otherwise text. */
  carried: Record<string, Float64Array | string[]>;
}

/** A whole table of parameters, in any format of docs/tables.md. `fill` gives parameters that the file lacks. */
export async function readTable(
  file: FileLocation,
  fill: Partial<PhysicalParameters<number>> = {},
): Promise<ParameterTable> {
  const table = await openTable(file, { fill });
  try {
    const { rows } = table;
    const binaries = Object.fromEntries(Object.keys(DEFAULTS.physical).map((name) => [name, new Float64Array(rows)]));
    const carried: ParameterTable["carried"] = Object.fromEntries(
      table.carried.map(({ name, type }) => [name, type === "float64" ? new Float64Array(rows) : []]),
    );
    let at = 0;
    for await (const batch of table.batches(0, rows)) {
      for (const [name, column] of Object.entries(batch.binaries)) binaries[name].set(column, at);
      for (const [name, column] of Object.entries(batch.carried))
        for (let row = 0; row < batch.rows; row++) carried[name][at + row] = column[row];
      at += batch.rows;
    }
    return { rows, binaries: binaries as ParameterTable["binaries"], carried };
  } finally {
    table.close();
  }
}
