/** Columns that are not read, but look as if they held a parameter that the table lacks. */
import { SPIN_NAMES } from "../../contract/parameters/names.js";
import { columnFlag } from "./choices.js";
import type { Column } from "./columns.js";
import { KNOWN_NAMES, knownName } from "./names.js";
import { quote } from "./raw.js";
import { splitUnit } from "./units.js";

const squeezed = (name: string): string =>
  splitUnit(name)
    .bare.toLowerCase()
    .replace(/[^a-z\d]/g, "");

function isOneSlipFrom(a: string, b: string): boolean {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  const restAgrees = (i: number, j: number): boolean => a.slice(at + i) === b.slice(at + j);
  const swapped = a[at] === b[at + 1] && a[at + 1] === b[at] && restAgrees(2, 2);
  return swapped || restAgrees(1, 1) || restAgrees(0, 1) || restAgrees(1, 0);
}

const OFTEN_TYPED = [
  ...["mass1", "mass2", ...SPIN_NAMES, "lambda1", "lambda2"],
  ...["distance", "luminosity_distance", "inclination", "phi_ref", "f_lower"],
];

/** A name's body and axis. Another one is another quantity, and no slip. */
const tailOf = (name: string): string | undefined => /\d.*/.exec(name)?.[0];

/** The known name that an unknown one may be a slip for. */
function nearName(name: string): string | undefined {
  if (knownName(name)) return undefined;
  const own = squeezed(name);
  const isSlipFor = (known: string): boolean => isOneSlipFrom(own, squeezed(known)) && tailOf(own) === tailOf(known);
  return [...OFTEN_TYPED, ...KNOWN_NAMES].find((known) => squeezed(known) === own) ?? OFTEN_TYPED.find(isSlipFor);
}

export function withNearName({ name, quantity, unit }: Column): string {
  if (!quantity && knownName(name)) return `${quote(name)} (its unit, ${quote(unit ?? "")}, is not understood)`;
  const near = nearName(name);
  return near ? `${quote(name)} (did you mean ${near}?)` : quote(name);
}

const IN_PLANE = SPIN_NAMES.filter((name) => !name.endsWith("z"));
const ALIGNED = SPIN_NAMES.filter((name) => name.endsWith("z"));

type Advice = (name: string) => string;
const ifSo =
  (what: string, meaning: string): Advice =>
  (name) =>
    `If it is ${what}, add ${columnFlag(name, meaning)}`;
const inPyCbc =
  (meaning: string): Advice =>
  (name) =>
    `PyCBC reads it as ${meaning}, but other programs keep other things there. To read it so, add ${columnFlag(name, meaning)}`;

/** The first pattern that a squeezed name fits decides. It matters if the table lacks all of the parameters. */
const LOOKALIKES: [pattern: RegExp, parameters: readonly string[], advice: Advice][] = [
  [/^alpha6$/, ["fLow"], inPyCbc("fLow")],
  [/^alpha3$/, ["inclination"], inPyCbc("inclination")],
  [
    /^(chieff|effspin|chi|xi)$/,
    ALIGNED,
    (name) => `To give both bodies this aligned spin, add ${columnFlag(name, "chiS")}`,
  ],
  [/^chip$/, IN_PLANE, () => "It does not settle the in-plane spins"],
  [/final|remnant|(lower|upper|err|error|sigma)$|sigmasq|delay|snr/, [], () => ""],
  [/eff.*dist/, ["distance"], () => "An effective distance also holds the orientation, so it is not the distance"],
  [/^(redshift|z|comovingvolume)$/, ["distance"], () => "--cosmology Planck15 takes the distance from it"],
  [/comoving|chirpdist|log.*dist|lndist/, ["distance"], () => "Add --distance, or a column of luminosity distances"],
  [/dist|^dl$|^dlum|^d$/, ["distance"], ifSo("the luminosity distance in Mpc (or say Gpc)", "distance [Mpc]")],
  [/^cos.*(inc|iota)|^cosi$/, ["inclination"], ifSo("the inclination's cosine", "cos_iota")],
  [/^inc|incl|iota|thetajn|viewing/, ["inclination"], ifSo("the inclination", "inclination")],
  [/phase|^phi(0|c|coa|coal)$/, ["phiRef"], ifSo("the orbital phase at fRef", "phiRef")],
  [/fref|ref.*freq|freq.*ref/, ["fRef"], ifSo("where the spins are given", "fRef")],
  [/^f(low|min|start|0$)|(low|min|start).*freq/, ["fLow"], ifSo("where the signal starts", "fLow")],
  [/(spin|chi|^s|^a|tilt|^theta)1|1spin|primaryspin/, ["spin1z"], () => "--column NAME=MEANING says what it is"],
  [/(spin|chi|^s|^a|tilt|^theta)2|2spin|secondaryspin/, ["spin2z"], () => "--column NAME=MEANING says what it is"],
  [/(spin|chi|^s|^a)\d.*([xy]|perp|plane)$/, IN_PLANE, () => "--column NAME=MEANING says what it is"],
  [/spin|^chi[as]$/, SPIN_NAMES, () => "--column NAME=MEANING says what it is"],
];

/** The missing parameters that a column looks like, and what to do about it. */
export function resemblance(column: Column, missing: readonly string[]): [readonly string[], string] | undefined {
  const { name } = column;
  const meant = column.quantity ? undefined : knownName(nearName(name) ?? name)?.quantity;
  if (meant && missing.includes(meant)) {
    const lack = knownName(name) ? `Its unit, ${quote(column.unit ?? "")}, is not understood. ` : "";
    return [[meant], lack + ifSo(`${meant}${lack && " in gwsur's unit"}`, meant)(name)];
  }
  const fitting = LOOKALIKES.filter(([pattern]) => pattern.test(squeezed(name)));
  // A spin's name may fit a pattern for each of its parts.
  const tried = fitting[0]?.[1][0]?.startsWith("spin") ? fitting : fitting.slice(0, 1);
  const found = tried.find(([, parameters]) => parameters.length && parameters.every((one) => missing.includes(one)));
  return found && [found[1], found[2](name)];
}
