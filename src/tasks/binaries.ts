/** The binaries that a task is given: a table, in a file or in memory, and options that fill what it lacks. */
import { refuse } from "../base/errors.js";
import { type FileLocation, isFileLocation } from "../base/platform/source.js";
import { describeRange } from "../contract/parameters/declared.js";
import { defaultsOf, type PhysicalParameters } from "../contract/parameters/names.js";
import { isLambda, withoutRounding } from "../contract/parameters/tides.js";
import { Remarks } from "../io/remarks.js";
import { checkChoices, type TableChoices } from "../io/tables/choices.js";
import type { TableInMemory } from "../io/tables/in-memory.js";
import { openInput } from "../io/tables/input.js";
import { notesOf } from "../io/tables/notes.js";
import { tableIn, tableInMemory } from "../io/tables/open.js";
import type { TableModel } from "../io/tables/own.js";
import type { Table } from "../io/tables/table.js";
import { ALL_OWN_PARAMETERS, modelsWith } from "../models/own-parameters.js";
import { CHECKED_LATER, type Kind, NOT_NEGATIVE, NUMBER, POSITIVE } from "./options.js";

/** A file of parameters ("-" is standard input), its content, columns, or rows. */
export type TableInput = FileLocation | TableInMemory;

/** How to read a table. */
export interface ReadingOptions extends Omit<TableChoices, "columns" | "ignoreColumns"> {
  /** What columns mean, by their names or their numbers from 1: `{ alpha6: "fLow", dL: "distance [Gpc]" }`. */
  column?: TableChoices["columns"];
  /** Columns to leave out. */
  ignoreColumn?: TableChoices["ignoreColumns"];
}

/** Parameters, for where no table gives them. */
export type FillOptions = Partial<PhysicalParameters<number>>;

export const TABLE_INPUT: Kind = [
  "a file, an object of columns, or an array of rows",
  (value) => isFileLocation(value) || (typeof value === "object" && value !== null && !ArrayBuffer.isView(value)),
];

/** `choicesOf` checks them. */
export const READING_KINDS: Record<keyof ReadingOptions, Kind> = {
  table: CHECKED_LATER,
  column: CHECKED_LATER,
  ignoreColumn: CHECKED_LATER,
  header: CHECKED_LATER,
  decimalMark: CHECKED_LATER,
  lenient: CHECKED_LATER,
  cosmology: CHECKED_LATER,
};

/** In the order in which a bank records them. */
const FILL_NAMES = Object.keys(defaultsOf(ALL_OWN_PARAMETERS));

export const FILL_KINDS: Record<string, Kind> = {
  ...Object.fromEntries(FILL_NAMES.map((name) => [name, NUMBER])),
  mass1: POSITIVE,
  mass2: POSITIVE,
  distance: POSITIVE,
  fLow: NOT_NEGATIVE,
  fRef: NOT_NEGATIVE,
};

/** Commander reads --d-chi0 back as dChi0. */
export const flagOf = (name: string): string => `--${name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;

export function choicesOf(options: ReadingOptions): TableChoices {
  const { table, column: columns, ignoreColumn: ignoreColumns, header, decimalMark, lenient, cosmology } = options;
  const choices = { table, columns, ignoreColumns, header, decimalMark, lenient, cosmology };
  checkChoices(choices);
  // A bank records the choices, where false must read as the flag left out.
  return { ...choices, lenient: lenient || undefined };
}

/** The parameters among the options. */
export function fillOf(options: object): Record<string, number> {
  const given = new Map<string, number | undefined>(Object.entries(options));
  const fill: Record<string, number> = {};
  for (const name of FILL_NAMES) {
    const value = given.get(name);
    if (value !== undefined) fill[name] = isLambda(name) ? withoutRounding(value) : value;
  }
  return fill;
}

/** The same, once they are known to suit the model. */
export function fillFor(model: TableModel | undefined, options: object): Record<string, number> {
  const fill = fillOf(options);
  for (const [name, value] of Object.entries(fill)) {
    if (!(name in ALL_OWN_PARAMETERS)) continue;
    const parameter = model?.parameters[name];
    if (!parameter) {
      const lack = model ? `${model.name} has no parameter ${name}` : "No --model is given";
      refuse(`${lack}. ${flagOf(name)} is for ${modelsWith(name).join(", ")}.`);
    }
    const { min = -Infinity, max = Infinity } = parameter.range;
    if (value < min || value > max) refuse(`${flagOf(name)} must be ${describeRange(parameter)}, not ${value}.`);
  }
  return fill;
}

/**
 * Opens a table, and notes what became of each column and option. `others` is what becomes of the columns that are not
 * read. `standIns` fill what neither the table nor an option gives.
 */
export async function openBinaries(
  input: TableInput,
  model: TableModel | undefined,
  options: ReadingOptions & { onNote?: (message: string) => void },
  others?: string,
  standIns: Record<string, number> = {},
): Promise<Table> {
  const fill = fillFor(model, options);
  const opening = { fill: { ...standIns, ...fill }, model, choices: choicesOf(options) };
  const table = isFileLocation(input) ? await tableIn(await openInput(input), opening) : tableInMemory(input, opening);
  const unused = Object.keys(fill).filter((name) => table.given.includes(name));
  const remarks = new Remarks(options.onNote);
  const notes = [
    ...(table.account ? notesOf(table.account, others) : []),
    ...unused.map((name) => `${flagOf(name)} is not used: the file gives ${name}.`),
  ];
  for (const note of notes) remarks.note(note);
  for (const warning of table.warnings) remarks.warn(warning);
  return table;
}
