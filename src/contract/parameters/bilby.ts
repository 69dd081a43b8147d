/** Between LAL's parameters and bilby's. */
import { refuse } from "../../base/errors.js";
import { readColumns, valueAt } from "./columns.js";
import type { Parameters } from "./declared.js";
import {
  type Column,
  type Defaults,
  defaultsOf,
  type OwnParameters,
  type PhysicalParameters,
  SPIN_NAMES,
} from "./names.js";
import { ownFromAliases, ownNames, ownToAliases } from "./own-names.js";
import { spinAngles, spinComponents } from "./spin-frames.js";

const MASSES = ["mass_1", "mass_2", "chirp_mass", "total_mass", "mass_ratio"] as const;
const ANGLES = ["a_1", "a_2", "tilt_1", "tilt_2", "phi_12", "phi_jl", "theta_jn"] as const;
const BILBY_RESULTS = [...MASSES, ...ANGLES, "phase", "luminosity_distance", "reference_frequency"] as const;
export const LAL_RESULTS = ["mass1", "mass2", ...SPIN_NAMES, "distance", "inclination", "phiRef", "fRef"] as const;
/** These are only renamed, and only if they are given. */
export const BILBY_SKY = ["ra", "dec", "psi", "geocent_time"] as const;
export const LAL_SKY = ["ra", "dec", "psi", "geocentTime"] as const;

export const BILBY_NAMES = [...BILBY_RESULTS, "chi_1", "chi_2", ...BILBY_SKY] as const;

/** A detector's calibration errors have the same names on both sides. */
export const isCalibration = (name: string): boolean => name.startsWith("recalib_");

type Fields<Names extends readonly string[], V> = Record<Names[number], V>;
type LalParameters<V> = PhysicalParameters<V> & Partial<Fields<typeof LAL_SKY, V>>;
/** The sky's columns are in a result whenever they are in the input. */
type Sky<Input, Given extends readonly string[], Names extends readonly string[], V> = Input extends
  | Fields<Given, unknown>
  | readonly Fields<Given, unknown>[]
  ? Fields<Names, V>
  : Partial<Fields<Names, V>>;

type BilbyTides<V> = Partial<Record<"lambda_1" | "lambda_2" | "lambda_tilde" | "delta_lambda_tilde", V>>;

export type BilbyParameters<V = Column> = Partial<Fields<typeof BILBY_NAMES, V>> & BilbyTides<V> & OwnParameters<V>;
type BilbyRow = BilbyParameters<number>;
type Row = Record<string, number>;

export type BilbyInput = BilbyParameters | readonly BilbyRow[];
export type LalInput = LalParameters<Column> | readonly LalParameters<number>[];
export type FromBilby<Input> = Fields<typeof LAL_RESULTS, Float64Array> &
  OwnParameters<Float64Array> &
  Sky<Input, typeof BILBY_SKY, typeof LAL_SKY, Float64Array>;
export type ToBilby<Input> = Fields<typeof BILBY_RESULTS, Float64Array> &
  BilbyTides<Float64Array> &
  Sky<Input, typeof LAL_SKY, typeof BILBY_SKY, Float64Array>;

function firstMass({ mass_1, mass_2, chirp_mass, total_mass, mass_ratio: ratio }: BilbyRow): number {
  if (mass_1 !== undefined && mass_2 !== undefined) return mass_1;
  if (ratio !== undefined) {
    if (chirp_mass !== undefined) return chirp_mass * ((1 + ratio) / (ratio * ratio * ratio)) ** 0.2;
    if (total_mass !== undefined) return total_mass / (1 + ratio);
    if (mass_1 !== undefined) return mass_1;
    if (mass_2 !== undefined) return mass_2 / ratio;
  }
  return refuse("Give mass_1 and mass_2, or mass_ratio with one of chirp_mass, total_mass, mass_1 and mass_2.");
}

function secondMass({ mass_1, mass_2, chirp_mass, total_mass, mass_ratio }: BilbyRow, first: number): number {
  const isGiven = mass_2 !== undefined && (mass_1 !== undefined || (chirp_mass ?? total_mass) === undefined);
  return isGiven ? mass_2 : first * (mass_ratio as number);
}

/** As in bilby and LALInference, the size of such a spin may have a sign. */
export const isAlongAxis = (tilt: number): boolean => tilt === 0 || tilt === Math.PI;

function spinOf(body: 1 | 2, size?: number, tilt?: number, aligned?: number): { size: number; tilt: number } {
  if (size !== undefined && tilt !== undefined)
    return size < 0 && isAlongAxis(tilt) ? { size: -size, tilt: Math.PI - tilt } : { size, tilt };
  if (
    aligned !== undefined &&
    tilt === undefined &&
    (size === undefined || size === Math.abs(aligned) || size === aligned)
  )
    return { size: Math.abs(aligned), tilt: aligned < 0 ? Math.PI : 0 };
  if (size !== undefined && size < 0 && aligned === undefined) return { size: -size, tilt: Math.PI };
  if (size === 0 || (size === undefined && tilt === undefined)) return { size: 0, tilt: 0 };
  return refuse(`Give a_${body} and tilt_${body} together, or chi_${body} alone for an aligned spin.`);
}

const precesses = (size: number, tilt: number): boolean => size > 0 && Math.abs(tilt) > 0 && tilt !== Math.PI;

function nanUnless<T extends Row>(valid: boolean, row: T): T {
  if (valid && Object.values(row).every(Number.isFinite)) return row;
  return Object.fromEntries(Object.keys(row).map((name) => [name, Number.NaN])) as T;
}

/** One row of `fromBilby`, without the sky. Bad values give NaN; names that cannot make a binary throw. */
export function rowFromBilby(row: BilbyRow): Fields<typeof LAL_RESULTS, number> {
  const { phi_12 = 0, phi_jl = 0, theta_jn = 0, phase = 0, luminosity_distance: distance = 1 } = row;
  const mass1 = firstMass(row);
  const mass2 = secondMass(row, mass1);
  const { size: a_1, tilt: tilt_1 } = spinOf(1, row.a_1, row.tilt_1, row.chi_1);
  const { size: a_2, tilt: tilt_2 } = spinOf(2, row.a_2, row.tilt_2, row.chi_2);
  if (row.reference_frequency === undefined && (precesses(a_1, tilt_1) || precesses(a_2, tilt_2)))
    refuse("Tilted spins need reference_frequency, the frequency in Hz at which their angles are given.");
  const fRef = row.reference_frequency ?? 0;
  const { spin1x, spin1y, spin1z, spin2x, spin2y, spin2z, inclination } = spinComponents(
    { mass1, mass2, phiRef: phase, fRef },
    { a_1, a_2, tilt_1, tilt_2, phi_12, phi_jl, theta_jn },
  );
  const binary = {
    mass1,
    mass2,
    spin1x,
    spin1y,
    spin1z,
    spin2x,
    spin2y,
    spin2z,
    inclination,
    distance,
    phiRef: phase,
    fRef,
  };
  const valid = Math.min(mass1, mass2, distance) > 0 && Math.min(a_1, a_2, 1 - a_1, 1 - a_2, fRef) >= 0;
  // A sum is finite only if all of its terms are, which spares good rows the look at each.
  const sum =
    mass1 + mass2 + spin1x + spin1y + spin1z + spin2x + spin2y + spin2z + inclination + distance + phase + fRef;
  return valid && Number.isFinite(sum) ? binary : nanUnless(valid, binary);
}

function rowToBilby(row: Required<PhysicalParameters<number>>): Fields<typeof BILBY_RESULTS, number> {
  const { mass1, mass2, distance, phiRef } = row;
  const fRef = row.fRef === 0 ? row.fLow : row.fRef;
  const angles = spinAngles({ mass1, mass2, phiRef, fRef }, row);
  // A spin of exactly 1 may come back from its components a rounding error longer.
  const valid = Math.min(mass1, mass2, distance) > 0 && Math.max(angles.a_1, angles.a_2) <= 1 + 1e-15 && fRef >= 0;
  return nanUnless(valid, {
    mass_1: mass1,
    mass_2: mass2,
    chirp_mass: (mass1 * mass2) ** 0.6 / (mass1 + mass2) ** 0.2,
    total_mass: mass1 + mass2,
    mass_ratio: mass2 / mass1,
    ...angles,
    a_1: Math.min(angles.a_1, 1),
    a_2: Math.min(angles.a_2, 1),
    phase: phiRef,
    luminosity_distance: distance,
    reference_frequency: fRef,
  });
}

interface Conversion {
  /** NaN marks a parameter that may be left out. */
  readonly defaults: Defaults;
  readonly results: readonly string[];
  readonly sky: readonly [from: readonly string[], to: readonly string[]];
  convert(row: Row): Row;
}

const isIn =
  (input: object) =>
  (name: string): boolean =>
    [input].flat().some((source) => (source as Row | undefined)?.[name] !== undefined);

function convertColumns(input: object, { defaults, results, sky, convert }: Conversion): Record<string, Float64Array> {
  const { rows, values } = readColumns(input, defaults);
  const sourceOf = (row: number): Row => (Array.isArray(input) ? input[row] : input) as Row;
  const output = Object.fromEntries(results.map((name) => [name, new Float64Array(rows)]));
  for (let row = 0; row < rows; row++) {
    const given: Row = {};
    for (const name in defaults) {
      if (sourceOf(row)[name] !== undefined || !Number.isNaN(defaults[name])) given[name] = valueAt(values[name], row);
    }
    const converted = convert(given);
    for (const name of results) output[name][row] = converted[name];
  }
  sky[0].forEach((name, i) => {
    if (isIn(input)(name)) output[sky[1][i]] = new Float64Array(rows).map((_, row) => valueAt(values[name], row));
  });
  return output;
}

const optional = (names: readonly string[]): Defaults => Object.fromEntries(names.map((name) => [name, Number.NaN]));

/** Each row may have names of its own. `declared` are the own parameters that may be among them. */
export function rowsFromBilby(parameters: BilbyInput, declared: Parameters): Record<string, Float64Array> {
  const own = ownFromAliases(declared, isIn(parameters));
  const given = new Set([parameters].flat().flatMap((source) => Object.keys(source ?? {})));
  const calibration = [...given].filter(isCalibration);
  return convertColumns(parameters, {
    defaults: optional([...BILBY_NAMES, ...ownNames(declared).keys(), ...calibration]),
    results: [...LAL_RESULTS, ...own.results],
    sky: [
      [...BILBY_SKY, ...calibration],
      [...LAL_SKY, ...calibration],
    ],
    convert(row) {
      const binary = rowFromBilby(row);
      return own.results.length ? { ...binary, ...own.convert(row, binary) } : binary;
    },
  });
}

export function columnsToBilby(binaries: LalInput, declared: Parameters): Record<string, Float64Array> {
  const own = ownToAliases(declared, isIn(binaries));
  return convertColumns(binaries, {
    defaults: { ...defaultsOf(declared), ...optional(LAL_SKY) },
    results: [...BILBY_RESULTS, ...own.results],
    sky: [LAL_SKY, BILBY_SKY],
    convert(row) {
      const converted = rowToBilby(row as Required<PhysicalParameters<number>>);
      return Object.assign(converted, nanUnless(converted.mass_1 > 0, own.convert(row, row)));
    },
  });
}
