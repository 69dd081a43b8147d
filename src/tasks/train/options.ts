/** What `train` takes and gives. */
import type { Model } from "../../api/model.js";
import type { FileLocation } from "../../base/platform/source.js";
import type { CurveOptions } from "../noise-curve.js";
import type { TaskOptions } from "../task.js";

export const DEFAULT_TOLERANCE = 1e-4;

/** A training set in memory, under the names that its file would have. It has modes in time, or spectra. */
export interface TrainingArrays {
  /** `q`, `spin1z` and `spin2z`, and for tides `lambda1` and `lambda2`: one value for each row. */
  parameters: Readonly<Record<string, ArrayLike<number>>>;
  /** In M. */
  times?: ArrayLike<number>;
  /** By names such as "2_2": [row][time][re, im]. */
  modes?: Readonly<Record<string, ArrayLike<number>>>;
  /** As M f. */
  frequencies?: ArrayLike<number>;
  /** [row][frequency][re, im] */
  spectrum?: ArrayLike<number>;
  /** The model that made the set. */
  source?: string;
  /** Its papers, as BibTeX. */
  citations?: string;
}

export interface TrainProgress {
  /** Such as "Reducing the basis". Each step is first announced with `done` at 0. */
  step: string;
  done: number;
  /** The step's parts, or 0 if it does not count them. */
  total: number;
}

/** The noise and `totalMass` weigh the errors of spectra. Modes in time are fitted in white noise. */
export interface TrainOptions extends TaskOptions<TrainProgress>, CurveOptions {
  /** An HDF5 file, its bytes, or its arrays. */
  set: FileLocation | TrainingArrays;
  /** The .h5 file to write. */
  output?: string;
  /** The model's name. By default it is the output's without .h5, or else "Surrogate". */
  name?: string;
  /** The mismatch that no row should exceed; sizes follow from it. The default is 1e-4. */
  tolerance?: number;
  /** An .svg file in which to plot each row's mismatch. */
  report?: string;
  /** The model that made the set, if not the set's own `source`. */
  source?: string;
  /** A BibTeX file of that model, or its bytes, if not the set's own `citations`. */
  cite?: FileLocation;
  /** Replaces the output files if they exist. */
  force?: boolean;
  /** In solar masses. The default is 2.8 with tides, or else up to three from 10. */
  totalMass?: number | ArrayLike<number>;
}

export interface TrainResult {
  /** Loaded on the engine that was given. `model.info.training` sums up its errors. */
  model: Model;
  /** The model's HDF5 file, which `engine.loadTrained` takes. */
  bytes: Uint8Array;
  /** The set's rows that were used: all but those that repeat an earlier one. */
  rows: number[];
  /** Of each of those rows, from a fit that leaves it out. */
  mismatches: Float64Array;
  /** Reasons to doubt the model, such as a missed tolerance. */
  warnings: string[];
}
