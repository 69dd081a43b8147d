/** The terms of a series, and their values at the training binaries. */
import { TRAINED } from "../../families/trained/layout.js";
import type { Series } from "../../families/trained/surrogate.js";
import {
  type AlignedBinary,
  isTidal,
  VARIABLE_KINDS,
  type Variable,
  type VariableKind,
  valueOfVariable,
} from "../../families/trained/variables.js";
import { Dense } from "./dense.js";

/** What a series is made of. Terms are ranked by the sum of degree times `cost`, so a dear variable gets low degrees. */
export interface Design {
  readonly variables: readonly Variable[];
  readonly costs: readonly number[];
}

export interface Terms extends Pick<Series, "variables" | "degrees"> {
  /** Each term's sum of degree times cost. They rise. */
  readonly ranks: readonly number[];
}

/** What is added to a tidal deformability unless something else does better. */
const USUAL_SHIFT = 300;

/** The first spin variable. chiHat and chiSum go with chiA, and mix the two spins, so they serve only if both vary. */
export const MAIN_SPINS = ["chiSum", "chiHat", "spin1z"] as const;
type MainSpin = (typeof MAIN_SPINS)[number];

export function variablesFor(
  binaries: readonly AlignedBinary[],
  shift = USUAL_SHIFT,
  spin: MainSpin = "chiSum",
): Variable[] {
  const varies = (name: keyof AlignedBinary): boolean => binaries.some((binary) => binary[name] !== binaries[0][name]);
  const mixes = spin !== "spin1z" && varies("spin1z") && varies("spin2z");
  const bothTides = varies("lambda1") && varies("lambda2");
  const isUsed: Record<VariableKind, boolean> = {
    logQ: varies("q"),
    chiHat: mixes && spin === "chiHat",
    chiSum: mixes && spin === "chiSum",
    chiA: mixes,
    spin1z: !mixes && varies("spin1z"),
    spin2z: !mixes && varies("spin2z"),
    logLambda1: !bothTides && varies("lambda1"),
    logLambda2: !bothTides && varies("lambda2"),
    logLambdaTilde: bothTides,
    lambdaSplit: bothTides,
  };
  return VARIABLE_KINDS.filter((kind) => isUsed[kind]).flatMap((kind) => {
    const variable = { kind, shift: isTidal(kind) ? shift : 0 };
    const values = Float64Array.from(binaries, (binary) => valueOfVariable(variable, binary)).sort();
    const low = values[0];
    const high = values[values.length - 1];
    return low < high ? { ...variable, centre: (low + high) / 2, halfWidth: (high - low) / 2 } : [];
  });
}

export function plainDesign(binaries: readonly AlignedBinary[]): Design {
  const variables = variablesFor(binaries);
  // Differences between the bodies act on a waveform least.
  return { variables, costs: variables.map(({ kind }) => (kind === "chiA" || kind === "lambdaSplit" ? 1.5 : 1)) };
}

/** The `count` terms of lowest rank, or all that there are. Each comes after those that divide it. */
export function termsOf({ variables, costs }: Design, count: number): Terms {
  const upTo = (most: number): { term: number[]; rank: number }[] =>
    costs.reduce(
      (shorter, cost) =>
        shorter.flatMap(({ term, rank }) =>
          Array.from({ length: Math.min(TRAINED.highestDegree, Math.floor((most - rank) / cost)) + 1 }, (_, n) => ({
            term: [...term, n],
            rank: rank + n * cost,
          })),
        ),
      [{ term: [] as number[], rank: 0 }],
    );
  const wanted = Math.min(count, (TRAINED.highestDegree + 1) ** costs.length);
  let most = 1;
  while (upTo(most).length < wanted) most *= 1.1;
  const chosen = upTo(most)
    .sort((a, b) => a.rank - b.rank)
    .slice(0, wanted);
  return { variables, degrees: chosen.map(({ term }) => term), ranks: chosen.map(({ rank }) => rank) };
}

/** [term][binary] */
export function termValues({ variables, degrees }: Terms, binaries: readonly AlignedBinary[]): Dense {
  const polynomials = variables.map((variable) => {
    const u = Float64Array.from(
      binaries,
      (binary) => (valueOfVariable(variable, binary) - variable.centre) / variable.halfWidth,
    );
    const T = [u.map(() => 1), u];
    for (let n = 2; n <= TRAINED.highestDegree; n++) T.push(u.map((value, i) => 2 * value * T[n - 1][i] - T[n - 2][i]));
    return T;
  });
  const values = new Dense(degrees.length, binaries.length);
  for (const [k, term] of degrees.entries()) {
    const row = values.row(k).fill(1);
    for (const [axis, n] of term.entries()) {
      const polynomial = polynomials[axis][n];
      if (n > 0) for (let i = 0; i < row.length; i++) row[i] *= polynomial[i];
    }
  }
  return values;
}
