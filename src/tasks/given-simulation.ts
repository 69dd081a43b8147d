/** A simulation as a task is given it: its files, or one that is loaded. */
import type { Engine } from "../api/engine.js";
import type { Simulation } from "../api/model.js";
import { refuse } from "../base/errors.js";
import { type FileLocation, isFileLocation } from "../base/platform/source.js";
import type { SimulationFileOptions } from "../families/simulations/options.js";
import { CHECKED_LATER, isRecord, type Kind } from "./options.js";

export const SIMULATION_KINDS: Record<keyof SimulationFileOptions | "simulation", Kind> = {
  simulation: [
    "a file, a folder, or a loaded simulation",
    (value) => isFileLocation(value) || (isRecord(value) && "timeRange" in value),
  ],
  binary: CHECKED_LATER,
  junk: CHECKED_LATER,
  radius: CHECKED_LATER,
  cutoff: CHECKED_LATER,
};

export const hasFileOptions = ({ binary, junk, radius, cutoff }: SimulationFileOptions): boolean =>
  [binary, junk, radius, cutoff].some((value) => value !== undefined);

/** Notes what was assumed in reading it. The engine logs the warnings. */
export async function simulationOf(
  engine: Engine,
  given: FileLocation | Simulation,
  options: SimulationFileOptions & { onNote?: (message: string) => void },
): Promise<Simulation> {
  if (!isFileLocation(given)) {
    if (hasFileOptions(options))
      refuse(`${given.name} is loaded already, so it takes no binary, junk, radius or cutoff.`);
    return given;
  }
  const { binary, junk, radius, cutoff, onNote } = options;
  const simulation = await engine.loadSimulation(given, { binary, junk, radius, cutoff });
  for (const note of simulation.notes) onNote?.(note);
  return simulation;
}
