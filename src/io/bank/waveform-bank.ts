/** A bank's rows as a program holds them. */
import type { FloatArray } from "../../base/arrays.js";
import type { UniformFrequencyGrid, UniformTimeGrid } from "../../parameters/grids.js";
import type { BankAttributes } from "./format.js";

/** What a file of waveforms holds. */
export interface WaveformBank {
  rows: number;
  /** How it was made: the model, its citations, the backend and so on, by the file's names. */
  attributes: BankAttributes;
  domain: "time" | "frequency";
  /** Ready for a model's `timeDomain` or `frequencyDomain`. */
  grid: UniformTimeGrid | UniformFrequencyGrid;
  /** The samples or bins in a row. */
  length: number;
  /** [row][sample], or [row][bin][re, im], in the precision in which they were made. */
  plus: FloatArray;
  cross: FloatArray;
  /** Each row's bits of `Status`. */
  status: Uint8Array;
  /** A column for each parameter. */
  parameters: Record<string, Float64Array>;
  /** The table's other columns. */
  carried: Record<string, Float64Array | string[]>;
}
