/** What `compare` takes and gives. docs/simulations.md defines the measures. */
import type { Model, Simulation } from "../../api/model.js";
import type { FileLocation } from "../../base/platform/source.js";
import type { SimulatedBinary } from "../../contract/model.js";
import type { Mode } from "../../contract/parameters/modes.js";
import type { SimulationFileOptions } from "../../families/simulations/options.js";
import type { ReadingOptions, TableInput } from "../binaries.js";
import type { CurveOptions } from "../noise-curve.js";
import type { TaskOptions } from "../task.js";

/** Of both results. */
export const COMPARISON_VERSION = 1;

export interface CompareProgress {
  /** A table's rows, or a simulation's mismatches in noise. It is first announced at 0. */
  done: number;
  total: number;
  /** The table's row that has just been finished. */
  row?: ComparedRow;
}

export interface CommonCompareOptions extends TaskOptions<CompareProgress>, CurveOptions {
  /** A name, or a loaded model. */
  model: string | Model;
  /** The named model's HDF5 file. */
  modelFile?: FileLocation;
  /** Only these modes. By default they are all shared ones, but those of m = 0. */
  modes?: readonly Mode[];
  /** The times to compare, in M. By default they are all that both have, and for a table from -5000. */
  range?: readonly [from: number, to: number];
  /** An .svg file in which to plot both waveforms and their difference: of a table, the worst row's. */
  report?: string;
  /** Replaces the report if it exists. */
  force?: boolean;
}

export interface CompareSimulationOptions extends CommonCompareOptions, SimulationFileOptions {
  /** A file or a folder, or a loaded simulation. */
  simulation: FileLocation | Simulation;
  /** In solar masses. By default there are six, from 20 to 300. */
  totalMass?: number | ArrayLike<number>;
  /** In radians. The default is 0, pi/3 and pi/2. */
  inclination?: number | ArrayLike<number>;
}

export interface CompareTableOptions extends CommonCompareOptions, ReadingOptions {
  /** A table's file, or its columns or rows. */
  binaries: TableInput;
  /** The other model: a name, or a loaded one. */
  against: string | Model;
  /** That named model's HDF5 file. */
  againstFile?: FileLocation;
  /** Where spins are given, in Hz, if the table does not say. */
  fRef?: number;
}

export type CompareOptions = CompareSimulationOptions | CompareTableOptions;

/** What `gwsur compare --json` prints for a simulation. */
export interface SimulationComparison {
  version: number;
  simulation: string;
  model: string;
  binary: SimulatedBinary;
  /** Over the modes, in white noise, at the best shift and rotation. */
  mismatch: number;
  /** The times that were compared, in M. */
  range: readonly [from: number, to: number];
  timeShift: number;
  rotation: number;
  /** Each mode with its negative m, and its share of the power. */
  byMode: { mode: Mode; mismatch: number; share: number }[];
  /** At the worst azimuth; NaN if no signal is in the band. Under `startsAt`, in Hz, the waveforms are tapered. */
  inNoise: { totalMass: number; inclination: number; mismatch: number; startsAt: number }[];
  /** What was assumed, chosen or left out in reading the simulation. */
  notes: readonly string[];
  warnings: string[];
}

/** A failed row has a `problem`, and NaN for its measures. */
export interface ComparedRow {
  row: number;
  /** Over the modes, in white noise, from the time `from` to `to` in M. */
  mismatch: number;
  /** In the noise, from `startsAt` Hz. */
  inNoise: number;
  from: number;
  to: number;
  problem: string;
  startsAt: number;
}

/** What `gwsur compare --json` prints for a table. */
export interface TableComparison {
  version: number;
  model: string;
  against: string;
  /** Of the rows' `mismatch`. If every row failed, there is neither this nor `worst`. */
  median?: number;
  worst?: number;
  rows: ComparedRow[];
  warnings: { message: string; rows: number[] }[];
}
