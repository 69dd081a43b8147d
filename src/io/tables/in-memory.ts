/** A table that a program holds, as the cells of a file. */
import { isNumberList } from "../../base/arrays.js";
import { refuse, show } from "../../base/errors.js";
import type { Binaries, Defaults } from "../../contract/parameters/names.js";
import { type Cell, commonLength, type RawTable, rowsOfColumns } from "./raw.js";

/** Columns, where one value stands for all rows, or an array of rows. */
export type TableInMemory =
  | Binaries
  | Readonly<Record<string, number | string | ArrayLike<number> | readonly string[]>>
  | readonly Readonly<Record<string, number | string>>[];

type Cells = Float64Array | Cell[];
type NamedColumns = [name: string, cells: Cells][];

function cellOf(name: string, value: unknown, row: number): Cell {
  if (typeof value === "number" || typeof value === "string") return value;
  if (value === undefined || value === null) return "";
  return refuse(`${name} must hold numbers or text, but row ${row} has ${show(value)}.`);
}

function cellsOf(name: string, values: ArrayLike<unknown>): Cells {
  if (ArrayBuffer.isView(values)) return new Float64Array(values as ArrayLike<number>);
  const cells = Array.from(values, (value, row) => cellOf(name, value, row));
  return cells.every((cell) => typeof cell === "number") ? new Float64Array(cells) : cells;
}

function fromRows(rows: readonly Record<string, unknown>[], defaults: Defaults): NamedColumns {
  const names = new Set<string>();
  for (const [index, row] of rows.entries()) {
    if (!(row instanceof Object) || isNumberList(row))
      refuse(`Row ${index} must be an object, such as { mass1: 30, mass2: 20 }, not ${show(row)}.`);
    for (const name in row) if (row[name] !== undefined) names.add(name);
  }
  if (rows.length === 0) return ["mass1", "mass2"].map((name) => [name, new Float64Array()]);
  return [...names].map((name) => {
    const values = rows.map((row) => (row[name] === undefined ? defaults[name] : row[name]));
    return [name, cellsOf(name, values)];
  });
}

/** A copy, so that the caller may reuse its arrays. As in a model's calls, a row that lacks a parameter has its default. */
export function columnsOf(table: TableInMemory, defaults: Defaults): NamedColumns {
  if (Array.isArray(table)) return fromRows(table, defaults);
  const given = Object.entries(table).filter(([, column]) => column !== undefined);
  const rows = given.find(([, column]) => isNumberList(column))?.[1].length ?? 1;
  return given.map(([name, column]) => [name, cellsOf(name, isNumberList(column) ? column : Array(rows).fill(column))]);
}

export function rawTableOf(name: string, columns: NamedColumns): RawTable {
  const names = columns.map(([own]) => own);
  const lengths = columns.map(([, cells]) => cells.length);
  const rows = commonLength(name, names, lengths);
  return { names, rows: () => rowsOfColumns(rows, (from, to) => columns.map(([, cells]) => cells.slice(from, to))) };
}

/** What tells these columns from any others. */
export function* contentOf(columns: NamedColumns): Generator<string | Uint8Array> {
  for (const [name, cells] of columns) {
    yield JSON.stringify([name, cells.length]);
    yield Array.isArray(cells) ? JSON.stringify(cells.map(String)) : new Uint8Array(cells.buffer);
  }
}
