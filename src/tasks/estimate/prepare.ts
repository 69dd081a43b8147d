/** From the options of `estimate` to the problem that they pose. */
import type { Engine } from "../../api/engine.js";
import { refuse } from "../../base/errors.js";
import type { Remarks } from "../../io/remarks.js";
import { resolveModel } from "../../models/resolve.js";
import { FILL_KINDS } from "../binaries.js";
import { checkBand, DETECTOR_KINDS, sourcesOf } from "../detectors.js";
import {
  atLeast,
  BOOLEAN,
  checkOptions,
  FILE,
  type Kind,
  MODEL,
  modelOf,
  NOT_NEGATIVE,
  NUMBER,
  PATH,
  POSITIVE,
  recordOf,
} from "../options.js";
import {
  type Asked,
  DETECTORS,
  layoutOf,
  type Observed,
  recordedData,
  simulatedBinary,
  simulatedData,
} from "./data.js";
import { parsePriors, readPriorFile } from "./files/prior-file.js";
import { checkRoomForData, checkRoomForSamples } from "./files/room.js";
import { type EstimateOptions, type EstimateSettings, FEWEST_PARTICLES } from "./options.js";
import { described } from "./posterior.js";
import { type PriorSet, type Priors, priorsFor } from "./priors.js";
import { GUIDE, mapValues, type Problem } from "./problem.js";

const USUAL_MODEL = "IMRPhenomD";
const SIMULATED_TIME = 1126259462.4;
/** The precessing surrogates reach this for most heavy binaries. */
const USUAL_F_REF = 25;
/** A model built in time costs some thirty times as much as a binned one. */
const PARTICLES = { frequency: 4000, time: 2000 };

const { fLow: _fLow, fRef: _fRef, ...BINARY_KINDS } = FILL_KINDS;
const SIMULATION_KINDS: Record<string, Kind> = {
  ...BINARY_KINDS,
  snr: POSITIVE,
  ra: NUMBER,
  dec: NUMBER,
  psi: NUMBER,
  detectors: ["a list of names", (value) => Array.isArray(value) && value.every((name) => typeof name === "string")],
  noiseSeed: atLeast(0),
  zeroNoise: BOOLEAN,
};
const KINDS: Record<string, Kind> = {
  ...DETECTOR_KINDS,
  time: NOT_NEGATIVE,
  duration: atLeast(1),
  fLow: POSITIVE,
  fMax: atLeast(1),
  fRef: POSITIVE,
  model: MODEL,
  modelFile: FILE,
  minChirpMass: POSITIVE,
  maxChirpMass: POSITIVE,
  prior: recordOf(
    'an object from each parameter to a number, or to text such as "Uniform(0.5, 1)"',
    (value) => typeof value === "string" || Number.isFinite(value),
  ),
  priorFile: FILE,
  particles: atLeast(FEWEST_PARTICLES),
  runs: atLeast(2),
  seed: atLeast(0),
  output: PATH,
  force: BOOLEAN,
  ...SIMULATION_KINDS,
};

function checkConflicts(options: EstimateOptions): void {
  const given = Object.entries(options).flatMap(([name, value]) =>
    value === undefined || value === false ? [] : name,
  );
  const simulated = given.find((name) => name in SIMULATION_KINDS);
  if (options.strain && simulated) refuse(`${simulated} is for a simulated signal, and cannot be used with strain.`);
  if (options.strain && options.time === undefined) refuse("--strain needs --time, the event's GPS time.");
  if (given.includes("snr") && given.includes("distance")) refuse("Give snr or distance, not both.");
  if (given.includes("zeroNoise") && given.includes("noiseSeed")) refuse("Give zeroNoise or noiseSeed, not both.");
}

/** Refuses what it can before a model is loaded or a folder is made. `given` are the user's own priors. */
export async function readOptions(
  engine: Engine,
  options: EstimateOptions,
): Promise<{ asked: Asked; given: PriorSet }> {
  checkOptions(engine, options, KINDS);
  checkConflicts(options);
  const { model = USUAL_MODEL, time = SIMULATED_TIME, runs = 2, seed = 1, prior = {}, priorFile } = options;
  const { fLow, fMax } = checkBand(options);
  const { info } = typeof model === "string" ? await resolveModel(model, options.modelFile) : model;
  const { fRef = Math.max(USUAL_F_REF, fLow), particles = PARTICLES[info.domain] } = options;
  const ofFile = priorFile === undefined ? {} : await readPriorFile(priorFile);
  const given = { ...ofFile, ...parsePriors(prior) };
  checkRoomForSamples(runs, particles);
  return { asked: { ...options, model, time, fLow, fMax, fRef, seed, runs, particles }, given };
}

function inBilbyNames(binary: Record<string, number>): Record<string, number> {
  return mapValues(described(mapValues(binary, (value) => Float64Array.of(value))), ([value]) => value);
}

export interface Prepared extends Omit<Observed, "data"> {
  problem: Problem;
  settings: EstimateSettings;
  injection?: Record<string, number>;
}

export async function prepare(engine: Engine, asked: Asked, given: PriorSet, remarks: Remarks): Promise<Prepared> {
  const { strain, time, fRef, minChirpMass, maxChirpMass, seed, runs, particles } = asked;
  const model = await modelOf(engine, asked.model, asked.modelFile, asked.signal);
  const binary = strain ? {} : simulatedBinary(model, asked);

  function priorsNow(): Priors {
    const truth = strain ? undefined : inBilbyNames(binary);
    const simulated = truth && {
      chirpMass: truth.chirp_mass,
      massRatio: Math.min(truth.mass_ratio, 1 / truth.mass_ratio),
      distance: truth.luminosity_distance,
    };
    return priorsFor(model.info, { time, minChirpMass, maxChirpMass, simulated }, given);
  }

  const layout = layoutOf(asked, priorsNow());
  checkRoomForData(layout, (strain ? sourcesOf(strain) : (asked.detectors ?? DETECTORS)).length);
  const { data, psds, doubts } = strain
    ? await recordedData(strain, asked, layout, remarks)
    : await simulatedData(model, asked, binary, layout, remarks);
  const detectors = data.detectors.map(({ name }) => name);
  return {
    // A simulated signal's distance may have followed from its SNR only now.
    problem: { model, data, priors: priorsNow(), fRef, guide: await engine.load(GUIDE) },
    settings: { model: model.name, detectors, time, ...layout, fRef, seed, runs, particles },
    injection: strain ? undefined : inBilbyNames(binary),
    psds,
    doubts,
  };
}
