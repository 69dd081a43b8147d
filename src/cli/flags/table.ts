/** The flags that fill what a parameter table lacks, or that give one binary. */
import type { Command } from "commander";
import { GwsurError } from "../../base/errors.js";
import { openInput } from "../../io/tables/input.js";
import { notesOf } from "../../io/tables/notes.js";
import { tableIn } from "../../io/tables/open.js";
import type { TableModel } from "../../io/tables/own.js";
import type { Table } from "../../io/tables/table.js";
import { ALL_OWN_PARAMETERS, modelsWith } from "../../models/own-parameters.js";
import { describeRange } from "../../parameters/declared.js";
import { SPIN_NAMES } from "../../parameters/names.js";
import { isLambda, withoutRounding } from "../../parameters/tides.js";
import { choicesOf, type ReadingFlags } from "./reading.js";
import { anyNumber, nonNegativeNumber, positiveNumber } from "./values.js";

/** Commander reads --d-chi0 back as dChi0. */
const flagOf = (name: string): string => `--${name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;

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
    isLambda(name) ? (text) => withoutRounding(anyNumber(text)) : anyNumber,
  ]),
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

/** The same, once they are known to suit the model. */
export function fillFor(model: TableModel | undefined, flags: object): Record<string, number> {
  const fill = fillOf(flags);
  for (const [name, value] of Object.entries(fill)) {
    if (!(name in ALL_OWN_PARAMETERS)) continue;
    const parameter = model?.parameters[name];
    if (!parameter) {
      const lack = model ? `${model.name} has no parameter ${name}` : "No --model is given";
      throw new GwsurError("invalid-argument", `${lack}. ${flagOf(name)} is for ${modelsWith(name).join(", ")}.`);
    }
    const { min = -Infinity, max = Infinity } = parameter.range;
    if (value < min || value > max)
      throw new GwsurError("invalid-argument", `${flagOf(name)} must be ${describeRange(parameter)}, not ${value}.`);
  }
  return fill;
}

/**
 * Opens a path, a pipe or "-", and says on standard error what became of each column and flag.
 * `others` is what becomes of the columns that are not read. `standIns` fill what neither the file nor a flag gives.
 */
export async function openTableFile(
  file: string,
  model: TableModel | undefined,
  flags: ReadingFlags,
  others?: string,
  standIns: Record<string, number> = {},
): Promise<Table> {
  const fill = fillFor(model, flags);
  const table = await tableIn(await openInput(file), {
    fill: { ...standIns, ...fill },
    model,
    choices: choicesOf(flags),
  });
  for (const note of table.account ? notesOf(table.account, others) : []) console.error(note);
  for (const [name, flag] of PARAMETERS)
    if (name in fill && table.given.includes(name))
      console.error(`${flag.split(" ")[0]} is not used: the file gives ${name}.`);
  for (const { code, message } of table.warnings) console.error(`gwsur: warning (${code}): ${message}`);
  return table;
}
