/** The ways in which a table lies in HDF5. */
import { range } from "../../base/arrays.js";
import type { Box, Hdf5Reader } from "../../base/hdf5/reader.js";
import { type Cell, commonLength, listed, type RawTable, rowsOfColumns } from "./raw.js";

export interface Layout {
  readonly names: readonly string[];
  open(): RawTable;
}

interface Context {
  readonly file: Hdf5Reader;
  /** The file's, for messages. */
  readonly name: string;
  knows(column: string): boolean;
}

const asCell = (value: unknown): Cell => (typeof value === "number" ? value : String(value));

function cellsOf(file: Hdf5Reader, path: string, box: Box): ArrayLike<Cell> {
  const numbers = file.isNumeric(path) ? file.numbers(path, box).values : undefined;
  if (numbers?.every((value) => !(Math.abs(value) > Number.MAX_SAFE_INTEGER))) return numbers;
  // Text, and 64-bit integers such as template_hash, which a double would round.
  return Array.from(file.value(path, box) as ArrayLike<unknown>, asCell);
}

const textsIn = (file: Hdf5Reader, path: string): string[] => [file.value(path)].flat().map(String);

/** The number in a dataset that holds just one. PESummary may keep it as text. */
export function soleValue(file: Hdf5Reader, path: string): number | undefined {
  if (file.typeOf(path) !== "dataset" || file.shape(path).some((length) => length !== 1)) return undefined;
  const value = file.isNumeric(path) ? file.numbers(path).values[0] : Number(textsIn(file, path)[0]);
  return Number.isFinite(value) ? value : undefined;
}

/** Rows [from, to) of each column of a matrix. */
function matrixColumns(file: Hdf5Reader, path: string, from: number, to: number): Cell[][] {
  const width = file.shape(path)[1];
  const cells = cellsOf(file, path, [
    [from, to],
    [0, width],
  ]);
  return range(width).map((column) => range(to - from).map((row) => cells[row * width + column]));
}

/** One dataset of records, as GWTC-1, PESummary and LALInference have. */
function compound({ file }: Context, path: string): Layout | undefined {
  const members = file.members(path);
  const shape = file.shape(path);
  if (!members || shape.length !== 1) return undefined;
  const names = members.flatMap(({ name, isScalar }) => (isScalar ? name : []));
  const read = (from: number, to: number): ArrayLike<Cell>[] => file.records(path, names, from, to);
  const open = (): RawTable => {
    // astropy and PyTables number their columns' attributes.
    const attributes = file.attributes(path);
    const units = members.flatMap(({ isScalar }, i) => (isScalar ? [unitIn(attributes[`FIELD_${i}_UNIT`])] : []));
    const skipped = members.flatMap(({ name, isScalar }) => (isScalar ? [] : name));
    return { names, units, skipped, rows: () => rowsOfColumns(shape[0], read) };
  };
  return { names, open };
}

const unitIn = (value: unknown): string | undefined => (typeof value === "string" && value.trim()) || undefined;

/** Matrices with their columns' names beside them: pandas' blocks, and the samples of PESummary's older files. */
function matrices(context: Context, pairs: [names: string, values: string][]): Layout {
  const { file, knows } = context;
  const blocks = pairs.map(([names, path]) => ({ path, names: textsIn(file, names), shape: file.shape(path) }));
  const open = (): RawTable => {
    const plain = blocks.filter(({ shape, names }) => shape.length === 2 && shape[1] === names.length);
    // pandas pickles its columns of text, and unpickling runs code.
    const skipped = blocks.flatMap((block) => (plain.includes(block) ? [] : block.names));
    if (skipped.some(knows))
      throw file.error(
        `${listed(skipped.filter(knows))} is stored as Python objects. Write the table with pandas' to_csv`,
      );
    const paths = plain.map(({ path }) => path);
    const rows = commonLength(
      context.name,
      paths,
      plain.map(({ shape }) => shape[0]),
    );
    const read = (from: number, to: number): Cell[][] => paths.flatMap((path) => matrixColumns(file, path, from, to));
    return { names: plain.flatMap(({ names }) => names), skipped, rows: () => rowsOfColumns(rows, read) };
  };
  return { names: blocks.flatMap(({ names }) => names), open };
}

/** A dataset for each column, as PyCBC, bilby and GWFAST have. */
function vectors(context: Context, path: string, datasets: string[]): Layout | undefined {
  const { file, knows } = context;
  const at = (name: string): string => `${path}/${name}`;
  const lengthOf = (name: string): number => file.shape(at(name))[0];
  const lists = datasets.filter((name) => file.shape(at(name)).length === 1 && !file.members(at(name)));
  if (lists.length === 0) return undefined;
  const open = (): RawTable => {
    const known = lists.some(knows) ? lists.filter(knows) : lists.slice(0, 1);
    const long = known.some((name) => lengthOf(name) > 1) ? known.filter((name) => lengthOf(name) !== 1) : known;
    const rows = commonLength(context.name, long, long.map(lengthOf));
    const names = lists.filter((name) => lengthOf(name) === rows);
    const others = datasets.filter((name) => !names.includes(name));
    const sole = others.filter((name) => knows(name) && soleValue(file, at(name)) !== undefined);
    const unitOf = (name: string): string | undefined => {
      const { unit, units } = knows(name) ? file.attributes(at(name)) : ({} as Record<string, unknown>);
      return unitIn(unit ?? units);
    };
    return {
      names,
      units: names.map(unitOf),
      nearby: Object.fromEntries(sole.map((name) => [name, soleValue(file, at(name)) as number])),
      skipped: others.filter((name) => !sole.includes(name)),
      rows: () => rowsOfColumns(rows, (from, to) => names.map((name) => cellsOf(file, at(name), [[from, to]]))),
    };
  };
  return { names: lists, open };
}

/** The table that a group or a dataset is, if it is one. */
export function layoutAt(context: Context, path: string): Layout | undefined {
  const { file } = context;
  const type = file.typeOf(path);
  if (type !== "group") return type && compound(context, path);
  const datasets = file.children(path || "/").filter((name) => file.typeOf(`${path}/${name}`) === "dataset");
  const pairs = datasets.flatMap((name): [string, string][] => {
    const values = name === "parameter_names" ? "samples" : name.replace(/^(block\d+)_items$/, "$1_values");
    return values !== name && datasets.includes(values) ? [[`${path}/${name}`, `${path}/${values}`]] : [];
  });
  return pairs.length ? matrices(context, pairs) : vectors(context, path, datasets);
}
