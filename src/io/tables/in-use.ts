/** Sets out the columns that count: the file's own, less placeholders and ignored ones, and then its constants. */
import type { Parameters } from "../../contract/parameters/declared.js";
import { cellNumber, isEmpty } from "./cells.js";
import type { TableChoices } from "./choices.js";
import { type Column, columnsOf, isKnown } from "./columns.js";
import type { Cell, RawRow, RawTable } from "./raw.js";

export interface ColumnsInUse {
  readonly columns: readonly Column[];
  /** Each has a cell for every constant too. */
  rows(): Iterable<RawRow>;
  readonly ignored: readonly Column[];
  readonly unset: readonly Column[];
  /** Whether its rows are summaries of events, with gaps, and with medians that need not agree. */
  readonly isCatalogue: boolean;
}

const OF_CATALOGUES = /_(lower|upper)$|^(gps|far|p_?astro)$/i;

function isCatalogue(columns: readonly Column[]): boolean {
  const has = (pattern: RegExp): boolean => columns.some(({ quantity = "" }) => pattern.test(quantity));
  return (
    (has(/Source$/) && !has(/^mass[12]$/)) ||
    columns.some(({ name, quantity }) => !quantity && OF_CATALOGUES.test(name))
  );
}

function withDecimalMark(cell: Cell, mark: "point" | "comma"): Cell {
  if (typeof cell === "number") return cell;
  const grouped = mark === "point" ? /^[+-]?\d{1,3}(,\d{3})+(\.\d*)?$/ : /^[+-]?\d{1,3}(\.\d{3})+(,\d*)?$/;
  const whole = grouped.test(cell) ? cell.replaceAll(mark === "point" ? "," : ".", "") : cell;
  return mark === "comma" ? whole.replace(",", ".") : whole;
}

/** Those of some columns in which every cell passes a test. */
function throughout(rows: Iterable<RawRow>, tests: [Column, (cell: Cell) => boolean][]): Column[] {
  let left = tests;
  let hasRows = false;
  for (const { cells } of left.length ? rows : []) {
    hasRows = true;
    left = left.filter(([{ index }, passes]) => passes(cells[index]));
    if (left.length === 0) break;
  }
  return hasRows ? left.map(([column]) => column) : [];
}

/** A spin's magnitude that has no direction beside it, and is negative somewhere, is the spin along the orbit's axis. */
function withSignedSpins(columns: Column[], rows: () => Iterable<RawRow>): Column[] {
  const isUndirected = ({ quantity = "" }: Column): boolean => {
    const body = /^a_([12])$/.exec(quantity)?.[1];
    const direction = new RegExp(`tilt_${body}|^spin${body}|^s${body}[xy]_n`);
    return body !== undefined && !columns.some((other) => direction.test(other.quantity ?? ""));
  };
  const isSigned = (column: Column): boolean =>
    throughout(rows(), [[column, (cell) => !(Number(cellNumber(cell)) < 0)]]).length === 0;
  return columns.map((column) =>
    isUndirected(column) && isSigned(column) ? { ...column, quantity: `spin${column.quantity?.at(-1)}z` } : column,
  );
}

/** `flagged` are the parameters that are given beside the table. */
export function columnsInUse(
  file: string,
  raw: RawTable,
  choices: TableChoices,
  parameters: Parameters,
  flagged: string[],
): ColumnsInUse {
  const nearby = Object.entries(raw.nearby ?? {}).filter(([name]) => isKnown(name, choices));
  const constants = [...Object.entries(raw.constants ?? {}), ...nearby];
  const names = [...raw.names, ...constants.map(([name]) => name)];
  const { read, ignored } = columnsOf(file, { ...raw, names }, choices, parameters);
  const { decimalMark } = choices;
  function* completed(): Generator<RawRow> {
    for (const row of raw.rows()) {
      const cells = [...row.cells, ...constants.map(([, value]) => value)];
      for (const { quantity, index } of decimalMark ? read : [])
        if (quantity && decimalMark) cells[index] = withDecimalMark(cells[index], decimalMark);
      yield { ...row, cells };
    }
  }
  const rows = constants.length || decimalMark ? completed : () => raw.rows();
  const catalogue = isCatalogue(read);
  const unset = throughout(
    rows(),
    read.flatMap((column): [Column, (cell: Cell) => boolean][] => {
      if (raw.mayBeUnset?.(column.quantity)) return [[column, (cell) => cell === "" || cellNumber(cell) === 0]];
      return catalogue && column.quantity ? [[column, isEmpty]] : [];
    }),
  );
  const set = read.filter((column) => !unset.includes(column));
  const isOverruled = ({ name, index, quantity }: Column): boolean =>
    set.some((other) => other.index < index && (quantity ? other.quantity === quantity : other.name === name)) ||
    (index >= names.length - nearby.length && flagged.includes(quantity ?? ""));
  const columns = set.filter((column) => column.index < raw.names.length || !isOverruled(column));
  const asConstant = (column: Column): Column => ({ ...column, isConstant: column.index >= raw.names.length });
  return { columns: withSignedSpins(columns, rows).map(asConstant), rows, ignored, unset, isCatalogue: catalogue };
}
