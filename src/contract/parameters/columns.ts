import { isNumberList } from "../../base/arrays.js";
import { checkKeys, GwsurError, show } from "../../base/errors.js";
import type { Defaults } from "./names.js";
import { isLambda, withoutRounding } from "./tides.js";

/** Checked parameters. A column of one value is shared by all rows. */
export interface Columns {
  readonly rows: number;
  readonly values: Readonly<Record<string, Float64Array>>;
}

export function valueAt(column: Float64Array, row: number): number {
  return column[column.length === 1 ? 0 : row];
}

/** A gap fails its own row later; anything else that is not a number is a mistake in the whole call. */
function cell(name: string, value: unknown, row: number): number {
  if (typeof value === "number") return value;
  if (value === undefined || value === null) return Number.NaN;
  throw new GwsurError("invalid-argument", `${name} must be a number, but row ${row} has ${show(value)}.`);
}

function required(name: string): never {
  throw new GwsurError("invalid-argument", `The parameter ${name} is required.`);
}

function fromRows(rows: readonly Record<string, unknown>[], defaults: Defaults): Columns {
  const names = Object.keys(defaults);
  for (const row of rows) checkKeys("parameter", row, names);
  const column = (name: string): Float64Array => {
    const fallback = defaults[name];
    if (rows.length > 0 && rows.every((row) => row[name] === undefined))
      return Float64Array.of(fallback ?? required(name));
    return fillColumn(name, rows.length, (i) => (rows[i][name] === undefined ? fallback : rows[i][name]));
  };
  return { rows: rows.length, values: Object.fromEntries(names.map((name) => [name, column(name)])) };
}

/** The number of rows. */
export function checkLengths(binaries: unknown): number {
  if (Array.isArray(binaries)) return binaries.length;
  const columns = (binaries ?? {}) as Record<string, ArrayLike<number>>;
  const names = Object.keys(columns).filter((name) => isNumberList(columns[name]));
  const rows = names.length > 0 ? columns[names[0]].length : 1;
  const unequal = names.find((name) => columns[name].length !== rows);
  if (unequal === undefined) return rows;
  const lengths = `${names[0]} has ${rows} values, and ${unequal} has ${columns[unequal].length}`;
  throw new GwsurError("invalid-argument", `Columns must have equal lengths: ${lengths}.`);
}

/** Plain loops: `Float64Array.from` with a callback is ten times slower. */
function fillColumn(name: string, rows: number, valueIn: (row: number) => unknown): Float64Array {
  const column = new Float64Array(rows);
  for (let row = 0; row < rows; row++) column[row] = cell(name, valueIn(row), row);
  return column;
}

function fromColumns(binaries: unknown, defaults: Defaults): Columns {
  checkKeys("parameter", binaries, Object.keys(defaults));
  const given = binaries as Record<string, unknown>;
  const values: Record<string, Float64Array> = {};
  const rows = checkLengths(binaries);
  for (const name in defaults) {
    const value = given[name] === undefined ? (defaults[name] ?? required(name)) : given[name];
    if (typeof value === "number") {
      values[name] = new Float64Array(1).fill(value);
      continue;
    }
    if (!isNumberList(value)) {
      throw new GwsurError("invalid-argument", `${name} must be a number or an array of numbers, not ${show(value)}.`);
    }
    values[name] = Array.isArray(value) ? fillColumn(name, rows, (i) => value[i]) : new Float64Array(value);
  }
  return { rows, values };
}

/** Copies the caller's binaries, who may then reuse the arrays at once. Every call's parameters come through here. */
export function readColumns(binaries: unknown, defaults: Defaults): Columns {
  const columns = Array.isArray(binaries) ? fromRows(binaries, defaults) : fromColumns(binaries, defaults);
  for (const name in columns.values) {
    if (!isLambda(name)) continue;
    const column = columns.values[name];
    for (let row = 0; row < column.length; row++) column[row] = withoutRounding(column[row]);
  }
  return columns;
}
