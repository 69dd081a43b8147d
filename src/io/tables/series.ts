/** Text tables of numbers along an axis, such as strain by time or noise by frequency. They need no header. */
import { range } from "../../base/arrays.js";
import type { ByteSource } from "../../base/platform/platform.js";
import { detectorOfLabel } from "../detector-names.js";
import { cellNumber, DecimalMarks, isEmpty } from "./cells.js";
import { badFile, checkLimit, LIMITS, quote, type RawRow } from "./raw.js";
import { rowsOf } from "./text.js";
import { type Header, type Knows, MAX_LINES_ABOVE_DATA, unitsOf } from "./text-header.js";
import { COMMENT, cellsOf, DELIMITERS, linesOf, withoutEmptyEnd } from "./text-lines.js";
import { isUnit, splitUnit } from "./units.js";

export interface SeriesTable {
  /** Each column's heading, or "". */
  readonly names: readonly string[];
  /** The place of the times or the frequencies. */
  readonly axis: number;
  readonly axisUnit?: string;
  /** The places of the other columns, but for any that count the rows or hold remarks. */
  readonly values: readonly number[];
  /** The text above the rows. */
  readonly preamble: string;
  /** Calls `use` with each row in turn. A file's decimal mark is certain only when this returns. */
  forEachRow(use: (row: RawRow) => void): void;
  placeOf(row: RawRow): string;
  numberAt(row: RawRow, column: number): number;
}

/** Enough to tell an index from an axis. */
const ROWS_JUDGED = 32;
/** Times and frequencies rise above this, and no strain or noise does. */
const LEAST_AXIS = 1e-6;
const INDEX_NAME = /^(#|index|idx|row|unnamed: ?\d+(\.\d+)?|level_0)$/i;

const isNumber = (cell: string): boolean => cellNumber(cell) !== undefined;
/** With one slip of the finger, as in 1O, too. 1/Hz and 40km are headings. */
const isLikeNumber = (cell: string): boolean =>
  isNumber(cell) || /^[+\u2212-]?\.?\d[-+.,\de]*([^-+.,\de][-+.,\de]*)?$/i.test(cell);

/** A comma may be a decimal mark and a space may pad, so the first delimiter that splits a line is its own. */
function split(text: string): { cells: string[]; delimiter: string } {
  const bare = text.replace(/\s#.*/, "");
  const spaced = cellsOf(bare, " ") ?? [];
  const isSpaced = spaced.length > 1 && spaced.every(isNumber);
  const splits = (mark: string): boolean => (cellsOf(bare, mark)?.length ?? 0) > 1;
  const delimiter = (isSpaced ? undefined : DELIMITERS.find(splits)) ?? " ";
  return { cells: withoutEmptyEnd(cellsOf(bare, delimiter)), delimiter };
}

/** pandas numbers the columns that have no names. */
const isNumbering = (text: string): boolean =>
  /^[,;\t]?0[,;\t]1/.test(text) && (text.match(/[^,;\t\s]+/g) ?? []).every((cell, i) => cell === String(i));

/** A faulty first row must be refused, and not passed over as a title. */
function isRow(text: string): boolean {
  if (COMMENT.test(text) || isNumbering(text)) return false;
  const cells = split(text).cells.filter(Boolean);
  const numbers = cells.filter(isLikeNumber).length;
  // "Run 3" is a title.
  const isTitle = numbers === 1 && /^[a-z]/i.test(cells[0]) && /^\d+$/.test(cells.at(-1) ?? "");
  return numbers > 0 && 2 * numbers >= cells.length && !isTitle;
}

/**
 * The first row shows the columns, unless a header has more. Its last cells may be empty, and an empty column must not
 * leave its neighbour as the only one, for any detector to take.
 */
function layoutOf(above: string[], firstRow: string, isAxis: Knows): Pick<Header, "width" | "delimiter"> {
  const own = split(firstRow);
  for (const text of [...above].reverse()) {
    for (const delimiter of DELIMITERS) {
      const cells = withoutEmptyEnd(cellsOf(text.replace(COMMENT, ""), delimiter));
      const width = cells.length;
      if (!cells.some(isAxis)) continue;
      if (cells.filter((cell, i) => cell || i === 0).length <= own.cells.length) break;
      const isSplitAlike = cellsOf(firstRow, delimiter)?.length === width;
      const isHeader = delimiter !== " " && (isSplitAlike || (!COMMENT.test(text) && delimiter === own.delimiter));
      if (isHeader || cells.every((cell) => isAxis(cell) || detectorOfLabel(cell))) return { width, delimiter };
    }
  }
  return { width: own.cells.length, delimiter: own.delimiter };
}

/** What the first rows show of each column. */
interface Shape {
  readonly counts: boolean[];
  readonly rises: boolean[];
  /** Whether it holds words, and no detector's name that would say whose the numbers are. */
  readonly isRemark: boolean[];
  /** The first column that does not just count the rows. */
  readonly axis: number;
}

function shapeOf(rows: Iterable<RawRow>, width: number): Shape {
  const judged: RawRow[] = [];
  for (const row of rows) if (judged.push(row) === ROWS_JUDGED) break;
  const columns = range(width).map((i) => judged.map(({ cells }) => cellNumber(cells[i]) ?? Number.NaN));
  const counts = columns.map((values) => values.every(Number.isInteger));
  const rises = columns.map(
    (values) => values[values.length - 1] > LEAST_AXIS && values.slice(1).every((value, i) => value > values[i]),
  );
  const isRemark = range(width).map((i) => {
    const texts = judged.map(({ cells }) => String(cells[i])).filter((cell) => !isEmpty(cell));
    return texts.length > 0 && texts.every((cell) => /^\p{L}/u.test(cell) && !isNumber(cell) && !detectorOfLabel(cell));
  });
  let axis = 0;
  while (axis + 2 < width && counts[axis] && rises[axis + 1]) axis++;
  return { counts, rises, isRemark, axis };
}

/** The headings in a line above the rows, if it has one for each column and is no title. */
function headingsIn(text: string, delimiter: string, shape: Shape, isAxis: Knows): string[] | undefined {
  const width = shape.rises.length;
  const bare = text.replace(COMMENT, "").replace(/ +(?=[[(])/g, "");
  // numpy.savetxt does not put its delimiter into the header.
  for (const mark of [delimiter, ...DELIMITERS]) {
    const cells = withoutEmptyEnd(cellsOf(bare, mark));
    // R's row names have no heading, nor has an index that pandas writes before a space.
    if (cells.length === width - 1 && shape.axis > 0 && isAxis(cells[shape.axis - 1])) cells.unshift("");
    if (cells.length !== width) continue;
    const axis = cells.findIndex(isAxis);
    if (axis >= 0 && (axis === shape.axis || shape.rises[axis])) return cells;
    if (axis >= 0 || width === 1 || detectorOfLabel(cells[shape.axis]) || isNumbering(text)) continue;
    if ((mark !== " " && !COMMENT.test(text)) || cells.slice(shape.axis + 1).every(detectorOfLabel)) return cells;
  }
  return undefined;
}

/** The header's place among such lines: the nearest that names the axis, or else a detector, or else anything. */
function headerAmong(lines: (string[] | undefined)[], isAxis: Knows): number {
  const nearest = (test: (name: string) => unknown): number =>
    lines.map((names) => names?.some(test)).lastIndexOf(true);
  return [isAxis, detectorOfLabel, Boolean].map(nearest).find((at) => at >= 0) ?? -1;
}

/** `axisName` matches the axis's heading, without its unit. Undefined if there is no row of numbers. */
export function openSeries(source: ByteSource, axisName: RegExp): SeriesTable | undefined {
  const isAxis: Knows = (name) => axisName.test(splitUnit(name).bare);
  const above: string[] = [];
  let firstRow: string | undefined;
  for (const text of linesOf(source)) {
    if (text.includes("\0") || above.length > MAX_LINES_ABOVE_DATA) break;
    if (isRow(text)) firstRow = text;
    if (firstRow) break;
    above.push(text);
  }
  if (!firstRow) return undefined;
  const { width, delimiter } = layoutOf(above, firstRow, isAxis);
  checkLimit(source.name, "the number of columns", width, LIMITS.columns);
  const unnamed: Header = { names: range(width).map(() => ""), width, line: above.length, delimiter, score: 0 };
  const rows = (): Iterable<RawRow> => rowsOf(source, unnamed, () => true);
  const shape = shapeOf(rows(), width);
  const headings = above.map((text) => headingsIn(text, delimiter, shape, isAxis));
  const at = headerAmong(headings, isAxis);
  const names = headings[at] ?? unnamed.names;
  const axis = names.some(isAxis) ? names.findIndex(isAxis) : shape.axis;
  const isIndex = (column: number): boolean =>
    shape.counts[column] && (column < axis || INDEX_NAME.test(names[column]));
  const isRemark = (column: number): boolean => width > 2 && shape.isRemark[column] && !detectorOfLabel(names[column]);
  // A comment is free text, in which only a unit in brackets counts.
  const isFreeText = COMMENT.test(above[at] ?? "") && !/[\])]$/.test(names[axis]);
  const inHeading = isFreeText ? undefined : splitUnit(names[axis]).unit;
  const unit = inHeading ?? unitsOf(source, { ...unnamed, names, line: at + 1 }, isAxis).units[axis];
  const placeOf = (row: RawRow): string => `${source.name}, line ${row.line}`;
  const marks = new DecimalMarks();
  return {
    names,
    axis,
    // Brackets in a title are free text.
    axisUnit: isAxis(names[axis]) || isUnit(unit ?? "") ? unit : undefined,
    values: range(names.length).filter((column) => column !== axis && !isIndex(column) && !isRemark(column)),
    preamble: above.join("\n"),
    forEachRow(use) {
      for (const row of rows()) use(row);
      marks.check();
    },
    placeOf,
    numberAt(row, column) {
      const cell = row.cells[column];
      const value = cellNumber(cell);
      if (value === undefined)
        throw badFile(placeOf(row), cell === "" ? `column ${column + 1} is empty` : `${quote(cell)} is not a number`);
      marks.note(cell, () =>
        badFile(
          placeOf(row),
          `${quote(cell)} may have a decimal mark or a thousands separator. Write it with a decimal point only`,
        ),
      );
      return value;
    },
  };
}
