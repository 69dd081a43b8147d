/** What waveforms are made of: a model, or a simulation. */
import type { Engine } from "../../api/engine.js";
import type { Model, Simulation } from "../../api/model.js";
import { refuse } from "../../base/errors.js";
import { inWords } from "../../base/text.js";
import type { ModelInfo } from "../../contract/model.js";
import { VIEW_DEFAULTS } from "../../contract/parameters/names.js";
import { resolveModel } from "../../models/resolve.js";
import { fillOf } from "../binaries.js";
import { hasFileOptions, simulationOf } from "../given-simulation.js";
import { modelOf } from "../options.js";
import type { TaskOptions } from "../task.js";
import type { SourceOptions } from "./options.js";

export type Source = Model | Simulation;

function checkSource(options: SourceOptions): void {
  const { model, modelFile, simulation } = options;
  if ((model === undefined) === (simulation === undefined) || (simulation && modelFile))
    refuse("Give either --model or --simulation.");
  if (model !== undefined && hasFileOptions(options))
    refuse("--binary, --junk, --radius and --cutoff are for a --simulation.");
  if (typeof model === "object" && model.info.binary)
    refuse(`${model.name} is a simulation, so give it as simulation.`);
}

/** What the model declares, with no need of its weights. Undefined for a simulation. */
export async function modelInfoOf(options: SourceOptions): Promise<ModelInfo | undefined> {
  checkSource(options);
  const { model, modelFile } = options;
  return typeof model === "string" ? (await resolveModel(model, modelFile)).info : model?.info;
}

export function loadSource(
  engine: Engine,
  options: SourceOptions & Omit<TaskOptions<never>, "onProgress">,
): Promise<Source> {
  checkSource(options);
  const { model, modelFile, simulation, signal } = options;
  if (simulation !== undefined) return simulationOf(engine, simulation, options);
  return modelOf(engine, model as string | Model, modelFile, signal);
}

export function massRangeOf({ totalMass }: SourceOptions): readonly [min: number, max: number] | undefined {
  return typeof totalMass === "number" ? [totalMass, totalMass] : totalMass;
}

/** What the options give of a simulation's row. */
export function viewOf(options: SourceOptions, isDrawn = false): Record<string, number> {
  const fill = fillOf(options);
  const fixed = Object.keys(fill).filter((name) => !(name in VIEW_DEFAULTS.physical));
  if (fixed.length > 0)
    refuse(`A simulation has its own ${inWords(fixed)}. Give --total-mass, and --binary for what its files lack.`);
  const masses = massRangeOf(options);
  if (isDrawn || !masses) return fill;
  if (masses[0] !== masses[1]) refuse("A range of --total-mass is for --random. Give one mass.");
  return { totalMass: masses[0], ...fill };
}
