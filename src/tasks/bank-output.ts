import type { BankAttributes } from "../io/bank/format.js";

export interface BankOutputOptions {
  /** The file to write: .h5, .npz, or .csv for a few rows. The waveforms then go there, and are not held in memory. */
  output?: string;
  /** Replace the output if it exists. */
  force?: boolean;
  /** Reject with `failed-row` if any row failed. The output is still written. */
  strict?: boolean;
}

export interface BankProgress {
  /** Rows, with those that an earlier run left. */
  done: number;
  total: number;
}

/** What is known of a bank, in a file or in memory. */
export interface BankSummary {
  rows: number;
  attributes: BankAttributes;
  /** The rows with each bit of `Status`. */
  counts: { extrapolated: number; truncated: number; failed: number };
}
