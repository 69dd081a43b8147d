import type { Model, Simulation } from "../../api/model.js";
import type { Cause, WarningCounts } from "../../base/warnings.js";
import type { Causes } from "../../io/bank/journal.js";
import type { WaveformBank } from "../../io/bank/waveform-bank.js";
import type { Mode } from "../../parameters/modes.js";
import type { FileLocation } from "../../platform/source.js";
import type { SimulationFileOptions } from "../../simulations/options.js";
import type { BankOutputOptions, BankProgress, BankSummary } from "../bank-output.js";
import type { FillOptions, ReadingOptions, TableInput } from "../binaries.js";
import type { TaskOptions } from "../task.js";

/** Give `sampleRate` with `duration` for time series, or `deltaF` with `fMax` for spectra. */
export interface WaveformOptions {
  /** Samples a second. With `deltaF`, those of a surrogate's transform. */
  sampleRate?: number;
  /** Seconds. */
  duration?: number;
  /** The first sample's time from the peak. By default the grid ends 0.1 s after it. */
  start?: number;
  deltaF?: number;
  fMax?: number;
  /** The share of each signal that rises smoothly: by default 0, or 0.1 for spectra. */
  taper?: number;
  /** Keep only these co-orbital modes. */
  modes?: readonly Mode[];
}

/** Give `model` or `simulation`. */
export interface SourceOptions extends SimulationFileOptions {
  /** A name, or a model that this engine has loaded. */
  model?: string | Model;
  modelFile?: FileLocation;
  /** A file or a folder, or a simulation that this engine has loaded. */
  simulation?: string | Simulation;
  /** The least and the greatest total mass that `random` draws, or a simulation's one. */
  totalMass?: number | readonly [min: number, max: number];
}

/** Give one of `binaries`, `random`, or `mass1` with `mass2`. */
export interface GenerateOptions
  extends TaskOptions<BankProgress>,
    SourceOptions,
    WaveformOptions,
    BankOutputOptions,
    ReadingOptions,
    FillOptions {
  binaries?: TableInput;
  /** Draw this many binaries inside the training range. */
  random?: number;
  /** The seed of the draw, 0 by default. */
  seed?: number;
  /** Make only this share of the rows, counting from 0. */
  shard?: readonly [index: number, count: number];
  /** Finish an interrupted run to `output`. With none to finish, start one. */
  resume?: boolean;
}

/** Without `output`, it is a whole `WaveformBank` too. */
export interface GenerateResult extends BankSummary, Partial<Omit<WaveformBank, keyof BankSummary>> {
  /** The rows that an earlier run had left. */
  resumedRows: number;
  /** Whether `resume` found the output finished. A file has only `counts`, so `failures` and `warnings` are then empty. */
  wasComplete: boolean;
  /** By cause: how many rows, and the first of them, counting from the table's first also in a shard. */
  failures: Causes;
  warnings: WarningCounts;
  /** Doubts about the table itself. */
  tableWarnings: Cause[];
  /** The time taken, once the table was read and the model loaded. */
  seconds: number;
}
