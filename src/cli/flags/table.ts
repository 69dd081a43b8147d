/** The flags that fill what a parameter table lacks, or that give one binary. */
import type { Command } from "commander";
import type { TableModel } from "../../io/tables/own.js";
import type { Table } from "../../io/tables/table.js";
import { ALL_OWN_PARAMETERS, modelsWith } from "../../models/own-parameters.js";
import { SPIN_NAMES } from "../../parameters/names.js";
import { flagOf, openBinaries, type ReadingOptions } from "../../tasks/binaries.js";
import { anyNumber, nonNegativeNumber, positiveNumber } from "./values.js";

export { fillFor, fillOf } from "../../tasks/binaries.js";

const PARAMETERS: [name: string, flag: string, help: string, parse: (text: string) => number][] = [
  ["mass1", "--mass1 <msun>", "in the detector frame", positiveNumber],
  ["mass2", "--mass2 <msun>", "in the detector frame", positiveNumber],
  ...SPIN_NAMES.map((name): (typeof PARAMETERS)[number] => [name, `--${name} <chi>`, "(default: 0)", anyNumber]),
  ["distance", "--distance <mpc>", "(default: 1)", positiveNumber],
  ["inclination", "--inclination <rad>", "(default: 0)", anyNumber],
  ["phiRef", "--phi-ref <rad>", "(default: 0)", anyNumber],
  ["fLow", "--f-low <hz>", "where the signal starts (default: 0, the whole model)", nonNegativeNumber],
  ["fRef", "--f-ref <hz>", "where spins and phase are given (default: 0, which is --f-low)", nonNegativeNumber],
  ...Object.entries(ALL_OWN_PARAMETERS).map(([name, parameter]): (typeof PARAMETERS)[number] => [
    name,
    `${flagOf(name)} <value>`,
    `${parameter.description}, for ${modelsWith(name).join(", ")} (default: ${parameter.default})`,
    anyNumber,
  ]),
];

export function addFillFlags(command: Command): Command {
  command.optionsGroup("Parameters, for where no file gives them:");
  for (const [, flag, help, parse] of PARAMETERS) command.option(flag, help, parse);
  return command.optionsGroup("Options:");
}

export function openTableFile(
  file: string,
  model: TableModel | undefined,
  flags: ReadingOptions,
  others?: string,
  standIns?: Record<string, number>,
): Promise<Table> {
  const options = { ...flags, onNote: console.error };
  return openBinaries(file, model, options, others, standIns);
}
