/** Finds where each binary's spectrum ends, as a smooth function that the surrogate can evaluate. */
import { range } from "../../../base/arrays.js";
import { addScaled, indexOfLargest, quantile } from "../../../base/math/vectors.js";
import { perXOf, type Series, type WarpedBand } from "../../../families/trained/surrogate.js";
import type { Training } from "../context.js";
import { RoughFit } from "../regression.js";
import { plainDesign, termsOf, termValues } from "../terms.js";
import type { Residuals } from "./residuals.js";

/** For a usual binary, this share of the knots is spread evenly in ln x, and the rest evenly in x. */
const LOGARITHMIC_SHARE = 0.5;
/** With fewer endings inside the set's frequencies than this, all binaries run to the last. */
const LEAST_ENDINGS = { rows: 12, share: 0.5 };
/** The knots move with the ending, so any wiggle in it would have to be undone by the fits of the curves. */
const ENDING_TERMS = 60;

export interface Endings {
  readonly band: WarpedBand;
  readonly ending: Series;
  /** What that series gives for each binary. */
  readonly ends: Float64Array;
}

async function fitEnding({ set, multiply }: Training, lastBins: number[]): Promise<Omit<Endings, "band">> {
  const { grid: x, binaries } = set;
  const ended = range(binaries.length).filter((i) => lastBins[i] < x.length - 1);
  let terms = termsOf(plainDesign(binaries), 1);
  let coefficients: Float64Array = Float64Array.of(Math.log(x[x.length - 1]));
  if (ended.length >= Math.max(LEAST_ENDINGS.rows, LEAST_ENDINGS.share * binaries.length)) {
    const rough = new RoughFit(
      multiply,
      binaries,
      ended.map((i) => binaries[i]),
      ENDING_TERMS,
    );
    const logEnds = Float64Array.from(ended, (i) => Math.log(x[lastBins[i]] * x[lastBins[i] + 1]) / 2);
    [terms, coefficients] = [rough.terms, (await rough.best([logEnds]))[0].coefficients()];
  }
  const values = termValues(terms, binaries);
  const logEnds = new Float64Array(binaries.length);
  for (const [k, coefficient] of coefficients.entries()) addScaled(logEnds, coefficient, values.row(k));
  const { variables, degrees } = terms;
  return { ending: { variables, degrees, coefficients: [coefficients] }, ends: logEnds.map(Math.exp) };
}

export async function findEndings(training: Training, { amplitudes, lastBins }: Residuals): Promise<Endings> {
  const x = training.set.grid;
  const { ending, ends } = await fitEnding(training, lastBins);
  // x^2 |h| peaks at the ringdown's frequency, or where a taper sets in.
  const rising = x.map((value) => value ** (5 / 6));
  const mergers = lastBins.map(
    (last, i) =>
      x[indexOfLargest(rising.subarray(0, last + 1).map((value, j) => value * amplitudes.values[i * x.length + j]))] /
      ends[i],
  );
  const band = {
    lowest: x[0],
    highest: x[x.length - 1],
    perLogX: LOGARITHMIC_SHARE / Math.log(quantile(ends, 0.5) / x[0]),
    mergerShare: Math.min(1, quantile(mergers, 0.5)),
  };
  return { band, ending, ends };
}

/** The place of x among a binary's knots, from 0 to 1. */
export function warp(band: WarpedBand, end: number): (x: number) => number {
  const perX = perXOf(band, end);
  return (x) => band.perLogX * Math.log(x / band.lowest) + perX * (x - band.lowest);
}

/** The frequencies of a binary's knots, by Newton's method in ln x. It falls to each root from above. */
export function knotFrequencies(band: WarpedBand, end: number, knots: Float64Array): Float64Array {
  const u = warp(band, end);
  const perX = perXOf(band, end);
  const frequencies = new Float64Array(knots.length);
  for (let k = knots.length - 1, x = end; k >= 0; k--) {
    for (let step = 0; step < 8; step++) x *= Math.exp((knots[k] - u(x)) / (band.perLogX + perX * x));
    frequencies[k] = x;
  }
  return frequencies;
}
