/** A file's cells before they have any meaning. Each format gives one of these. */
import { GwsurError, show } from "../../base/errors.js";
import { encodingOf } from "../../base/text.js";
import { type ByteSource, readAll } from "../../platform/platform.js";

export type Cell = string | number;

export interface RawRow {
  readonly cells: readonly Cell[];
  /** Where the row starts, in a format that has lines. */
  readonly line?: number;
}

export interface RawTable {
  readonly names: readonly string[];
  /** Every row, with a cell for each name. It may be called again. */
  rows(): Iterable<RawRow>;
  /** Parameters that the file gives once for all rows. */
  readonly settings?: Readonly<Record<string, number>>;
  /** Whether a column of this name is only a placeholder when it holds nothing but zeros. */
  mayBeUnset?(name: string): boolean;
  close?(): void;
}

export const LIMITS = { lineLength: 2 ** 20, columns: 4096, documentBytes: 400 * 2 ** 20, depth: 64 } as const;

export function badFile(place: string, problem: string): GwsurError {
  return new GwsurError("input-file", `${place}: ${problem}.`);
}

export function checkLimit(place: string, what: string, size: number, limit: number): void {
  if (size > limit) throw new GwsurError("limit", `${place}: ${what} is over the limit of ${limit}.`);
}

export function quote(cell: Cell): string {
  const text = String(cell);
  return show(text.length > 60 ? `${text.slice(0, 60)}...` : text);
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
    decoder ??= new TextDecoder(encodingOf(piece));
    yield decoder.decode(piece, { stream: true });
  }
  yield decoder?.decode() ?? "";
}

/** The text of a format that is read whole. */
export function documentOf(source: ByteSource, format: string): string {
  checkLimit(source.name, `the size in bytes of this ${format} (CSV has no limit)`, source.size, LIMITS.documentBytes);
  const bytes = readAll(source);
  const declared = /^<\?xml[^>]*encoding=["'](iso-8859-1|windows-1252)/i.exec(
    String.fromCharCode(...bytes.subarray(0, 99)),
  );
  return new TextDecoder(declared?.[1] ?? encodingOf(bytes)).decode(bytes);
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

export const BILBY_ARGUMENTS = ["meta_data", "likelihood", "waveform_arguments"];

/** The frequencies in a bilby result's waveform arguments. */
export function bilbySettings(argument: (name: string) => unknown): Record<string, number> {
  const settings = { fRef: argument("reference_frequency"), fLow: argument("minimum_frequency") };
  const isSet = (entry: [string, unknown]): entry is [string, number] => typeof entry[1] === "number" && entry[1] > 0;
  return Object.fromEntries(Object.entries(settings).filter(isSet));
}
