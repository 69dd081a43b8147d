/** A simulation as a model. */
import { platform } from "#platform";
import { SOLAR_MASS_SECONDS } from "../../base/constants.js";
import { bytesSource } from "../../base/platform/platform.js";
import type { FileLocation } from "../../base/platform/source.js";
import { type ModelDefinition, type ModelInfo, withFixedTables } from "../../contract/model.js";
import { tabulate } from "../tabulated/tables.js";
import { type Converted, toConventions } from "./conventions.js";
import { readRecording } from "./find.js";
import { withFadingMemory } from "./memory.js";
import { checkFileOptions, type SimulationFileOptions } from "./options.js";

const BAND_START = 20;
/** A smaller spin in the orbit's plane is a simulation's noise. */
const PRECESSING = 1e-3;

export interface ReadSimulation extends Pick<Converted, "binary" | "peakTime" | "notes" | "warnings"> {
  readonly definition: ModelDefinition;
  readonly timeRange: readonly [number, number];
  /** Of its files and of the options that it was read with. */
  readonly sha256: string;
}

export async function readSimulation(location: FileLocation, options: SimulationFileOptions): Promise<ReadSimulation> {
  checkFileOptions(options);
  const recording = await readRecording(location, options);
  const { times, modes, binary, frequencies, ringsDown, hasMemory, ...described } = toConventions(recording, options);
  const anyBinary = { q: Number.POSITIVE_INFINITY, spin: 1 };
  const lightest = Math.ceil(frequencies[0] / (BAND_START * SOLAR_MASS_SECONDS));
  const precessing = Math.hypot(binary.spin1x, binary.spin1y, binary.spin2x, binary.spin2y) > PRECESSING;
  const info: ModelInfo = {
    name: recording.name,
    description: recording.description,
    domain: "time",
    modes: modes.flatMap(({ mode }) => (mode[1] >= 0 ? [mode] : [])),
    parameters: {},
    binary,
    ranges: { trained: anyBinary, allowed: [anyBinary], precessing },
    typical: { q: Math.max(binary.q, 1 / binary.q), spin: 0, totalMass: [lightest, 2 * lightest], fLow: 0 },
    span: { length: -times[0], ringsDown, defaultReference: "fLow", bins: "inclusive" },
    calls: ["radiation"],
    phaseIsOverall: false,
    isOneCarrier: false,
    isEvenInMassDifference: false,
    hasKinkAtZeroSpin: false,
    weights: "file",
  };
  const whole = hasMemory ? withFadingMemory(times, modes, frequencies[0]) : { times, modes };
  const tables = tabulate(whole.times, whole.modes, frequencies);
  // What is radiated is summed over these knots, and the fade is no part of that.
  const loaded = { ...withFixedTables(tables, info.modes, 0), knots: times };
  const { radius, cutoff, junk } = options;
  const origin = JSON.stringify([recording.hashes, radius, cutoff, junk, Object.entries(options.binary ?? {}).sort()]);
  return {
    ...described,
    binary,
    timeRange: [times[0], times[times.length - 1]],
    definition: { info, citations: recording.citations, load: async () => loaded },
    sha256: await platform.sha256(bytesSource("the simulation", new TextEncoder().encode(origin))),
  };
}
