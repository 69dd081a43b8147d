/** JSON as rows or as columns, as pandas writes them too, and bilby's results. */
import { messageOf } from "../../base/errors.js";
import type { ByteSource } from "../../platform/platform.js";
import { quantityOf } from "./names.js";
import {
  BILBY_ARGUMENTS,
  badFile,
  bilbySettings,
  type Cell,
  checkLimit,
  commonLength,
  documentOf,
  LIMITS,
  type RawTable,
  rowsOfColumns,
} from "./raw.js";

type Fields = Record<string, unknown>;

const isFields = (value: unknown): value is Fields => value instanceof Object && !Array.isArray(value);
const field = (value: unknown, name: string): unknown =>
  isFields(value) && Object.hasOwn(value, name) ? value[name] : undefined;

/** Strings, brackets, Python's NaN and Infinity, and integers that a double would round. */
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"?|[[\]{}]|NaN|-?Infinity|(?<![\d.eE+-])-?\d{16,}(?![\d.eE])/g;

function parse(source: ByteSource): unknown {
  let depth = 0;
  const text = documentOf(source, "JSON").replace(TOKEN, (token) => {
    if (token === "[" || token === "{") checkLimit(source.name, "the depth of nesting", ++depth, LIMITS.depth);
    else if (token === "]" || token === "}") depth--;
    else if (token[0] !== '"') return `"${token}"`;
    return token;
  });
  try {
    return JSON.parse(text);
  } catch (error) {
    const position = /position (\d+)/.exec(messageOf(error))?.[1];
    const line = position ? `, line ${text.slice(0, Number(position)).split("\n").length}` : "";
    throw badFile(source.name + line, `it is not valid JSON (${messageOf(error).replace(/\s+/g, " ")})`);
  }
}

function cellOf(value: unknown): Cell {
  if (typeof value === "number" || typeof value === "string") return value;
  return value === undefined || value === null ? "" : JSON.stringify(value);
}

function fromRows(file: string, rows: unknown[]): RawTable {
  const keys = new Set<string>();
  for (const [index, row] of rows.entries()) {
    if (!isFields(row))
      throw badFile(`${file}, row ${index}`, 'expected an object, such as {"mass1": 30, "mass2": 20}');
    for (const key in row) keys.add(key);
  }
  const names = [...keys];
  return {
    names,
    *rows() {
      for (const row of rows) yield { cells: names.map((name) => cellOf(field(row, name))) };
    },
  };
}

/** A column is an array, pandas' object from row labels to values, or one value for all rows. */
function fromColumns(file: string, fields: Fields): RawTable {
  const names = Object.keys(fields);
  const labelled = names.find((name) => quantityOf(name) && isFields(fields[name]));
  const labels = labelled === undefined ? undefined : Object.keys(fields[labelled] as Fields);
  const columns = Object.values(fields).map((column) =>
    labels && isFields(column) && Object.keys(column).length ? labels.map((label) => field(column, label)) : column,
  );
  const listed = names.filter((_, i) => Array.isArray(columns[i]));
  const lengths = Object.values(fields).flatMap((own, i) =>
    Array.isArray(columns[i]) ? Object.keys(own as object).length : [],
  );
  const rows = listed.length ? commonLength(file, listed, lengths) : 1;
  const read = (from: number, to: number): Cell[][] =>
    columns.map((column) =>
      Array.isArray(column) ? column.slice(from, to).map(cellOf) : Array(to - from).fill(cellOf(column)),
    );
  return { names, rows: () => rowsOfColumns(rows, read) };
}

export function openJson(source: ByteSource): RawTable {
  const [file, root] = [source.name, parse(source)];
  if (!isFields(root)) return fromRows(file, root as unknown[]);
  const posterior = field(root.posterior, "content") ?? root.posterior;
  if (isFields(posterior)) {
    const waveform = BILBY_ARGUMENTS.reduce(field, root);
    return { ...fromColumns(file, posterior), settings: bilbySettings((name) => field(waveform, name)) };
  }
  const { columns, data } = root;
  if (
    Array.isArray(columns) &&
    Array.isArray(data) &&
    data.every((row) => Array.isArray(row) && row.length === columns.length)
  )
    return { names: columns.map(String), rows: () => data.map((row) => ({ cells: row.map(cellOf) })) };
  const [only, ...others] = Object.values(root);
  return others.length === 0 && Array.isArray(only) && isFields(only[0])
    ? fromRows(file, only)
    : fromColumns(file, root);
}
