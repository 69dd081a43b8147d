/** The one place where columns get their meaning: which of them make a binary, and what the others must then be. */

import { type Cosmology, luminosityDistance, redshiftAt, redshiftWithin } from "../../base/math/cosmology.js";
import type { Cause } from "../../base/warnings.js";
import type { Parameters } from "../../contract/parameters/declared.js";
import { defaultsOf } from "../../contract/parameters/names.js";
import { type Orbit, type SpinComponents, spinAngles } from "../../contract/parameters/spin-frames.js";
import {
  combinationsToUse,
  isLambda,
  LAMBDAS,
  lambdasFrom,
  TIDAL_COMBINATIONS,
  tidalCombinations,
  withoutRounding,
} from "../../contract/parameters/tides.js";
import { massRule } from "./masses.js";
import { type Columns, Doubt, type Rule, type Values } from "./rule.js";
import { spinRules } from "./spins.js";

const { acos, cos, hypot } = Math;

/**
 * What a redundant column should hold; NaN where the binary does not say. `written` picks between the senses of q.
 * `inRow` gives what the row has for another quantity, or NaN.
 */
type Implied = Record<string, (binary: Values, written: number, inRow: InRow) => number>;
export type InRow = (quantity: string) => number;

export interface Meaning {
  /** The quantities that make the binary. */
  readonly inputs: readonly string[];
  /** The parameters that they settle. */
  readonly given: readonly string[];
  readonly implied: Implied;
  /** What is assumed of the binaries that have in-plane spins. */
  readonly assumes: readonly Cause[];
  binaryOf(values: Values): Values;
}

const spinSize = (binary: Values, n: number): number =>
  hypot(binary[`spin${n}x`], binary[`spin${n}y`], binary[`spin${n}z`]);
/** An aligned spin's magnitude may have a sign, which then turns its tilt over. */
function signedSize(binary: Values, n: number, inRow: InRow): number {
  if (!(inRow(`a_${n}`) < 0)) return spinSize(binary, n);
  const pointsDown = cos(inRow(`tilt_${n}`)) < 0 || inRow(`cos_tilt_${n}`) < 0;
  return pointsDown ? -binary[`spin${n}z`] : binary[`spin${n}z`];
}
const cosTilt = (binary: Values, n: number, inRow: InRow): number =>
  binary[`spin${n}z`] / (inRow(`a_${n}`) < 0 ? -spinSize(binary, n) : spinSize(binary, n));
const thetaJn = (binary: Values): number =>
  spinAngles(binary as unknown as Orbit, binary as unknown as SpinComponents).theta_jn;

const DERIVED: Implied = {
  chirpMass: ({ mass1, mass2 }) => (mass1 * mass2) ** 0.6 / (mass1 + mass2) ** 0.2,
  totalMass: ({ mass1, mass2 }) => mass1 + mass2,
  eta: ({ mass1, mass2 }) => (mass1 * mass2) / (mass1 + mass2) ** 2,
  mass_ratio: ({ mass1, mass2 }, written) => (mass2 > mass1 && written < 1 ? mass1 / mass2 : mass2 / mass1),
  inverted_mass_ratio: ({ mass1, mass2 }) => mass1 / mass2,
  q: ({ mass1, mass2 }, written) => (mass1 > mass2 === written > 1 ? mass1 / mass2 : mass2 / mass1),
  a_1: (binary, _, inRow) => signedSize(binary, 1, inRow),
  a_2: (binary, _, inRow) => signedSize(binary, 2, inRow),
  tilt_1: (binary, _, inRow) => acos(cosTilt(binary, 1, inRow)),
  tilt_2: (binary, _, inRow) => acos(cosTilt(binary, 2, inRow)),
  cos_tilt_1: (binary, _, inRow) => cosTilt(binary, 1, inRow),
  cos_tilt_2: (binary, _, inRow) => cosTilt(binary, 2, inRow),
  cos_iota: ({ inclination }) => cos(inclination),
  theta_jn: thetaJn,
  cos_theta_jn: (binary) => cos(thetaJn(binary)),
  lambda_tilde: (binary) => tidalCombinations(binary).lambda_tilde,
  delta_lambda_tilde: (binary) => tidalCombinations(binary).delta_lambda_tilde,
};

/** A quantity that follows from one other, where it has no column itself. */
type Substitute = [quantity: string, source: string, convert: (value: number) => number];

const COSINES: Substitute[] = [
  ["tilt_1", "cos_tilt_1", acos],
  ["tilt_2", "cos_tilt_2", acos],
  ["theta_jn", "cos_theta_jn", acos],
  ["inclination", "cos_iota", acos],
];

const cosineOf = (angle: string): string => COSINES.find(([quantity]) => quantity === angle)?.[1] ?? angle;

const byCosmology = (cosmology: Cosmology): Substitute[] => [
  ["redshift", "distance", (distance) => redshiftAt(distance, cosmology)],
  ["distance", "redshift", (redshift) => luminosityDistance(redshift, cosmology)],
  ["redshift", "comoving_volume", (volume) => redshiftWithin(volume, cosmology)],
  ["distance", "comoving_volume", (volume) => luminosityDistance(redshiftWithin(volume, cosmology), cosmology)],
];

function tidalRules({ has, ignores }: Columns): Rule[] {
  const refusal = (problem: string): Error => new Doubt(`${problem}, or add ${ignores(...TIDAL_COMBINATIONS)}`);
  const inputs = combinationsToUse(has, refusal);
  const apply: Rule["apply"] = (values, binary) => Object.assign(binary, lambdasFrom(binary, values));
  return inputs.length ? [{ inputs, given: LAMBDAS, apply }] : [];
}

/** `fixed` are parameters for where no column gives them. */
export function meaningOf(inFile: Columns, fixed: Values, parameters: Parameters, cosmology?: Cosmology): Meaning {
  const defaults = defaultsOf(parameters);
  const substitutes = [...COSINES, ...(cosmology ? byCosmology(cosmology) : [])].filter(
    ([quantity, source]) => !inFile.has(quantity) && inFile.has(source),
  );
  const sourceOf = (name: string): string => substitutes.find(([quantity]) => quantity === name)?.[1] ?? name;
  const columns: Columns = {
    has: (name) => inFile.has(sourceOf(name)),
    means: (name, meaning) =>
      inFile.means(sourceOf(name), sourceOf(name).startsWith("cos_") ? cosineOf(meaning) : meaning),
    ignores: (...names) => inFile.ignores(...names.map(sourceOf)),
  };
  const masses = massRule(columns, fixed);
  const rules = [...tidalRules(columns), ...spinRules(columns, fixed)];
  const derived = rules.flatMap(({ given }) => given);
  const direct = Object.keys(defaults).filter(
    (name) => columns.has(name) && !/^mass[12]$/.test(name) && !derived.includes(name),
  );
  const inputs = [...masses.inputs, ...direct, ...rules.flatMap((rule) => rule.inputs)];
  const needed = substitutes.filter(([quantity, source]) => inputs.includes(quantity) && source === sourceOf(quantity));
  const base = { ...defaults, ...fixed } as Values;
  return {
    inputs: inputs.map(sourceOf),
    given: [...masses.given, ...direct, ...derived],
    implied: {
      ...Object.fromEntries(Object.keys(defaults).map((name) => [name, (binary: Values) => binary[name]])),
      ...DERIVED,
    },
    assumes: rules.flatMap(({ assumes }) => assumes ?? []),
    binaryOf(values) {
      for (const [quantity, source, convert] of needed) values[quantity] = convert(values[source]);
      const binary = { ...base };
      masses.apply(values, binary);
      for (const name of direct) binary[name] = isLambda(name) ? withoutRounding(values[name]) : values[name];
      if (binary.distance > 1e15 && Number.isFinite(binary.distance))
        throw new Doubt(
          `a distance of ${binary.distance} looks like metres. If so, add ${columns.means("distance", "distance [m]")}`,
        );
      for (const rule of rules) rule.apply(values, binary);
      return binary;
    },
  };
}
