/** A model's own parameters, under the names that other programs give them. */
import { GwsurError, rounded } from "../../base/errors.js";
import { ownParameters, type Parameters } from "./declared.js";
import {
  combinationsToUse,
  hasTides,
  LAMBDA_ROUNDING,
  LAMBDAS,
  lambdasFrom,
  TIDAL_COMBINATIONS,
  tidalCombinations,
} from "./tides.js";

type Row = Record<string, number>;

/** Each name that is understood, with what it stands for: an own parameter, or a combination of the tides. */
export function ownNames(parameters: Parameters): Map<string, string> {
  const combinations = hasTides(parameters) ? TIDAL_COMBINATIONS : [];
  return new Map<string, string>([
    ...ownParameters(parameters).flatMap(([name, { aliases }]) => [name, ...aliases].map((as) => [as, name] as const)),
    ...combinations.map((name) => [name, name] as const),
  ]);
}

/** Makes some columns of a result from those of its input. */
export interface OwnConversion {
  readonly results: readonly string[];
  /** `masses` has mass1 and mass2. */
  convert(row: Row, masses: Row): Row;
}

const refusal = (problem: string): Error =>
  new GwsurError("invalid-argument", `Cannot read the parameters: ${problem}.`);

/** Redundant tides may differ by this share of the two lambdas, as they do once they are printed and read again. */
const TIDAL_SLACK = 1e-3;

function checkTides(given: Row, binary: Row): void {
  const implied: Row = { ...binary, ...tidalCombinations(binary) };
  const allowed = LAMBDA_ROUNDING + TIDAL_SLACK * (Math.abs(binary.lambda1) + Math.abs(binary.lambda2));
  for (const name of [...LAMBDAS, ...TIDAL_COMBINATIONS])
    if (Math.abs(given[name] - implied[name]) > allowed)
      throw refusal(`${name} is ${given[name]}, but the other tides make it ${rounded(implied[name])}`);
}

/** Only the parameters that are given are in the result, so that it suits any model that has those. */
export function ownFromAliases(parameters: Parameters, isGiven: (name: string) => boolean): OwnConversion {
  const names = [...ownNames(parameters)].filter(([name]) => isGiven(name));
  const has = (quantity: string): boolean => names.some(([, meant]) => meant === quantity);
  const isTidal = TIDAL_COMBINATIONS.some(has);
  const results = ownParameters(parameters).filter(([name]) => has(name) || (isTidal && LAMBDAS.includes(name)));
  return {
    results: results.map(([name]) => name),
    convert(row, masses) {
      const given: Row = {};
      for (const [name, quantity] of names) {
        if (row[name] === undefined) continue;
        if (quantity in given && !Object.is(given[quantity], row[name]))
          throw refusal(`${quantity} is given twice, as ${given[quantity]} and as ${name} = ${row[name]}`);
        given[quantity] = row[name];
      }
      const own = Object.fromEntries(results.map(([name, parameter]) => [name, given[name] ?? parameter.default]));
      if (!isTidal) return own;
      if (combinationsToUse((name) => name in given, refusal).length) Object.assign(own, lambdasFrom(masses, given));
      checkTides(given, { ...masses, ...own });
      return own;
    },
  };
}

/** bilby's name for a parameter is its first alias, if it has one. */
export function ownToAliases(parameters: Parameters, isGiven: (name: string) => boolean): OwnConversion {
  const isTidal = hasTides(parameters) && LAMBDAS.some(isGiven);
  const given = ownParameters(parameters).filter(([name]) => isGiven(name) || (isTidal && LAMBDAS.includes(name)));
  const results = given.map(([name, { aliases }]) => aliases[0] ?? name);
  return {
    results: [...results, ...(isTidal ? TIDAL_COMBINATIONS : [])],
    convert: (row) => ({
      ...Object.fromEntries(given.map(([name], i) => [results[i], row[name]])),
      ...(isTidal && tidalCombinations(row)),
    }),
  };
}
