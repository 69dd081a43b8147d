/** The lines of a text file, and the cells of a line. */
import Papa from "papaparse";
import type { ByteSource } from "../../base/platform/platform.js";
import { checkLimit, LIMITS, textPieces } from "./raw.js";

/** " " stands for any run of white space. */
export const DELIMITERS = ["\t", ";", ",", "|", " "];
/** A spreadsheet's error, such as #REF!, is a bad cell and no comment. */
export const COMMENT = /^\s*(?:#(?!N\/A|NAME\?|[A-Z/0]+!)|%|\/\/)[#%]*/;

export function* linesOf(source: ByteSource): Generator<string> {
  let rest = "";
  let count = 0;
  for (const piece of textPieces(source)) {
    // A final CR waits for the next piece, which may start with its LF.
    const text = rest + piece;
    const lines = text.includes("\r") ? text.split(/\r{0,2}\n|\r(?!$)/) : text.split("\n");
    checkLimit(`${source.name}, line ${count + 1}`, "the line's length", lines[0].length, LIMITS.lineLength);
    rest = lines.pop() ?? "";
    count += lines.length;
    yield* lines;
  }
  if (rest) yield rest;
}

/** A row's cells, trimmed; undefined if its quotes do not pair up. */
export function cellsOf(text: string, delimiter: string): string[] | undefined {
  const spaced = delimiter === " ";
  if (!text.includes('"')) return spaced ? text.trim().split(/\s+/) : text.split(delimiter).map((cell) => cell.trim());
  // Papa Parse takes a quote only at the very start of a cell, so padding goes first.
  const tidy = text.replace(/"[^"]*"|[^\S\t]+|\t/g, (part, at: number) => {
    if (part[0] === '"' || part === delimiter) return part;
    if (spaced) return " ";
    return at === 0 || text[at - 1] === delimiter || at + part.length === text.length ? "" : part;
  });
  const { data, errors } = new Papa.Parser({ delimiter, newline: "\n" }).parse(spaced ? tidy.trim() : tidy, 0, false);
  return errors.length ? undefined : (data[0] as string[]).map((cell) => cell.trim());
}

export function withoutEmptyEnd(cells: string[] = [], keep = 0): string[] {
  while (cells.length > keep && cells.at(-1) === "") cells.pop();
  return cells;
}
