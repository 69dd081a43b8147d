/** The flags that fill what a parameter table lacks, or that give one binary. */
import type { Command } from "commander";
import { SPIN_NAMES } from "../../contract/parameters/names.js";
import { ALL_OWN_PARAMETERS, modelsWith } from "../../models/own-parameters.js";
import { flagOf } from "../../tasks/binaries.js";
import { anyNumber, nonNegativeNumber, positiveNumber } from "./values.js";

export function addFillFlags(command: Command): Command {
  command
    .optionsGroup("Parameters, for where no file gives them:")
    .option("--mass1 <msun>", "in the detector frame", positiveNumber)
    .option("--mass2 <msun>", "in the detector frame", positiveNumber);
  for (const name of SPIN_NAMES) command.option(`--${name} <chi>`, "(default: 0)", anyNumber);
  command
    .option("--distance <mpc>", "(default: 1)", positiveNumber)
    .option("--inclination <rad>", "(default: 0)", anyNumber)
    .option("--phi-ref <rad>", "(default: 0)", anyNumber)
    .option("--f-low <hz>", "where the signal starts (default: 0, the whole model)", nonNegativeNumber)
    .option("--f-ref <hz>", "where spins and phase are given (default: 0, which is --f-low)", nonNegativeNumber);
  for (const [name, parameter] of Object.entries(ALL_OWN_PARAMETERS)) {
    const help = `${parameter.description}, for ${modelsWith(name).join(", ")} (default: ${parameter.default})`;
    command.option(`${flagOf(name)} <value>`, help, anyNumber);
  }
  return command.optionsGroup("Options:");
}
