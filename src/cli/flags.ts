/** Parsers of flag values, and the flags that several commands share. */
import { type Command, InvalidArgumentError, Option } from "commander";
import { createEngine, type Engine, type EngineOptions } from "../api/engine.js";

function numberThat(isValid: (value: number) => boolean, kind: string): (text: string) => number {
  return (text) => {
    const value = text.trim() === "" ? Number.NaN : Number(text);
    if (Number.isFinite(value) && isValid(value)) return value;
    throw new InvalidArgumentError(`It must be ${kind}.`);
  };
}

export const anyNumber = numberThat(() => true, "a number");
export const positiveNumber = numberThat((value) => value > 0, "a number above 0");
export const nonNegativeNumber = numberThat((value) => value >= 0, "a number, 0 or more");
export const wholeNumber = numberThat(
  (value) => Number.isSafeInteger(value) && value >= 0,
  "a whole number, 0 or more",
);
export const count = numberThat((value) => Number.isSafeInteger(value) && value > 0, "a whole number above 0");

export function positiveRange(text: string): [number, number] {
  const [low, high = low, ...rest] = text.split(",").map(positiveNumber);
  if (rest.length > 0 || high < low) throw new InvalidArgumentError("It must be MIN,MAX, such as 60,120.");
  return [low, high];
}

export type EngineFlags = Pick<EngineOptions, "backend" | "threads">;

export function addEngineFlags(command: Command): Command {
  return command
    .addOption(new Option("--backend <name>", "where to compute (default: auto)").choices(["auto", "cpu", "webgpu"]))
    .option("--threads <n>", "CPU threads (default: all cores)", count);
}

export async function withEngine<T>(
  { backend, threads }: EngineFlags,
  use: (engine: Engine) => Promise<T>,
): Promise<T> {
  const engine = await createEngine({ backend, threads });
  try {
    return await use(engine);
  } finally {
    await engine.close();
  }
}
