import type { Model, Simulation } from "../../api/model.js";
import type { FileLocation } from "../../base/platform/source.js";
import type { Cause, WarningCounts } from "../../base/warnings.js";
import type { Mode } from "../../contract/parameters/modes.js";
import type { SimulationFileOptions } from "../../families/simulations/options.js";
import type { Causes } from "../../io/bank/journal.js";
import type { WaveformBank } from "../../io/bank/waveform-bank.js";
import { type BankOutputOptions, type BankProgress, type BankSummary, OUTPUT_KINDS } from "../bank-output.js";
import {
  FILL_KINDS,
  type FillOptions,
  READING_KINDS,
  type ReadingOptions,
  TABLE_INPUT,
  type TableInput,
} from "../binaries.js";
import { SIMULATION_KINDS } from "../given-simulation.js";
import {
  atLeast,
  BOOLEAN,
  CHECKED_LATER,
  FILE,
  isPairOf,
  type Kind,
  MODEL,
  NOT_NEGATIVE,
  NUMBER,
  POSITIVE,
} from "../options.js";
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
  simulation?: FileLocation | Simulation;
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
  /** The time taken, from when the table was read and the model loaded. */
  seconds: number;
}

const [, isPositive] = POSITIVE;
const [, isCount] = atLeast(0);

export const GENERATE_KINDS: Record<string, Kind> = {
  binaries: TABLE_INPUT,
  model: MODEL,
  modelFile: FILE,
  random: atLeast(1),
  seed: atLeast(0),
  totalMass: [
    "a mass above 0, or [min, max]",
    (value) => isPositive(value) || (isPairOf(isPositive, value) && value[0] <= value[1]),
  ],
  sampleRate: POSITIVE,
  duration: POSITIVE,
  start: NUMBER,
  deltaF: POSITIVE,
  fMax: POSITIVE,
  taper: NOT_NEGATIVE,
  modes: CHECKED_LATER,
  shard: ["[index, count], with index from 0 to count - 1", (value) => isPairOf(isCount, value) && value[0] < value[1]],
  resume: BOOLEAN,
  ...OUTPUT_KINDS,
  ...SIMULATION_KINDS,
  ...READING_KINDS,
  ...FILL_KINDS,
};
