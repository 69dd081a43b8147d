/** CSV, TSV and whitespace text, a line at a time. */
import type { ByteSource } from "../../base/platform/platform.js";
import { unguarded } from "../csv-text.js";
import { cellNumber } from "./cells.js";
import type { TableChoices } from "./choices.js";
import { isKnown } from "./columns.js";
import { badFile, checkLimit, LIMITS, quote, type RawRow, type RawTable } from "./raw.js";
import { findHeader, type Header, headerOf, type Knows, unitsOf } from "./text-header.js";
import { COMMENT, cellsOf, linesOf, withoutEmptyEnd } from "./text-lines.js";

const MAX_LINES_IN_ROW = 1000;

export function* rowsOf(
  source: ByteSource,
  { names, delimiter, line: headerLine }: Header,
  knows: Knows,
): Generator<RawRow> {
  const [startsWithText, endsWithText] = [names[0], names[names.length - 1]].map((name) => !knows(name));
  let count = 0;
  let line = 0;
  let open = "";
  const place = (): string => `${source.name}, line ${line}`;
  for (const next of linesOf(source)) {
    if (++count <= headerLine) continue;
    if (!open) line = count;
    const text = open ? `${open}\n${next}` : next;
    if (!open && COMMENT.test(text)) {
      const cells = startsWithText && /^[#%]+[^#%\s]/.test(text) ? cellsOf(text, delimiter) : undefined;
      if (cells?.length !== names.length || !cells.some((cell) => cellNumber(cell) !== undefined)) continue;
      throw badFile(
        place(),
        `${quote(cells[0])} may start a row or a comment. Quote it, or put a space after the mark`,
      );
    }
    let cells = cellsOf(text, delimiter);
    open = cells ? "" : text;
    if (!cells) {
      checkLimit(place(), "the length of a row with an open quote", open.length, LIMITS.lineLength);
      if (count - line > MAX_LINES_IN_ROW) break;
      continue;
    }
    if (cells.every((cell) => cell === "")) continue;
    withoutEmptyEnd(cells, names.length);
    if ((cells.length > names.length || !endsWithText) && text.includes("#")) {
      const before = withoutEmptyEnd(cellsOf(text.replace(/\s#[^"]*$/, ""), delimiter), names.length);
      if (before.length === names.length) cells = before;
    }
    if (cells.length !== names.length) {
      const hint = delimiter === "," && cells.length > names.length ? "; a cell that holds a comma needs quotes" : "";
      const counts = `the header has ${names.length} columns, but there are ${cells.length} cells`;
      throw badFile(place(), `${counts} in ${quote(text)}${hint}`);
    }
    yield { cells: text.includes("'") ? cells.map(unguarded) : cells, line };
  }
  if (open) throw badFile(place(), `a quote is not closed in ${quote(open)}`);
}

export function openText(source: ByteSource, choices: TableChoices): RawTable {
  const knows: Knows = (name) => isKnown(name, choices);
  const header = choices.header ? headerOf(source, choices.header) : findHeader(source, knows);
  const { units, line, preamble } = unitsOf(source, header, knows);
  return { names: header.names, units, preamble, rows: () => rowsOf(source, { ...header, line }, knows) };
}
