import { Row } from "./layout/row.js";
import { ownParameters, type Parameters } from "./parameters/declared.js";

/** Where a declared parameter goes in a row, in which the heavier body is first. */
export interface RowField {
  readonly at: number;
  /** Its place and its sign when the caller gave the lighter body first. */
  readonly swappedAt: number;
  readonly swappedSign: number;
}

export type RowFields = Readonly<Record<string, RowField>>;

/** Spins are fields of the Row. A model's own parameters follow the Row, in their declared order. */
export function rowFieldsOf(parameters: Parameters): RowFields {
  const own = ownParameters(parameters).map(([name]) => name);
  const placeOf = (name: string): number =>
    own.includes(name) ? Row.size + own.indexOf(name) : Row.at[name as keyof typeof Row.at];
  return Object.fromEntries(
    Object.entries(parameters).map(([name, { partner = name, changesSign }]) => [
      name,
      { at: placeOf(name), swappedAt: placeOf(partner), swappedSign: changesSign ? -1 : 1 },
    ]),
  );
}
