/** A file's cells before they have any meaning. Each format gives one of these. */
import { GwsurError, show } from "../../base/errors.js";
import type { ByteSource } from "../../base/platform/platform.js";
import { decoderFor, isBinary } from "../../base/text.js";
import { checkHeap } from "../memory.js";
import type { Program } from "./name-table.js";

export type Cell = string | number;

export type Constants = Readonly<Record<string, Cell>>;

export interface RawRow {
  readonly cells: readonly Cell[];
  /** Where the row starts, in a format that has lines. */
  readonly line?: number;
}

export interface RawTable {
  readonly names: readonly string[];
  /** Every row, with a cell for each name. It may be called again. */
  rows(): Iterable<RawRow>;
  /** Each column's unit, where the file keeps it apart from the name. */
  readonly units?: readonly (string | undefined)[];
  /** Values that the file gives once for all rows, by their names there. A column of the same quantity comes first. */
  readonly constants?: Constants;
  /** The same, where the file does not say that they belong to this table. A flag comes first too. */
  readonly nearby?: Constants;
  /** Titles and comments above the rows. */
  readonly preamble?: string;
  /** What lies in the table but is no column, such as a matrix. */
  readonly skipped?: readonly string[];
  /** The program that wrote the file, if its layout shows that. */
  readonly program?: Program;
  /** Whether a column of this quantity, or of none, is only a placeholder when it holds nothing but zeros. */
  mayBeUnset?(quantity: string | undefined): boolean;
}

export interface FoundTable {
  /** Its place in the file, which `--table` takes. It is "" for a file that is one table. */
  readonly label: string;
  /** Enough of its columns' names to tell whether it holds binaries. */
  readonly names: readonly string[];
  open(): RawTable;
}

export interface RawFile {
  readonly tables: readonly FoundTable[];
  /** For a refusal: where a table would have been found. */
  readonly lack?: string;
  close?(): void;
}

export const soleTable = (table: RawTable): RawFile => ({
  tables: [{ label: "", names: table.names, open: () => table }],
});

export const LIMITS = { lineLength: 2 ** 20, columns: 4096, documentBytes: 400 * 2 ** 20, depth: 64 } as const;

export function badFile(place: string, problem: string): GwsurError {
  return new GwsurError("input-file", `${place}: ${problem}.`);
}

export function checkLimit(place: string, what: string, size: number, limit: number): void {
  if (size > limit) throw new GwsurError("limit", `${place}: ${what} is over the limit of ${limit}.`);
}

export function quote(cell: Cell): string {
  const text = String(cell);
  return isBinary(text) ? "binary data" : show(text.length > 60 ? `${text.slice(0, 60)}...` : text);
}

export function listed(names: readonly string[], most = 30): string {
  const rest = names.length > most ? ` and ${names.length - most} more` : "";
  return names.slice(0, most).map(quote).join(", ") + rest;
}

/** A file in pieces, each of which is overwritten by the next. */
export function* bytePieces(source: ByteSource): Generator<Uint8Array> {
  const buffer = new Uint8Array(2 ** 16);
  for (let at = 0; at < source.size; at += buffer.length) {
    const piece = buffer.subarray(0, Math.min(buffer.length, source.size - at));
    if (source.read(piece, at) < piece.length) throw badFile(source.name, "it shrank while it was being read");
    yield piece;
  }
}

export function* textPieces(source: ByteSource): Generator<string> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  for (const piece of bytePieces(source)) {
    decoder ??= decoderFor(piece);
    yield decoder.decode(piece, { stream: true });
  }
  yield decoder?.decode() ?? "";
}

/** A parsed document takes about this many times its size. */
const PARSED_SIZE = 4;

/** The text of a format that is read whole. */
export function documentOf(source: ByteSource, format: string): string {
  checkLimit(source.name, `the size in bytes of this ${format} (CSV has no limit)`, source.size, LIMITS.documentBytes);
  checkHeap(
    PARSED_SIZE * source.size,
    `${source.name}, as ${format},`,
    "Save it as CSV or HDF5, which are read in parts.",
  );
  return [...textPieces(source)].join("");
}

/** Rows of a format that stores columns; `read` gives rows [from, to) of each. */
export function* rowsOfColumns(rows: number, read: (from: number, to: number) => ArrayLike<Cell>[]): Generator<RawRow> {
  const step = 2 ** 12;
  for (let from = 0; from < rows; from += step) {
    const count = Math.min(step, rows - from);
    const columns = read(from, from + count);
    for (let row = 0; row < count; row++) yield { cells: columns.map((column) => column[row]) };
  }
}

export function commonLength(file: string, names: readonly string[], lengths: readonly number[]): number {
  const odd = lengths.findIndex((length) => length !== lengths[0]);
  if (odd < 0) return lengths[0] ?? 0;
  throw badFile(file, `${quote(names[0])} has ${lengths[0]} values, but ${quote(names[odd])} has ${lengths[odd]}`);
}

/** Where bilby's results, and PESummary's runs, keep the frequencies of their samples. */
const FREQUENCY_FOLDERS = [
  ["meta_data", "likelihood", "waveform_arguments"],
  ["meta_data", "meta_data"],
];

/** The frequencies that are set there. `read` takes a path from the table's parent. */
export function frequenciesBeside(read: (path: string[]) => unknown): Constants {
  const entries = FREQUENCY_FOLDERS.flatMap((folder) =>
    ["reference_frequency", "minimum_frequency", "f_ref", "f_low"].map((name) => [name, read([...folder, name])]),
  );
  return Object.fromEntries(entries.filter(([, value]) => typeof value === "number" && value > 0));
}
