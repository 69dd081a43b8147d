/** Finds the tables in JSON: as rows or as columns, in any of pandas' layouts, and inside any wrapper. */
import type { ByteSource } from "../../base/platform/platform.js";
import { cellNumber } from "./cells.js";
import type { TableChoices } from "./choices.js";
import { isKnown, quantityOf } from "./columns.js";
import { parseJson } from "./json-parse.js";
import {
  badFile,
  type Cell,
  commonLength,
  type FoundTable,
  frequenciesBeside,
  type RawFile,
  type RawTable,
  rowsOfColumns,
  soleTable,
} from "./raw.js";
import { isMass } from "./units.js";

type Fields = Record<string, unknown>;
type Knows = (name: string) => boolean;

const isFields = (value: unknown): value is Fields => value instanceof Object && !Array.isArray(value);
const field = (value: unknown, name: string): unknown =>
  isFields(value) && Object.hasOwn(value, name) ? value[name] : undefined;

/** bilby marks its arrays and frames, and keeps their values in "content". */
const unwrapped = (value: unknown): unknown => {
  const content = field(value, "content");
  return content instanceof Object ? content : value;
};

function cellOf(value: unknown): Cell {
  if (typeof value === "number" || typeof value === "string") return value;
  return value === undefined || value === null ? "" : JSON.stringify(value);
}

const isValue = (value: unknown): boolean => value === null || cellNumber(cellOf(value)) !== undefined;

/** GWOSC gives a column's unit in a field of its own. */
function unitsOf(file: string, names: string[], rows: unknown[], knows: Knows): (string | undefined)[] {
  return names.map((name) => {
    const [unit, other] = knows(name) ? new Set(rows.flatMap((row) => field(row, `${name}_unit`) || [])) : [];
    if (other === undefined) return unit === undefined ? unit : String(unit);
    throw badFile(file, `${name} is in both ${cellOf(unit)} and ${cellOf(other)}. Give each column one unit`);
  });
}

function fromRows(file: string, rows: unknown[], knows: Knows): RawTable {
  const keys = new Set<string>();
  for (const [index, row] of rows.entries()) {
    if (!isFields(row))
      throw badFile(`${file}, row ${index}`, 'expected an object, such as {"mass1": 30, "mass2": 20}');
    for (const key in row) keys.add(key);
  }
  const names = [...keys];
  return {
    names,
    units: unitsOf(file, names, rows, knows),
    *rows() {
      for (const row of rows) yield { cells: names.map((name) => cellOf(field(row, name))) };
    },
  };
}

/** A column is an array, pandas' object from row labels to values, or one value for all rows. */
function fromColumns(file: string, wrapped: Fields, knows: Knows): RawTable {
  const names = Object.keys(wrapped);
  const values = Object.values(wrapped).map(unwrapped);
  const labelled = values.find((column, i) => knows(names[i]) && isFields(column));
  const labels = labelled === undefined ? undefined : Object.keys(labelled as Fields);
  const columns = values.map((column) =>
    labels && isFields(column) && Object.keys(column).length ? labels.map((label) => field(column, label)) : column,
  );
  const listed = names.filter((_, i) => Array.isArray(columns[i]));
  const lengths = values.flatMap((own, i) => (Array.isArray(columns[i]) ? Object.keys(own as object).length : []));
  const rows = listed.length ? commonLength(file, listed, lengths) : 1;
  const read = (from: number, to: number): Cell[][] =>
    columns.map((column) =>
      Array.isArray(column) ? column.slice(from, to).map(cellOf) : Array(to - from).fill(cellOf(column)),
    );
  return { names, units: unitsOf(file, names, [wrapped], knows), rows: () => rowsOfColumns(rows, read) };
}

/** Names, and rows as arrays: pandas' "split", and PESummary's samples. */
function namedMatrix(fields: Fields): RawTable | undefined {
  const names = fields.columns ?? fields.parameter_names;
  const rows = fields.data ?? fields.samples;
  if (!Array.isArray(names) || !Array.isArray(rows)) return undefined;
  if (!rows.every((row) => Array.isArray(row) && row.length === names.length)) return undefined;
  return { names: names.map(String), rows: () => rows.map((row) => ({ cells: row.map(cellOf) })) };
}

/** The table that a value is, with the names that it has. */
function tableAt(file: string, value: unknown, knows: Knows): [names: string[], open: () => RawTable] | undefined {
  if (Array.isArray(value))
    return isFields(value[0]) ? [Object.keys(value[0]), () => fromRows(file, value, knows)] : undefined;
  if (!isFields(value)) return undefined;
  const matrix = namedMatrix(value);
  if (matrix) return [[...matrix.names], () => matrix];
  const entries = Object.entries(value);
  const isRow = (row: unknown): row is Fields =>
    isFields(row) && Object.entries(row).some(([name, cell]) => knows(name) && isValue(cell));
  const holdsLists = (row: Fields): boolean =>
    Object.entries(row).some(([name, cell]) => knows(name) && cell instanceof Object);
  if (entries.length && entries.every(([key, row]) => !knows(key) && isRow(row) && !holdsLists(row))) {
    const rows = entries.map(([key, row]) => ({ key, ...(row as Fields) }));
    return [Object.keys(rows[0]), () => fromRows(file, rows, knows)];
  }
  const first = (column: unknown): unknown => (column instanceof Object ? Object.values(column)[0] : column);
  const names = entries.flatMap(([name, column]) => (knows(name) && isValue(first(unwrapped(column))) ? name : []));
  return names.length ? [names, () => fromColumns(file, value, knows)] : undefined;
}

/** A wrapper's own numbers, such as a reference frequency, go with the tables inside it. */
function tablesIn(file: string, value: unknown, parents: Fields[], label: string, choices: TableChoices): FoundTable[] {
  const [names = [], open] = tableAt(file, value, (name) => isKnown(name, choices)) ?? [];
  const hasMass = (some: readonly string[]): boolean => some.some((name) => isMass(quantityOf(name, choices)));
  const inner = Object.entries(isFields(value) && !hasMass(names) ? value : {}).flatMap(([name, child]) =>
    tablesIn(file, unwrapped(child), [...parents, value as Fields], label ? `${label}/${name}` : name, choices),
  );
  if (!open || inner.some((table) => hasMass(table.names))) return inner;
  const numbers = parents.flatMap((parent) => Object.entries(parent)).filter(([, cell]) => typeof cell === "number");
  const constants = frequenciesBeside((path) => Number(cellOf([path.reduce(field, parents.at(-1))].flat()[0])));
  const nearby = Object.fromEntries(numbers) as Record<string, number>;
  return [{ label, names, open: () => ({ ...open(), constants, nearby }) }];
}

export function openJson(source: ByteSource, choices: TableChoices): RawFile {
  const file = source.name;
  const root = parseJson(source);
  const tables = tablesIn(file, unwrapped(root), [], "", choices);
  if (tables.length) return { tables, lack: "it has no table with columns such as mass1" };
  // Reading what there is gives a refusal that names the fault.
  const knows: Knows = (name) => isKnown(name, choices);
  return soleTable(isFields(root) ? fromColumns(file, root, knows) : fromRows(file, root as unknown[], knows));
}
