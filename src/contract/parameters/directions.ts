/** What a derivative can be taken with respect to. */
import { refuse, unknownName } from "../../base/errors.js";
import { type Parameters, precessingSpins } from "./declared.js";

/** These place a source in the sky and in time, and belong to the likelihood. */
export const SKY_NAMES = ["ra", "dec", "psi", "geocentTime"] as const;

/** Each pair stands in for two parameters; a derivative by one of a pair holds the other still. */
const ALTERNATIVES = [
  { names: ["lnChirpMass", "symmetricMassRatio"], replaced: ["mass1", "mass2"] },
  { names: ["symmetricSpin", "antisymmetricSpin"], replaced: ["spin1z", "spin2z"] },
];

/** `parameters` are those of the call. By default: all that the model has, but for the two frequencies. */
export function checkDirections(wrt: unknown, parameters: readonly string[], declared: Parameters): string[] {
  const own = parameters.filter((name) => name in declared || !(name in precessingSpins));
  if (wrt === undefined) return own.filter((name) => name !== "fLow" && name !== "fRef");
  if (!Array.isArray(wrt) || wrt.length === 0)
    refuse('wrt must list at least one parameter, such as ["mass1", "spin1z"].');
  const alternatives = ALTERNATIVES.filter(({ replaced }) => own.includes(replaced[0]));
  const known = [...own, "time", ...alternatives.flatMap(({ names }) => names)];
  for (const name of wrt) {
    if (known.includes(name)) continue;
    throw parameters.includes(name)
      ? refuse(`This model takes aligned spins only, so it has no derivative by ${name}.`)
      : unknownName("parameter", String(name), known);
  }
  for (const { names, replaced } of alternatives) {
    if (names.some((name) => wrt.includes(name)) && replaced.some((name) => wrt.includes(name))) {
      refuse(`wrt may have ${names.join(" and ")}, or ${replaced.join(" and ")}, but not some of each.`);
    }
  }
  return [...wrt];
}
