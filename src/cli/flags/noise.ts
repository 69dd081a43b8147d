/** The flags that give one noise curve, for the commands that have no detectors. */
import type { Command } from "commander";
import { BAND_START } from "../../tasks/noise-curve.js";
import { positiveNumber } from "./values.js";

export function addCurveFlags(command: Command): Command {
  return command
    .option("--psd <file>", "a power spectral density (default: Advanced LIGO's design)")
    .option("--asd <file>", "an amplitude spectral density")
    .option("--psd-column <column>", "which of a file's several curves to take")
    .option("--f-low <hz>", `where the band starts (default: ${BAND_START})`, positiveNumber);
}
