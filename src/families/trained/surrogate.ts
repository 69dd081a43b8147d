/** A trained surrogate as plain data. format.ts writes it, and read.ts reads it. */
import type { Training } from "../../contract/model.js";
import type { Mode } from "../../contract/parameters/modes.js";
import type { Box } from "../../contract/parameters/ranges.js";
import type { Variable } from "./variables.js";

/** Some outputs, each a sum of products of Chebyshev polynomials of the variables. */
export interface Series {
  readonly variables: readonly Variable[];
  /** [term][variable]. The first term is the constant. */
  readonly degrees: readonly (readonly number[])[];
  /** [output][term] */
  readonly coefficients: readonly Float64Array[];
}

/** A real curve: the sum of weights times basis functions, each a natural cubic spline through its values at the knots. */
export interface Piece {
  readonly name: string;
  /** [basis function][knot] */
  readonly basis: readonly Float64Array[];
}

/** What a file says of itself. */
export interface About extends Omit<Training, "warnings"> {
  readonly name: string;
  /** BibTeX. */
  readonly citations: string;
  readonly trainedBy: string;
  /** What training warned of, a line each. */
  readonly warnings: string;
}

interface Common {
  readonly box: Box;
  readonly knots: Float64Array;
  readonly pieces: readonly Piece[];
  /** The weights of all the pieces in turn. */
  readonly weights: Series;
}

/** Its knots are times in M, and it has the two pieces of `pieceNames` for each mode. */
export interface FittedModes extends Common {
  readonly kind: "modes";
  /** The (2,2) mode is first. */
  readonly modes: readonly Mode[];
  /** When the frequency of the TaylorT3 phase, which is added to the fitted one, would diverge. */
  readonly taylorT3Time: number;
  /** The M f that every trained binary has reached by the first knot. */
  readonly latestStart: number;
  readonly ringsDown: boolean;
}

/**
 * Frequencies x = M f. A binary's spectrum ends at its own frequency `end`, and its curves are functions of
 * u = perLogX ln(x / lowest) + perX (x - lowest), with perX such that u is 1 at `end`. The merger then keeps its place in u.
 */
export interface WarpedBand {
  readonly lowest: number;
  readonly highest: number;
  readonly perLogX: number;
  /** The signal passes this share of its last frequency at time 0. */
  readonly mergerShare: number;
}

/** Its knots are even steps in u. Its pieces are the amplitude over TaylorF2's, and the phase less TaylorF2's. */
export interface FittedSpectrum extends Common {
  readonly kind: "spectrum";
  readonly band: WarpedBand;
  /** Its one output is ln(end). */
  readonly ending: Series;
}

export type Fitted = FittedModes | FittedSpectrum;
export type TrainedSurrogate = Fitted & { readonly about: About };

export const SPECTRUM_PIECES = ["amplitude", "phase"];

/** The (2,2) mode is A exp(-i phi22). Any other is (re + i im) exp(-i m phi22 / 2). */
export function pieceNames([l, m]: Mode): string[] {
  return (l === 2 && m === 2 ? ["amplitude", "phase"] : ["re", "im"]).map((part) => `${l}_${m}/${part}`);
}

export function perXOf({ lowest, perLogX }: WarpedBand, end: number): number {
  return (1 - perLogX * Math.log(end / lowest)) / (end - lowest);
}
