/** Reduces each piece to a basis, fits the weights, and cuts both to size. */
import { range } from "../../base/arrays.js";
import { addScaled, sumOf } from "../../base/math/vectors.js";
import type { Piece, Series } from "../../families/trained/surrogate.js";
import type { Training } from "./context.js";
import type { Dense } from "./dense.js";
import { chooseDesign } from "./design.js";
import { type Component, reduce } from "./reduce.js";
import { type Candidate, Regression } from "./regression.js";
import { termsOf } from "./terms.js";

const MOST_TERMS = 800;
const RIDGES = [1e-1, 1e-3, 1e-5, 1e-7, 1e-9, 1e-11];
/** A component this far under the budget could never earn its place. */
const NEGLIGIBLE = 1e-3;
/** The outputs that the design is chosen on. */
const TRIAL_OUTPUTS = 24;
/** Beside the budget, a cut in size may add this share of the error that the best fits leave anyway. */
const SHARE_OF_BEST = 0.03;
/** What a basis function costs a waveform at each knot, in terms of a series. */
const COST_OF_KNOT = 2;

export interface Curves {
  readonly name: string;
  /** [binary][knot] */
  readonly curves: Dense;
  /** The mismatch that an error of 1 adds at each knot. */
  readonly importance: Float64Array;
}

export interface FittedPieces {
  readonly pieces: Piece[];
  readonly weights: Series;
  /** The weights of one piece for one binary, from the fits that left that binary out, or its layer. */
  heldOut(piece: number, binary: number): number[];
}

export function sumBasis(basis: readonly Float64Array[], weights: readonly number[], out: Float64Array): Float64Array {
  out.fill(0);
  for (const [k, values] of basis.entries()) addScaled(out, weights[k], values);
  return out;
}

/** Gives each component a series, or none, at the least cost in all that stays within the budget. */
function chooseSizes(components: Component[], fits: Candidate[][], budget: number): (Candidate | undefined)[] {
  const chooseAt = (price: number): (Candidate | undefined)[] =>
    fits.map((candidates, k) => {
      const { values, meanSquare } = components[k];
      const lossOf = (fit: Candidate): number =>
        fit.meanSquare + price * (fit.termCount + COST_OF_KNOT * values.length);
      const best = candidates.reduce((a, b) => (lossOf(b) < lossOf(a) ? b : a));
      return k === 0 || lossOf(best) < meanSquare ? best : undefined;
    });
  const errorAt = (price: number): number =>
    sumOf(chooseAt(price).map((candidate, k) => (candidate ?? components[k]).meanSquare));
  const allowed = (1 + SHARE_OF_BEST) * errorAt(0) + budget;
  let price = allowed;
  while (errorAt(price) > allowed) price /= 1.3;
  return chooseAt(price);
}

/** Gives each row the misses of the fit without its layer, where those are larger. */
async function leaveLayersOut(
  { layers, step }: Training,
  regression: Regression,
  kept: readonly (Component & { fit: Candidate })[],
): Promise<void> {
  const folds = layers.flatMap(({ folds }) => folds);
  if (folds.length === 0) return;
  const onFold = step("Fitting without each layer of rows", folds.length);
  const outputs = kept.map(({ weights }) => weights);
  const fits = kept.map(({ fit }) => fit);
  for (const rows of folds) {
    const misses = await regression.missesWithout(rows, outputs, fits);
    for (const [place, row] of rows.entries()) {
      const growth = sumOf(fits.map((fit, k) => misses[k][place] ** 2 - fit.misses[row] ** 2));
      if (growth > 0) for (const [k, fit] of fits.entries()) fit.misses[row] = misses[k][place];
    }
    onFold();
  }
}

export async function fitPieces(training: Training, all: readonly Curves[]): Promise<FittedPieces> {
  const { multiply, budget, set } = training;
  const onReduced = training.step("Reducing the basis", all.length);
  const components: (Component & { piece: number })[] = [];
  for (const [piece, { curves, importance }] of all.entries()) {
    const reduced = await reduce(multiply, curves, importance, NEGLIGIBLE * budget);
    components.push(...reduced.map((component) => ({ ...component, piece })));
    onReduced();
  }

  training.step("Choosing the variables");
  const largest = components.toSorted((a, b) => b.meanSquare - a.meanSquare).slice(0, TRIAL_OUTPUTS);
  const design = await chooseDesign(
    multiply,
    set.binaries,
    largest.map(({ weights }) => weights),
  );
  const terms = termsOf(design, Math.min(MOST_TERMS, set.binaries.length));
  const regression = new Regression(multiply, terms, set.binaries);
  const fits = await regression.fit(
    components.map(({ weights }) => weights),
    RIDGES,
    training.step(`Fitting ${components.length} weights`, RIDGES.length),
  );

  const kept = chooseSizes(components, fits, budget).flatMap((fit, k) => (fit ? { ...components[k], fit } : []));
  await leaveLayersOut(training, regression, kept);
  const ofPiece = range(all.length).map((piece) => kept.filter((component) => component.piece === piece));
  const termCount = Math.max(...kept.map(({ fit }) => fit.termCount));
  return {
    pieces: all.map(({ name }, piece) => ({ name, basis: ofPiece[piece].map(({ values }) => values) })),
    weights: {
      variables: terms.variables,
      degrees: terms.degrees.slice(0, termCount),
      coefficients: kept.map(({ fit }) => fit.coefficients().slice(0, termCount)),
    },
    heldOut: (piece, binary) => ofPiece[piece].map(({ weights, fit }) => weights[binary] - fit.misses[binary]),
  };
}
