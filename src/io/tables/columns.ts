/** Finds the quantity in each column: from the user's choices, the program that wrote the file, and the column's name. */
import { refuse, show } from "../../base/errors.js";
import type { Parameters } from "../../contract/parameters/declared.js";
import type { TableChoices } from "./choices.js";
import { DIALECTS, type Dialect, type LocalName, spelled } from "./name-table.js";
import { keyOf, knownName } from "./names.js";
import { listed, quote, type RawTable } from "./raw.js";
import { isUnit, sizeOf, splitUnit } from "./units.js";

export interface RawColumn {
  readonly name: string;
  readonly index: number;
}

export interface Column extends RawColumn {
  /** Undefined if the name is unknown. */
  readonly quantity?: string;
  /** Whether it must agree with the other columns, if the binary does not need it. */
  readonly isChecked?: boolean;
  /** Whether the user said what it means. */
  readonly isChosen?: boolean;
  /** Whether the file gives it once for all rows. */
  readonly isConstant?: boolean;
  /** As the file or the user gives it. */
  readonly unit?: string;
  /** From the file's values to the quantity in gwsur's units, if they differ. */
  readonly convert?: (value: number) => number;
  /** For the notes: how it is read, unless its name makes that plain. */
  readonly reading?: string;
}

/** The columns that a choice means: by exact name, else in any case and without a unit, else by number. */
function columnsCalled(columns: readonly RawColumn[], called: string): RawColumn[] {
  const ways = [
    ({ name }: RawColumn) => name === called,
    ({ name }: RawColumn) => keyOf(splitUnit(name).bare) === keyOf(called),
    ({ index }: RawColumn) => String(index + 1) === called,
  ];
  return ways.map((way) => columns.filter(way)).find((found) => found.length) ?? [];
}

function chosenColumns(file: string, columns: readonly RawColumn[], called: string): RawColumn[] {
  const found = columnsCalled(columns, called);
  if (found.length) return found;
  refuse(`${file} has no column ${quote(called)}. Its columns are ${listed(columns.map(({ name }) => name))}.`);
}

/** A unit that is not understood leaves the column without a quantity, and `lookalikes` then warns of it. */
function inUnit(column: Column, quantity: string, unit: string | undefined): Column {
  const size = unit === undefined ? 1 : sizeOf(unit, quantity);
  if (size === undefined) return { name: column.name, index: column.index, unit };
  if (size === 1) return { ...column, quantity, unit };
  return { ...column, quantity, unit, convert: (value) => value * size, reading: `${quantity} in ${unit}` };
}

function byName(column: RawColumn, parameters: Parameters, unitInFile?: string): Column {
  const known = knownName(column.name, parameters);
  const unit = splitUnit(column.name).unit ?? unitInFile;
  if (!known) return { ...column, unit };
  const reading = known.isCommon || known.quantity === column.name ? undefined : known.quantity;
  return inUnit({ ...column, isChecked: known.isCommon, reading }, known.quantity, unit);
}

function byChoice(column: Column, meaning: string, parameters: Parameters): Column {
  const known = knownName(meaning, parameters);
  if (!known)
    refuse(
      `${show(meaning)} is not a meaning that a column can have. Give one such as mass1, spin1z, fLow or "distance [Gpc]".`,
    );
  const { name, index } = column;
  const unit = known.unit ?? (isUnit(column.unit ?? "") ? column.unit : undefined);
  const chosen = inUnit({ name, index, isChosen: true, reading: known.quantity }, known.quantity, unit);
  if (!chosen.quantity) refuse(`The column ${quote(name)} cannot be ${known.quantity} in ${show(unit)}.`);
  return chosen;
}

function byDialect(column: Column, columns: readonly Column[], { program, names }: Dialect): Column | undefined {
  const holds = ({ name, beside, without }: LocalName, body: number): boolean => {
    const hasAny = (quantities?: string): boolean =>
      columns.some(({ quantity = "" }) => spelled(quantities, body).includes(quantity));
    const isNamed = keyOf(spelled(name, body)[0]) === keyOf(splitUnit(column.name).bare);
    return isNamed && (!beside || hasAny(beside)) && !hasAny(without);
  };
  for (const body of [1, 2]) {
    const local = names.find((one) => holds(one, body));
    if (!local) continue;
    const [quantity] = spelled(local.quantity, body);
    const { name, index, unit } = column;
    if (unit) return inUnit({ name, index, reading: quantity }, quantity, unit);
    const reading = `${[quantity, local.sense].join(" ").trim()} (as in ${program})`;
    return { name, index, quantity, convert: local.convert, reading };
  }
  return undefined;
}

/** Programs that disagree about a name, as about q, leave it unread. */
function inDialects(columns: readonly Column[], raw: RawTable): Column[] {
  const keys = new Set(raw.names.map(keyOf));
  const isMarked = (marks: string): boolean =>
    [1, 2].some((body) => spelled(marks, body).some((mark) => keys.has(keyOf(mark))));
  const dialects = DIALECTS.filter(({ program, marks }) => program === raw.program || isMarked(marks));
  return columns.map((column) => {
    const readings = column.isChosen ? [] : dialects.flatMap((dialect) => byDialect(column, columns, dialect) ?? []);
    return readings.length && readings.every(({ quantity }) => quantity === readings[0].quantity)
      ? readings[0]
      : column;
  });
}

/** The columns to read, and those that the user leaves out. */
export function columnsOf(
  file: string,
  raw: RawTable,
  choices: TableChoices,
  parameters: Parameters,
): Record<"read" | "ignored", Column[]> {
  const all = raw.names.map((name, index) => byName({ name, index }, parameters, raw.units?.[index]));
  for (const [called, meaning] of Object.entries(choices.columns ?? {}))
    for (const { index } of chosenColumns(file, all, called)) all[index] = byChoice(all[index], meaning, parameters);
  const ignored = (choices.ignoreColumns ?? []).flatMap((called) => chosenColumns(file, all, called));
  const both = ignored.find(({ index }) => all[index].isChosen);
  if (both) refuse(`The column ${quote(both.name)} cannot both be ignored and have a meaning.`);
  const kept = all.filter((column) => !ignored.includes(column));
  return { read: inDialects(kept, raw), ignored };
}

/** The quantity that a name has in any file, or is given. */
export function quantityOf(name: string, { columns = {} }: TableChoices): string | undefined {
  const isChosen = ([called]: string[]): boolean => keyOf(called) === keyOf(splitUnit(name).bare) || called === name;
  const meaning = Object.entries(columns).find(isChosen)?.[1];
  return meaning === undefined ? knownName(name)?.quantity : (knownName(meaning)?.quantity ?? meaning);
}

export const isKnown = (name: string, choices: TableChoices): boolean => quantityOf(name, choices) !== undefined;
