/** The flags that fill what a parameter table lacks, or that give one binary. */
import type { Command } from "commander";
import { SPIN_NAMES } from "../parameters/names.js";
import { anyNumber, nonNegativeNumber, positiveNumber } from "./flags.js";

const PARAMETERS: [name: string, flag: string, help: string, parse: (text: string) => number][] = [
  ["mass1", "--mass1 <msun>", "in the detector frame", positiveNumber],
  ["mass2", "--mass2 <msun>", "in the detector frame", positiveNumber],
  ...SPIN_NAMES.map((name): (typeof PARAMETERS)[number] => [name, `--${name} <chi>`, "(default: 0)", anyNumber]),
  ["distance", "--distance <mpc>", "(default: 1)", positiveNumber],
  ["inclination", "--inclination <rad>", "(default: 0)", anyNumber],
  ["phiRef", "--phi-ref <rad>", "(default: 0)", anyNumber],
  ["fLow", "--f-low <hz>", "where the signal starts (default: 0, the whole model)", nonNegativeNumber],
  ["fRef", "--f-ref <hz>", "where spins and phase are given (default: 0, which is --f-low)", nonNegativeNumber],
];

export function addFillFlags(command: Command): Command {
  command.optionsGroup("Parameters, for where no file gives them:");
  for (const [, flag, help, parse] of PARAMETERS) command.option(flag, help, parse);
  return command.optionsGroup("Options:");
}

/** The parameters that the flags give. */
export function fillOf(flags: object): Record<string, number> {
  const given = new Map(Object.entries(flags));
  return Object.fromEntries(PARAMETERS.flatMap(([name]) => (given.has(name) ? [[name, given.get(name)]] : [])));
}
