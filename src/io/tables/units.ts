/** The units that a file may give a column, as multiples of gwsur's own. */
import { GRAVITATIONAL_CONSTANT, MEGAPARSEC_METRES, SOLAR_MASS_METRES, SPEED_OF_LIGHT } from "../../base/constants.js";

export type Dimension = "mass" | "length" | "angle" | "frequency" | "none";

const SOLAR_MASS_KILOGRAMS = (SOLAR_MASS_METRES * SPEED_OF_LIGHT ** 2) / GRAVITATIONAL_CONSTANT;

const sized = (size: number, spellings: string): [string, number][] => spellings.split(" ").map((one) => [one, size]);

/** Spelled in lower case, without spaces, underscores or LaTeX. */
const UNITS: Record<Dimension, Map<string, number>> = {
  mass: new Map([
    ...sized(1, "msun msol solmass solarmass solarmasses modot m⊙ m☉"),
    ...sized(1 / SOLAR_MASS_KILOGRAMS, "kg"),
  ]),
  length: new Map([
    ...sized(1, "mpc"),
    ...sized(1e3, "gpc"),
    ...sized(1e-3, "kpc"),
    ...sized(1e-6, "pc"),
    ...sized(1 / MEGAPARSEC_METRES, "m metres meters"),
    ...sized(1e3 / MEGAPARSEC_METRES, "km"),
  ]),
  angle: new Map([...sized(1, "rad radian radians"), ...sized(Math.PI / 180, "deg degree degrees °")]),
  frequency: new Map([...sized(1, "hz hertz 1/s s^-1"), ...sized(1e3, "khz")]),
  none: new Map(sized(1, "- 1 none dimensionless")),
};

const plain = (unit: string): string => unit.toLowerCase().replace(/\\(mathrm|rm|text)|[\s_${}\\[\]()]/g, "");

export const isMass = (quantity = ""): boolean => /^mass\d|Mass/.test(quantity);

export function dimensionOf(quantity: string): Dimension {
  if (isMass(quantity)) return "mass";
  if (quantity === "distance") return "length";
  if (/^(inclination|phi|theta|tilt)|_(polar|azimuthal)$/.test(quantity)) return "angle";
  return quantity === "fLow" || quantity === "fRef" ? "frequency" : "none";
}

/** Undefined if the quantity cannot be in that unit. */
export const sizeOf = (unit: string, quantity: string): number | undefined =>
  UNITS[dimensionOf(quantity)].get(plain(unit));

export const isUnit = (text: string): boolean => Object.values(UNITS).some((units) => units.has(plain(text)));

/** The name and the unit in `distance [Gpc]`, `distance (Gpc)`, `distance/Gpc` or `distance_Gpc`. */
export function splitUnit(heading: string): { bare: string; unit?: string } {
  const [, named, bracketed] = /^([^[(]*[^\s[(])\s*[[(](.*)[\])]$/.exec(heading) ?? [];
  if (named) return { bare: named, unit: bracketed.trim() || undefined };
  const [, bare, suffix = ""] = /^(.*?[^\s_/])(?:[\s_]in)?[\s_/]+([a-z]{2,})$/i.exec(heading) ?? [];
  return isUnit(suffix) ? { bare, unit: suffix } : { bare: heading };
}
