/** A model against a simulation. */
import type { Engine } from "../../api/engine.js";
import { SOLAR_MASS_SECONDS } from "../../base/constants.js";
import { rounded } from "../../base/errors.js";
import { scientific } from "../../base/text.js";
import { againstSimulation, checkComparable, simulatedTimes } from "../comparison.js";
import { simulationOf } from "../given-simulation.js";
import { asList } from "../noise-curve.js";
import { modelOf } from "../options.js";
import { pauser } from "../pause.js";
import { timesOf } from "./align.js";
import type { Noise } from "./best-match.js";
import type { Drawn } from "./figure.js";
import { InNoise } from "./in-noise.js";
import { COMPARISON_VERSION, type CompareSimulationOptions, type SimulationComparison } from "./options.js";

const TOTAL_MASSES = [20, 40, 70, 120, 200, 300];
const INCLINATIONS = [0, Math.PI / 3, Math.PI / 2];

export function captionsOf({ model, simulation, mismatch, range, binary }: SimulationComparison): string[] {
  const numbers = Object.entries(binary).flatMap(([name, value]) =>
    Math.abs(value) < 1e-4 ? [] : `${name} = ${rounded(value)}`,
  );
  return [
    `${model} against ${simulation}: mismatch ${scientific(mismatch)}, in white noise from ${range[0]} to ${range[1]} M`,
    `The binary has ${numbers.join(", ")}.`,
  ];
}

async function seenInNoise(
  inNoise: InNoise,
  noise: Noise,
  options: CompareSimulationOptions,
): Promise<SimulationComparison["inNoise"]> {
  const masses = asList(options.totalMass) ?? TOTAL_MASSES;
  const inclinations = asList(options.inclination) ?? INCLINATIONS;
  const total = masses.length * inclinations.length;
  const pause = pauser(options.signal);
  const seen: SimulationComparison["inNoise"] = [];
  options.onProgress?.({ done: 0, total });
  for (const totalMass of masses) {
    const startsAt = Math.max(noise.fLow, inNoise.fullFrom / (totalMass * SOLAR_MASS_SECONDS));
    for (const inclination of inclinations) {
      await pause();
      seen.push({ totalMass, inclination, mismatch: inNoise.mismatch(totalMass, inclination, noise), startsAt });
      options.onProgress?.({ done: seen.length, total });
    }
  }
  return seen;
}

export async function compareWithSimulation(
  engine: Engine,
  options: CompareSimulationOptions,
  noise: Noise,
): Promise<{ result: SimulationComparison; drawn: Drawn }> {
  const { range, modes, signal } = options;
  const model = await modelOf(engine, options.model, options.modelFile, signal);
  const simulation = await simulationOf(engine, options.simulation, options);
  signal?.throwIfAborted();
  checkComparable([simulation, model], simulatedTimes(simulation, range), modes);
  const comparison = await againstSimulation(simulation, model, range, modes);
  for (const warning of comparison.warnings) options.onNote?.(`gwsur: warning: ${warning}`);
  const result: SimulationComparison = {
    version: COMPARISON_VERSION,
    simulation: simulation.name,
    model: model.name,
    binary: simulation.binary,
    mismatch: comparison.mismatch,
    range: timesOf(comparison.reference),
    timeShift: comparison.timeShift,
    rotation: comparison.rotation,
    byMode: comparison.byMode,
    inNoise: await seenInNoise(new InNoise(comparison), noise, options),
    notes: simulation.notes,
    warnings: [...simulation.warnings, ...comparison.warnings],
  };
  const names = [simulation.name, model.name];
  return { result, drawn: { captions: captionsOf(result), names, aligned: comparison, inNoise: result.inNoise } };
}
