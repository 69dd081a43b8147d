import Papa from "papaparse";
import type { PsdTable } from "../analysis/psd.js";
import { checkKeys, GwsurError, show } from "../base/errors.js";
import { decodeText } from "../base/text.js";
import { readAll } from "../platform/platform.js";
import { type FileLocation, openSource } from "../platform/source.js";
import { numberIn } from "./numbers.js";

export interface PsdFileOptions {
  /** Whether the second column is a power (1/Hz) or an amplitude (1/sqrt(Hz)) spectral density. */
  kind: "psd" | "asd";
}

/** A spreadsheet's error, such as #REF!, is a bad cell and no comment. */
const COMMENT = /^\s*%.*|#(?!N\/A|NAME\?|[A-Z/0]+!).*/;

function cellsOf(line: string): string[] {
  const delimiter = [";", "\t", "|", ","].find((mark) => line.includes(mark)) ?? " ";
  const cells = (Papa.parse<string[]>(line, { delimiter }).data[0] ?? []).map((cell) => cell.trim());
  if (delimiter === " " || delimiter === "\t") return cells.filter(Boolean);
  while (cells.at(-1) === "") cells.pop();
  return cells;
}

function parse(text: string, name: string, kind: PsdFileOptions["kind"]): PsdTable<Float64Array> {
  const [frequencies, values]: number[][] = [[], []];
  for (const [index, line] of text.split("\n").entries()) {
    const refuse = (problem: string): GwsurError =>
      new GwsurError("input-file", `${name}, line ${index + 1}: ${problem}.`);
    const quote = (part: string): string => show(part.length > 60 ? `${part.slice(0, 60)}...` : part);
    const cells = cellsOf(line.replace(COMMENT, "").trim());
    if (cells.length === 0) continue;
    const numbers = cells.map((cell) => numberIn(cell) ?? Number.NaN);
    // Titles and headers come first. A line with a number in any cell, or at its start, is data.
    const isData = numbers.some((value) => !Number.isNaN(value)) && (cells.length === 2 || !Number.isNaN(numbers[0]));
    if (frequencies.length === 0 && !isData && !/^[+-]?\.?\d/.test(cells[0])) continue;
    if (cells.length !== 2)
      throw refuse(`expected a frequency and a value, but found ${cells.length} cells in ${quote(line)}`);
    for (const [column, cell] of cells.entries()) {
      const hint = /\d,\d/.test(cell) ? "; write decimals with a point, and no thousands separator" : "";
      if (Number.isNaN(numbers[column])) throw refuse(`${quote(cell)} is not a number${hint}`);
      if (numbers[column] < 0) throw refuse(`${quote(cell)} is negative`);
    }
    const [frequency, value] = numbers;
    if (!Number.isFinite(frequency)) throw refuse(`${quote(cells[0])} is not a frequency`);
    const last = frequencies.at(-1) ?? -1;
    if (frequency <= last) throw refuse(`frequencies must increase, but ${quote(cells[0])} follows ${last}`);
    frequencies.push(frequency);
    values.push(kind === "asd" ? value ** 2 : value);
  }
  if (frequencies.length < 2)
    throw new GwsurError("input-file", `${name} needs at least two lines that hold a frequency and a value.`);
  return { frequencies: Float64Array.from(frequencies), psd: Float64Array.from(values) };
}

/** A text file of two columns, frequency in Hz and PSD or ASD. The result is always a PSD. */
export async function readPsd(location: FileLocation, options: PsdFileOptions): Promise<PsdTable<Float64Array>> {
  checkKeys("option", options ?? {}, ["kind"]);
  const kind = options?.kind;
  if (kind !== "psd" && kind !== "asd") {
    const choices = '"psd" (strain noise near 1e-46) or "asd" (its square root, near 1e-23)';
    throw new GwsurError("invalid-argument", `kind must be ${choices}, not ${show(kind)}.`);
  }
  const source = await openSource(location, "input-file");
  try {
    return parse(decodeText(readAll(source)), source.name, kind);
  } finally {
    source.close();
  }
}
