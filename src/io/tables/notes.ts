/** Says in words what became of each column, and what the file did not give. */
import { inWords } from "../../base/text.js";
import { SPIN_NAMES } from "../../contract/parameters/names.js";
import type { Column } from "./columns.js";
import { withNearName } from "./lookalikes.js";
import { listed, quote } from "./raw.js";

export interface Account {
  /** Which table was taken, if there was a choice. */
  readonly choice?: string;
  /** The parameters that neither the file nor a flag gives, with their defaults. */
  readonly missing: Readonly<Record<string, number | undefined>>;
  readonly parameters: readonly string[];
  readonly inputs: readonly Column[];
  readonly redundant: readonly Column[];
  readonly carried: readonly Column[];
  readonly unset: readonly Column[];
  readonly ignored: readonly Column[];
  readonly skipped: readonly string[];
}

function spinsInWords(spins: readonly string[]): string[] {
  const inPlane = spins.filter((name) => !name.endsWith("z"));
  if (spins.length === SPIN_NAMES.length) return ["spins are 0"];
  const named = inPlane.length === 4 ? ["in-plane spins", ...spins.filter((name) => name.endsWith("z"))] : spins;
  if (named.length === 0) return [];
  return [`${inWords(named)} ${spins.length > 1 ? "are" : "is"} 0`];
}

const MISSING_IN_WORDS: Record<string, string> = {
  distance: "the distance is 1 Mpc",
  inclination: "the inclination is 0",
  fLow: "fLow is not set",
  fRef: "fRef is not set",
};

/** As in "spins are 0 and the distance is 1 Mpc". */
export function defaultsInWords(missing: Account["missing"], names = Object.keys(missing)): string {
  const isSpin = (name: string): boolean => SPIN_NAMES.some((spin) => spin === name);
  const others = names.filter((name) => !isSpin(name));
  return inWords([
    ...spinsInWords(names.filter(isSpin)),
    ...others.map((name) => MISSING_IN_WORDS[name] ?? `${name} is ${missing[name]}`),
  ]);
}

const DETECTOR_FRAME =
  "The masses are taken as in the detector frame, so the redshift is not applied. " +
  "--column NAME=mass_1_source says that one is in the source frame.";

/** Older files of GWFish, among others, have source-frame masses under plain names. */
function mayBeSourceFrame({ inputs, carried }: Account): boolean {
  const quantities = [...inputs, ...carried].map(({ quantity = "" }) => quantity);
  return quantities.includes("redshift") && !quantities.some((quantity) => quantity.endsWith("Source"));
}

/** `others` is what becomes of the carried columns. */
export function notesOf(account: Account, others = "carried along"): string[] {
  const { parameters, inputs } = account;
  const line = (start: string, items: readonly string[]): string[] =>
    items.length ? [`${start} ${items.join(", ")}.`] : [];
  const names = (columns: readonly Column[]): string[] => columns.map(({ name }) => quote(name));
  const readingOf = ({ name, quantity = "", reading }: Column): string | undefined =>
    reading ?? (parameters.includes(quantity) && quantity !== name ? quantity : undefined);
  const renamed = inputs.flatMap((column) =>
    readingOf(column) ? `${quote(column.name)} as ${readingOf(column)}` : [],
  );
  const converted = inputs.filter((column) => !readingOf(column) && !parameters.includes(column.name));
  const lacks = defaultsInWords(account.missing);
  return [
    ...(account.choice ? [account.choice] : []),
    ...line("Read", renamed),
    ...line("Converted to parameters:", names(converted)),
    ...line("Given once for all rows:", names(inputs.filter(({ isConstant }) => isConstant))),
    ...line("Redundant, so only used as a check:", names(account.redundant)),
    ...line(`Other columns, ${others}:`, account.carried.map(withNearName)),
    ...line("All zero or empty, so taken as not set:", names(account.unset)),
    ...line("Ignored, as asked:", names(account.ignored)),
    ...(account.skipped.length
      ? [`Stored in a way that is not read, so left out: ${listed(account.skipped, Infinity)}.`]
      : []),
    ...(mayBeSourceFrame(account) ? [DETECTOR_FRAME] : []),
    ...(lacks ? [`Not in the file, so ${lacks}.`] : []),
  ];
}
