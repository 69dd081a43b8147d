/** The flags that say which waveforms to make: the model, the grid, and the modes. */
import { type Command, InvalidArgumentError } from "commander";
import type { Mode } from "../../contract/parameters/modes.js";
import { anyNumber, nonNegativeNumber, positiveNumber } from "./values.js";

/** Takes "2,2", "2,-1;3,3", "(2,2),(3,3)" and "22,33" alike. */
export function parseModes(text: string, earlier: Mode[] = []): Mode[] {
  const digits = text.match(/-?\d/g)?.map(Number) ?? [];
  if (digits.length === 0 || digits.length % 2 === 1 || /[^-\d\s,;:()[\]]/.test(text)) {
    throw new InvalidArgumentError("It must list l,m pairs, such as 2,2 3,3.");
  }
  return [...earlier, ...digits.flatMap((l, i): Mode[] => (i % 2 ? [] : [[l, digits[i + 1]]]))];
}

export function addWaveformFlags(command: Command): Command {
  return command
    .option("--model-file <file>", "the model's HDF5 file")
    .option("--sample-rate <hz>", "samples a second; with --delta-f, those of a surrogate's transform", positiveNumber)
    .option("--duration <s>", "the length of each waveform in time", positiveNumber)
    .option("--start <s>", "the first sample's time from the peak (default: so as to end 0.1 s after it)", anyNumber)
    .option("--delta-f <hz>", "write spectra with this spacing, in place of time series", positiveNumber)
    .option("--f-max <hz>", "the spectra's last frequency", positiveNumber)
    .option(
      "--taper <fraction>",
      "the share of each signal that rises smoothly (default: 0, or 0.1 for spectra)",
      nonNegativeNumber,
    )
    .option("--modes <l,m...>", "keep only these co-orbital modes", parseModes);
}
