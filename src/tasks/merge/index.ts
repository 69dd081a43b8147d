import type { WaveformBank } from "../../io/bank/waveform-bank.js";
import type { BankOutputOptions, BankProgress, BankSummary } from "../bank-output.js";
import type { TaskOptions } from "../task.js";

export interface MergeOptions extends TaskOptions<BankProgress>, BankOutputOptions {
  /** All the shards of one run, in any order: files, or what `generate` gave in memory. */
  shards: readonly (string | WaveformBank)[];
}

/** Without `output`, it is a whole `WaveformBank` too. */
export interface MergeResult extends BankSummary, Partial<Omit<WaveformBank, keyof BankSummary>> {}
