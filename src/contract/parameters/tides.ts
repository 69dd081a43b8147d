/**
 * The two combinations of tidal deformabilities that the phase depends on: Wade et al. 2014, Phys. Rev. D 89, 103012,
 * equations 5 and 6. Their body 1 is the heavier, whichever of ours that is.
 */
import { type Parameters, tides } from "./declared.js";

type Values = Readonly<Record<string, number>>;
type Weights = [ofLambda1: number, ofLambda2: number];

export const LAMBDAS = Object.keys(tides);
export const TIDAL_COMBINATIONS = ["lambda_tilde", "delta_lambda_tilde"] as const;

export const hasTides = (parameters: Parameters): boolean => LAMBDAS.every((name) => name in parameters);

/** A black hole's lambda is 0, which sums of lambdas in the thousands may miss by this much. No waveform would show it. */
export const LAMBDA_ROUNDING = 1e-4;
/** The share of a combination that six printed digits leave uncertain. */
const COMBINATION_ROUNDING = 1e-5;

const LAMBDA_NAMES = new Set(Object.entries(tides).flatMap(([name, { aliases }]) => [name, ...aliases]));

export const isLambda = (name: string): boolean => LAMBDA_NAMES.has(name);

/** Rounding must not make a black hole's lambda negative, which would fail its row. */
export const withoutRounding = (lambda: number): number => (lambda < 0 && lambda >= -LAMBDA_ROUNDING ? 0 : lambda);

function weightsOf({ mass1, mass2 }: Values): { tilde: Weights; delta: Weights } {
  const eta = (mass1 * mass2) / (mass1 + mass2) ** 2;
  // This is sqrt(1 - 4 eta), without its loss of digits at equal masses.
  const asymmetry = Math.abs(mass1 - mass2) / (mass1 + mass2);
  const sign = mass1 >= mass2 ? 1 : -1;
  const weights = (factor: number, ofSum: number, ofDifference: number): Weights => [
    factor * (ofSum + sign * ofDifference),
    factor * (ofSum - sign * ofDifference),
  ];
  return {
    tilde: weights(8 / 13, 1 + 7 * eta - 31 * eta ** 2, asymmetry * (1 + 9 * eta - 11 * eta ** 2)),
    delta: weights(
      1 / 2,
      asymmetry * (1 - (13272 * eta - 8944 * eta ** 2) / 1319),
      1 - (15910 * eta - 32850 * eta ** 2 - 3380 * eta ** 3) / 1319,
    ),
  };
}

/** From a binary's mass1, mass2, lambda1 and lambda2. */
export function tidalCombinations(binary: Values): Record<(typeof TIDAL_COMBINATIONS)[number], number> {
  const { tilde, delta } = weightsOf(binary);
  const sum = ([first, second]: Weights): number => first * binary.lambda1 + second * binary.lambda2;
  return { lambda_tilde: sum(tilde), delta_lambda_tilde: sum(delta) };
}

/** Without `delta_lambda_tilde`, each lambda goes as its mass to the power -5, as in bilby. */
export function lambdasFrom(masses: Values, { lambda_tilde, delta_lambda_tilde }: Values): Record<string, number> {
  const { tilde, delta } = weightsOf(masses);
  if (delta_lambda_tilde === undefined) {
    const ratio = (masses.mass1 / masses.mass2) ** 5;
    const lambda1 = lambda_tilde / (tilde[0] + tilde[1] * ratio);
    return { lambda1: withoutRounding(lambda1), lambda2: withoutRounding(lambda1 * ratio) };
  }
  const determinant = tilde[0] * delta[1] - tilde[1] * delta[0];
  const solve = (a: number, b: number): number => {
    const lambda = (a - b) / determinant;
    const rounding = lambda < 0 ? COMBINATION_ROUNDING : 1e-12;
    return Math.abs(a - b) <= rounding * Math.abs(a) ? 0 : withoutRounding(lambda);
  };
  return {
    lambda1: solve(lambda_tilde * delta[1], delta_lambda_tilde * tilde[1]),
    lambda2: solve(delta_lambda_tilde * tilde[0], lambda_tilde * delta[0]),
  };
}

/** The combinations that settle the lambdas, among the names that are given. None do if the lambdas are there. */
export function combinationsToUse(has: (name: string) => boolean, refusal: (problem: string) => Error): string[] {
  const lambdas = LAMBDAS.filter(has);
  const combinations = TIDAL_COMBINATIONS.filter(has);
  if (lambdas.length === 2 || combinations.length === 0) return [];
  if (combinations.length === 2 || (lambdas.length === 0 && has("lambda_tilde"))) return combinations;
  throw refusal(
    `the tides cannot be taken from ${[...lambdas, ...combinations].join(" with ")}. ` +
      "Give lambda_1 with lambda_2, or lambda_tilde with delta_lambda_tilde",
  );
}
