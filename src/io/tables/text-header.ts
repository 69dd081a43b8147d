/** Finds a text table's header, and the units that go with it. */
import type { ByteSource } from "../../base/platform/platform.js";
import { unguarded } from "../csv-text.js";
import { cellNumber } from "./cells.js";
import { badFile } from "./raw.js";
import { COMMENT, cellsOf, DELIMITERS, linesOf, withoutEmptyEnd } from "./text-lines.js";
import { isUnit } from "./units.js";

export const MAX_LINES_ABOVE_DATA = 1000;
const NOT_TEXT = "it is neither text in UTF-8 or UTF-16, nor a known format";

export type Knows = (name: string) => boolean;

export interface Header {
  readonly names: string[];
  /** With any empty cells at the end. */
  readonly width: number;
  readonly line: number;
  readonly delimiter: string;
  /** More known names win, and then a line that is no comment. */
  readonly score: number;
}

function headersIn(text: string, line: number, knows: Knows): Header[] {
  const bare = text.replace(COMMENT, "");
  return DELIMITERS.flatMap((delimiter) => {
    const cells = cellsOf(bare.replace(/\s#\s.*/, ""), delimiter) ?? [];
    const width = cells.length;
    const names = withoutEmptyEnd(cells).map(unguarded);
    // In "#,mass1,mass2" the mark names a column.
    if (bare !== text && names[0] === "") names[0] = "#";
    const known = names.filter(knows).length;
    return known ? [{ names, width, line, delimiter, score: known + (bare === text ? 0.5 : 0) }] : [];
  });
}

/** Titles and comments may name parameters too, so the header is the best line that the first row of numbers fits. */
export function findHeader(source: ByteSource, knows: Knows): Header {
  const candidates: Header[] = [];
  let line = 0;
  let scoreToBeat = 0;
  for (const text of linesOf(source)) {
    if (++line > MAX_LINES_ABOVE_DATA) break;
    if (text.includes("\0")) throw badFile(source.name, NOT_TEXT);
    for (const header of COMMENT.test(text) ? [] : candidates.filter(({ score }) => score > candidates[0].score - 1)) {
      // An empty name at the end is a column's, and no stray separator, if the first row fills it.
      const own = cellsOf(text, header.delimiter);
      if (own?.length === header.width && own.at(-1)) while (header.names.length < header.width) header.names.push("");
      // numpy.savetxt does not put its delimiter into the header.
      const delimiter = (header.delimiter === " " ? [" ", ...DELIMITERS] : [header.delimiter]).find((mark) => {
        const cells = withoutEmptyEnd(cellsOf(text, mark), header.names.length);
        const fits = (name: string, i: number): boolean =>
          !knows(name) || (!/^,|,$/.test(cells[i]) && cellNumber(cells[i]) !== undefined);
        return cells.length === header.names.length && header.names.every(fits);
      });
      if (delimiter) return { ...header, delimiter };
    }
    // Once a faulty row has followed a header, a repeat of that header must not hide the row.
    const best = COMMENT.test(text) ? undefined : candidates.at(0);
    if (best && cellsOf(text, best.delimiter)?.some((cell) => cellNumber(cell) !== undefined)) scoreToBeat = best.score;
    candidates.push(...headersIn(text, line, knows).filter(({ score }) => score > scoreToBeat));
    candidates.sort((a, b) => b.score - a.score || b.line - a.line).splice(20);
  }
  if (candidates.length) return candidates[0];
  throw badFile(
    source.name,
    "no line names the columns with names that are known. Name them all, as with --header mass1,mass2,spin1z,spin2z",
  );
}

/** With names from the user, the rows start at the first line that holds a number and is no comment. */
export function headerOf(source: ByteSource, names: readonly string[]): Header {
  let line = 0;
  for (const text of linesOf(source)) {
    if (text.includes("\0")) throw badFile(source.name, NOT_TEXT);
    const splits = DELIMITERS.map((mark) =>
      withoutEmptyEnd(COMMENT.test(text) ? [] : cellsOf(text, mark), names.length),
    );
    const hasNumber = (cells: string[]): boolean => cells.some((cell) => cellNumber(cell) !== undefined);
    const fitting = splits.findIndex((cells) => cells.length === names.length && hasNumber(cells));
    if (fitting >= 0) return { names: [...names], width: names.length, line, delimiter: DELIMITERS[fitting], score: 0 };
    line++;
    const row = splits.find((cells) => cells.length > 1 && cells.every((cell) => cellNumber(cell) !== undefined));
    if (row)
      throw badFile(
        `${source.name}, line ${line}`,
        `there are ${row.length} cells, but --header has ${names.length} names`,
      );
  }
  throw badFile(source.name, `no line has the ${names.length} cells that --header names`);
}

export interface Units {
  readonly units: (string | undefined)[];
  /** The last line above the rows. */
  readonly line: number;
  /** The other text above them. */
  readonly preamble: string;
}

/** From a row of units under the header, which may be a comment, or from the comments of astropy's ECSV. */
export function unitsOf(source: ByteSource, { names, line, delimiter }: Header, knows: Knows): Units {
  const above: string[] = [];
  for (const text of linesOf(source)) if (above.push(text) > line) break;
  const next = above[line]?.replace(COMMENT, "") ?? "";
  const preamble = above.slice(0, Math.max(0, line - 1)).join("\n");
  for (const mark of [delimiter, " "]) {
    const cells = withoutEmptyEnd(cellsOf(next, mark), names.length).map((cell) => cell.replace(/^[[(]|[\])]$/g, ""));
    const ofKnown = cells.filter((_, i) => knows(names[i] ?? ""));
    const hasUnit =
      (cells.includes("-") && cells.every((cell, i) => cell === "-" || (cell === "" && !knows(names[i] ?? "")))) ||
      ofKnown.some((cell) => /[a-z°]/i.test(cell) && isUnit(cell) && !/^none$/i.test(cell));
    if (
      cells.length === names.length &&
      hasUnit &&
      ofKnown.every((cell) => cell === "1" || cellNumber(cell) === undefined)
    )
      return { units: cells.map((cell) => (/^-?$/.test(cell) ? undefined : cell)), line: line + 1, preamble };
  }
  const entries = /^# %ECSV/.test(preamble) ? preamble.split(/^# *- /m) : [];
  const fieldOf = (entry: string, key: string): string | undefined =>
    new RegExp(`\\b${key}: *'?([^,'}\\n]*)`).exec(entry)?.[1].trim() || undefined;
  const units = names.map((name) => fieldOf(entries.find((entry) => fieldOf(entry, "name") === name) ?? "", "unit"));
  return { units, line, preamble: COMMENT.test(above[line] ?? "") ? `${preamble}\n${next}` : preamble };
}
