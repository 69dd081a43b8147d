/** The flags that say how to read a simulation. */
import { type Command, InvalidArgumentError } from "commander";
import { anyNumber, positiveNumber } from "./values.js";

function parseBinary(text: string): Record<string, number> {
  const pairs = text.split(",").map((pair) => pair.split("=").map((word) => word.trim()));
  if (pairs.some((pair) => pair.length !== 2))
    throw new InvalidArgumentError("It must be like q=1.2,spin1z=0.3,spin2z=0.");
  return Object.fromEntries(pairs.map(([name, value]) => [name, anyNumber(value)]));
}

/** Without `withPath`, the command has the path as its argument. */
export function addSimulationFlags(command: Command, withPath = true): Command {
  command.optionsGroup("A numerical-relativity simulation:");
  if (withPath) command.option("--simulation <path>", "its file or folder, in place of --model");
  return command
    .option("--binary <numbers>", "what its files lack, such as q=1.2,spin1z=0.3,spin2z=0", parseBinary)
    .option("--junk <time>", "the time up to which it is junk radiation, in M (default: from its files)", anyNumber)
    .option("--radius <r>", "for psi4: an extraction radius, or extrapolate (default: the largest)", (text) =>
      text === "extrapolate" ? text : positiveNumber(text),
    )
    .option("--cutoff <omega>", "for psi4: the lowest orbital frequency of the integration, in 1/M", positiveNumber)
    .optionsGroup("Options:");
}
