/** What `estimate` takes and gives. */
import type { Model } from "../../api/model.js";
import type { FileLocation } from "../../base/platform/source.js";
import type { Progress as SamplerProgress } from "../../base/sampler/index.js";
import type { PhysicalParameters } from "../../contract/parameters/names.js";
import type { InputWarning } from "../../io/remarks.js";
import type { DetectorOptions, GivenStrain } from "../detectors.js";
import type { TaskOptions } from "../task.js";
import type { Analysis } from "./analyse.js";

export const FEWEST_PARTICLES = 64;

/** A signal to simulate, where no strain is given. Without masses it is an example. */
export interface SimulatedSignal extends Partial<Omit<PhysicalParameters<number>, "fLow" | "fRef">> {
  /** The network's optimal SNR, in place of a distance; 20 by default. */
  snr?: number;
  /** Radians: 2.2, -1.2 and 0.7 by default. */
  ra?: number;
  dec?: number;
  psi?: number;
  /** H1 and L1 by default. */
  detectors?: readonly string[];
  /** `seed` by default. */
  noiseSeed?: number;
  /** The signal alone. */
  zeroNoise?: boolean;
}

export interface EstimateOptions extends TaskOptions<SamplerProgress>, DetectorOptions, SimulatedSignal {
  /** Left out, a signal is simulated. */
  strain?: GivenStrain;
  /** The event's GPS time, to 0.1 s. It is needed with `strain`. */
  time?: number;
  /** The segment's whole seconds. By default it holds the prior's lightest binary. */
  duration?: number;
  /** The band, in Hz: 20 to 1024 by default. */
  fLow?: number;
  fMax?: number;
  /** Where spins and phase are given: 25 Hz by default, or `fLow` if that is higher. */
  fRef?: number;
  /** IMRPhenomD by default. */
  model?: string | Model;
  modelFile?: FileLocation;
  /** Of the prior, in the detector frame: 20 to 45 by default for black holes. */
  minChirpMass?: number;
  maxChirpMass?: number;
  /** By bilby's names, over those of `priorFile`: `{ mass_ratio: "Uniform(0.5, 1)", chi_1: 0 }`. */
  prior?: Readonly<Record<string, string | number>>;
  /** Priors as bilby's files have them. */
  priorFile?: FileLocation;
  /** The samples of each run: 4000 by default, or 2000 for a surrogate. */
  particles?: number;
  /** Independent runs, which are compared and pooled; 2 by default. */
  runs?: number;
  /** Of the sampler, and of simulated noise; 1 by default. */
  seed?: number;
  /** A folder for samples.csv, result.json, corner.svg and checkpoints. Left out, nothing is written. */
  output?: string;
  /** Replaces the results in that folder, if it has any. */
  force?: boolean;
}

/** How an analysis was set up, with the defaults filled in. */
export interface EstimateSettings {
  model: string;
  detectors: string[];
  time: number;
  startTime: number;
  duration: number;
  fLow: number;
  fMax: number;
  fRef: number;
  seed: number;
  runs: number;
  particles: number;
}

export interface EstimateResult extends Analysis {
  /** The log-likelihood of noise alone, as bilby has it. */
  logNoiseEvidence: number;
  settings: EstimateSettings;
  /** As bilby's files write them, by parameter. */
  priors: Record<string, string>;
  constraints: Record<string, string>;
  /** The simulated signal, by bilby's names. */
  injection?: Record<string, number>;
  /** Of the noise curves that were given. What bears on the posterior is in `doubts`. */
  warnings: InputWarning[];
  /** The table of intervals that the command prints. */
  summary: string;
}
