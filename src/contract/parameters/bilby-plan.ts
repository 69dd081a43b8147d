/** The conversion from bilby's names for samplers: what depends on the names alone is settled once, not for each row. */
import { checkKeys } from "../../base/errors.js";
import { BILBY_NAMES, BILBY_SKY, isCalibration, LAL_RESULTS, LAL_SKY, rowFromBilby } from "./bilby.js";
import { readColumns, valueAt } from "./columns.js";
import type { Parameters } from "./declared.js";
import { ownFromAliases, ownNames } from "./own-names.js";
import { LAMBDAS, lambdasFrom } from "./tides.js";

export interface Plan {
  /** LAL's names. */
  readonly results: readonly string[];
  /** From one row's values, in the order of the plan's names, to those of `results`. */
  convert(given: Float64Array, converted: Float64Array): void;
}

type Masses = { mass1: number; mass2: number };

const pick = (given: Float64Array, at: number): number | undefined => (at < 0 ? undefined : given[at]);

/** The own parameters that are only renamed, by their places among the names, and what makes the others. */
function planOwn(names: readonly string[], declared: Parameters) {
  const meanings = ownNames(declared);
  const own = ownFromAliases(declared, (name) => names.includes(name));
  const meant = names.flatMap((name) => meanings.get(name) ?? []);
  const placeOf = (quantity: string): number => names.findIndex((name) => meanings.get(name) === quantity);
  const tilde = placeOf("lambda_tilde");
  const delta = placeOf("delta_lambda_tilde");
  const renaming = (results: readonly string[]) => results.map((name) => [name, placeOf(name)] as const);
  if (new Set(meant).size === meant.length) {
    if (tilde < 0 && delta < 0) return { renamed: renaming(own.results), made: [], make: undefined };
    if (tilde >= 0 && !LAMBDAS.some((name) => meant.includes(name))) {
      const make = (given: Float64Array, masses: Masses) =>
        lambdasFrom(masses, { lambda_tilde: given[tilde], delta_lambda_tilde: pick(given, delta) as number });
      return { renamed: renaming(own.results.filter((name) => !LAMBDAS.includes(name))), made: LAMBDAS, make };
    }
  }
  // What is given twice over must be checked for agreement, row by row.
  const make = (given: Float64Array, masses: Masses) =>
    own.convert(Object.fromEntries(names.map((name, i) => [name, given[i]])), masses);
  return { renamed: [], made: own.results, make };
}

/** `declared` are the own parameters that may be among the names. */
export function planFromBilby(names: readonly string[], declared: Parameters): Plan {
  const calibration = names.filter(isCalibration);
  const known = [...BILBY_NAMES, ...ownNames(declared).keys(), ...calibration];
  checkKeys("parameter", Object.fromEntries(names.map((name) => [name, 0])), known);
  const at = Object.fromEntries(BILBY_NAMES.map((name) => [name, names.indexOf(name)]));
  const { renamed, made, make } = planOwn(names, declared);
  const copied = [
    ...renamed,
    ...BILBY_SKY.map((name, i) => [LAL_SKY[i], at[name]] as const).filter(([, from]) => from >= 0),
    ...calibration.map((name) => [name, names.indexOf(name)] as const),
  ];
  const sources = copied.map(([, from]) => from);
  const { mass_1, mass_2, chirp_mass, total_mass, mass_ratio, a_1, a_2, tilt_1, tilt_2, chi_1, chi_2 } = at;
  const { phi_12, phi_jl, theta_jn, phase, luminosity_distance, reference_frequency } = at;
  return {
    results: [...LAL_RESULTS, ...made, ...copied.map(([name]) => name)],
    // The fields are spelled out because a loop over their names is ten times slower.
    convert(given, converted) {
      const binary = rowFromBilby({
        mass_1: pick(given, mass_1),
        mass_2: pick(given, mass_2),
        chirp_mass: pick(given, chirp_mass),
        total_mass: pick(given, total_mass),
        mass_ratio: pick(given, mass_ratio),
        a_1: pick(given, a_1),
        a_2: pick(given, a_2),
        tilt_1: pick(given, tilt_1),
        tilt_2: pick(given, tilt_2),
        chi_1: pick(given, chi_1),
        chi_2: pick(given, chi_2),
        phi_12: pick(given, phi_12),
        phi_jl: pick(given, phi_jl),
        theta_jn: pick(given, theta_jn),
        phase: pick(given, phase),
        luminosity_distance: pick(given, luminosity_distance),
        reference_frequency: pick(given, reference_frequency),
      });
      let next = 0;
      converted[next++] = binary.mass1;
      converted[next++] = binary.mass2;
      converted[next++] = binary.spin1x;
      converted[next++] = binary.spin1y;
      converted[next++] = binary.spin1z;
      converted[next++] = binary.spin2x;
      converted[next++] = binary.spin2y;
      converted[next++] = binary.spin2z;
      converted[next++] = binary.distance;
      converted[next++] = binary.inclination;
      converted[next++] = binary.phiRef;
      converted[next++] = binary.fRef;
      if (make) {
        const own = make(given, binary);
        for (const name of made) converted[next++] = own[name];
      }
      for (let i = 0; i < sources.length; i++) converted[next++] = given[sources[i]];
    },
  };
}

/** Converts columns. A caller's names seldom change, so the last plan is kept. */
export function columnConverter(declared: Parameters): (parameters: object) => Record<string, Float64Array> {
  let last: { key: string; plan: Plan; defaults: Record<string, undefined> } | undefined;
  return (parameters) => {
    const entries = Object.entries(parameters);
    const present = entries.filter(([, column]) => column !== undefined);
    const names = present.map(([name]) => name);
    const key = JSON.stringify(names);
    if (last?.key !== key) {
      const defaults = Object.fromEntries(names.map((name) => [name, undefined]));
      last = { key, plan: planFromBilby(names, declared), defaults };
    }
    const { results, convert } = last.plan;
    const { rows, values } = readColumns(
      present.length < entries.length ? Object.fromEntries(present) : parameters,
      last.defaults,
    );
    const inputs = names.map((name) => values[name]);
    const outputs = results.map(() => new Float64Array(rows));
    const given = new Float64Array(names.length);
    const converted = new Float64Array(results.length);
    for (let row = 0; row < rows; row++) {
      for (let i = 0; i < inputs.length; i++) given[i] = valueAt(inputs[i], row);
      convert(given, converted);
      for (let i = 0; i < outputs.length; i++) outputs[i][row] = converted[i];
    }
    return Object.fromEntries(results.map((name, i) => [name, outputs[i]]));
  };
}
