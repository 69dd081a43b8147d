/** What the user says of a table that the file leaves open. Each is a flag, and an option of `readTable`. */
import { checkKeys, refuse, show } from "../../base/errors.js";
import type { Cosmology } from "../../base/math/cosmology.js";
import { shellWord } from "../../base/text.js";

export interface TableChoices {
  /** Which table to read, in a file that has several. */
  table?: string;
  /** What columns mean, by their names or their numbers from 1: `{ alpha6: "fLow", dL: "distance [Gpc]" }`. */
  columns?: Readonly<Record<string, string>>;
  /** Columns to leave out. */
  ignoreColumns?: readonly string[];
  /** The names of all columns, for a text file that has no header. */
  header?: readonly string[];
  /** For numbers such as 1,234. The other mark then parts thousands. */
  decimalMark?: "point" | "comma";
  /** A bad cell fails its row alone, and columns that disagree only give a warning. */
  lenient?: boolean;
  /** Gives the redshift from the distance, or the distance from the redshift, where the file has only one. */
  cosmology?: Cosmology;
}

const isText = (value: unknown): boolean => typeof value === "string";
const isTextList = (value: unknown): boolean => Array.isArray(value) && value.every(isText);

function isCosmology(value: unknown): boolean {
  checkKeys("cosmological parameter", value, ["hubbleConstant", "omegaMatter"]);
  const { hubbleConstant, omegaMatter } = value as Cosmology;
  return hubbleConstant >= 10 && hubbleConstant <= 1000 && omegaMatter >= 0 && omegaMatter <= 1;
}

const KINDS: Record<keyof TableChoices, [expected: string, isValid: (value: unknown) => boolean]> = {
  table: ["a name", isText],
  columns: [
    "an object from names to meanings",
    (value) => value instanceof Object && !Array.isArray(value) && isTextList(Object.values(value)),
  ],
  ignoreColumns: ["a list of names", isTextList],
  header: ["a list of names", isTextList],
  decimalMark: ['"point" or "comma"', (value) => value === "point" || value === "comma"],
  lenient: ["true or false", (value) => typeof value === "boolean"],
  cosmology: ["a Hubble constant in km/s/Mpc, such as 67.7, and a matter density from 0 to 1", isCosmology],
};

export const CHOICE_NAMES = Object.keys(KINDS) as (keyof TableChoices)[];

export function checkChoices(choices: TableChoices): void {
  for (const name of CHOICE_NAMES) {
    const [expected, isValid] = KINDS[name];
    if (choices[name] !== undefined && !isValid(choices[name]))
      refuse(`${name} must be ${expected}, not ${show(choices[name])}.`);
  }
}

/** Flags as a message offers them, ready to paste. */
export const columnFlag = (name: string, meaning: string): string => `--column ${shellWord(`${name}=${meaning}`)}`;
export const ignoreFlag = (...names: string[]): string =>
  names.map((name) => `--ignore-column ${shellWord(name)}`).join(" ");
