/** The functions of a binary that its weights are fitted over. kernels/trained/series.ts has the same for each row. */
import { variablesOf } from "../hybrid/fits.js";
import { VARIABLE } from "./layout.js";

export const TRAINED_PARAMETERS = ["q", "spin1z", "spin2z", "lambda1", "lambda2"] as const;
export type TrainedParameter = (typeof TRAINED_PARAMETERS)[number];
/** The heavier body is first. */
export type AlignedBinary = Readonly<Record<TrainedParameter, number>>;

export type VariableKind = keyof typeof VARIABLE;
export const VARIABLE_KINDS = Object.keys(VARIABLE) as VariableKind[];

/** A fit takes (value - centre) / halfWidth, which runs from -1 to 1 over the trained binaries. */
export interface Variable {
  readonly kind: VariableKind;
  /** What is added to a tidal deformability before its logarithm is taken, or before it divides. */
  readonly shift: number;
  readonly centre: number;
  readonly halfWidth: number;
}

export const isTidal = (kind: VariableKind): boolean => VARIABLE[kind] >= VARIABLE.logLambda1;

/** What a body with the share X of the mass adds to lambda tilde. */
const tidalShare = (X: number, lambda: number): number => (16 / 13) * (12 - 11 * X) * X ** 4 * lambda;

export function valueOfVariable({ kind, shift }: Pick<Variable, "kind" | "shift">, binary: AlignedBinary): number {
  if (kind === "spin1z" || kind === "spin2z") return binary[kind];
  if (kind === "logLambda1") return Math.log(binary.lambda1 + shift);
  if (kind === "logLambda2") return Math.log(binary.lambda2 + shift);
  const { q, spin1z, spin2z } = binary;
  if (kind === "logLambdaTilde" || kind === "lambdaSplit") {
    const first = tidalShare(q / (1 + q), binary.lambda1);
    const second = tidalShare(1 / (1 + q), binary.lambda2);
    return kind === "lambdaSplit" ? (first - second) / (first + second + shift) : Math.log(first + second + shift);
  }
  // The sum of the spins' angular momenta over its largest value. The ringdown depends mostly on that.
  if (kind === "chiSum") return (q * q * spin1z + spin2z) / (q * q + 1);
  const [logQ, chiHat, chiA] = variablesOf(q, spin1z, spin2z);
  return { logQ, chiHat, chiA }[kind];
}
