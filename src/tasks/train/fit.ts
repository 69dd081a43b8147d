/** From a training set to a surrogate; docs/training.md has the method. */
import type { Engine } from "../../api/engine.js";
import { quantile } from "../../base/math/vectors.js";
import type { About, TrainedSurrogate } from "../../families/trained/surrogate.js";
import { VERSION } from "../../generated/version.js";
import { pauser } from "../pause.js";
import type { Training } from "./context.js";
import { boxOf } from "./coverage.js";
import { multiplyOn } from "./dense.js";
import { findLayers } from "./layers.js";
import { trainModes } from "./modes/train.js";
import type { TrainingSet } from "./set.js";
import { describeCut } from "./spectrum/cut.js";
import type { NoiseOptions } from "./spectrum/noise.js";
import { trainSpectrum } from "./spectrum/train.js";
import { describeLayers, doubtsOf } from "./verdict.js";

/** The worst binary's mismatch is about a hundred times the mean, and the cuts in size should be a small part of it. */
const BUDGET_OVER_TOLERANCE = 1 / 4000;
/** Under this, a mismatch is the rounding of its own sums. */
const LEAST_BUDGET = 1e-14;

export interface FitOptions extends Pick<About, "name" | "source" | "citations" | "setSha256" | "tolerance"> {
  readonly noise: NoiseOptions;
  readonly step: Training["step"];
  readonly signal?: AbortSignal;
}

export interface Trained {
  readonly surrogate: TrainedSurrogate;
  /** Of each of the set's binaries, with the weights that were fitted without it. */
  readonly mismatches: Float64Array;
  readonly warnings: string[];
}

/** `engine` must run on the CPU, in double precision. */
export async function fitSurrogate(engine: Engine, set: TrainingSet, options: FitOptions): Promise<Trained> {
  const { noise, step, signal, ...described } = options;
  const pause = pauser(signal);
  const warnings: string[] = [];
  const layers = findLayers(set.binaries);
  const training: Training = {
    set,
    layers,
    engine,
    step,
    pause,
    multiply: multiplyOn(engine, pause, signal),
    budget: Math.max(LEAST_BUDGET, BUDGET_OVER_TOLERANCE * options.tolerance),
    warn: (message) => warnings.push(message),
  };
  const { fitted, mismatches, ofCut, measure } = await (set.modes.length > 0
    ? trainModes(training)
    : trainSpectrum(training, noise));
  const lost = mismatches.findIndex(Number.isNaN);
  if (lost >= 0) throw set.errorAt(set.modes.length > 0 ? "modes" : "spectrum", lost, "cannot be fitted");
  const box = boxOf(set.binaries, set.hasTides);
  const isCut = ofCut !== undefined && quantile(ofCut, 1) > options.tolerance;
  if (isCut) warnings.push(describeCut(set.grid, ofCut));
  const ofFit = isCut ? mismatches.map((mismatch, i) => mismatch - ofCut[i]) : mismatches;
  warnings.push(...doubtsOf(box, set.binaries, layers, ofFit, options.tolerance));
  // Only the rows of inner layers show the error between layers, so the others must not dilute it.
  const innerRows = layers.map(({ folds }) => folds.flat().map((row) => mismatches[row]));
  const usual = (share: number): number => Math.max(...[mismatches, ...innerRows].map((each) => quantile(each, share)));
  const about: About = {
    ...described,
    trainedBy: `gwsur ${VERSION}`,
    rows: set.binaries.length,
    measure: layers.length > 0 ? `${measure}, leaving out whole layers of rows at ${describeLayers(layers)}` : measure,
    medianMismatch: usual(0.5),
    mismatch95: usual(0.95),
    worstMismatch: quantile(mismatches, 1),
    warnings: warnings.join("\n"),
  };
  return { surrogate: { ...fitted, box, about }, mismatches, warnings };
}
