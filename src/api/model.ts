import type { FloatArray } from "../base/arrays.js";
import type { Session } from "../engine/execute.js";
import {
  type AmplitudePhase,
  type AmplitudePhaseResult,
  amplitudePhase,
  type FrequencyDomainResult,
  type FrequencyOptions,
  frequencyDomain,
} from "../engine/frequency-domain.js";
import type { CallOptions } from "../engine/options.js";
import { type Radiation, type RadiationResult, radiation } from "../engine/radiation.js";
import { type Remnant, type RemnantResult, remnant } from "../engine/remnant.js";
import {
  type DynamicsArrays,
  type DynamicsResult,
  dynamics,
  type ModesResult,
  modes,
  type TimeDomainResult,
  type TimeOptions,
  timeDomain,
} from "../engine/time-domain.js";
import type { ModelInfo } from "../models/definition.js";
import { type Columns, readColumns } from "../parameters/columns.js";
import type { FrequencyGrid, TimeGrid } from "../parameters/grids.js";
import { type Binaries, DEFAULTS, type GeometricBinaries, type Units } from "../parameters/names.js";

/** A model's calls in one system of units. `B` is the type of their binaries. */
export interface Waveforms<B> {
  /** The two polarizations: [row][sample]. */
  timeDomain(binaries: B, grid: TimeGrid, options?: TimeOptions): Promise<TimeDomainResult>;
  /** The two polarizations' spectra, with the peak at t = 0: [row][bin][re, im]. */
  frequencyDomain(binaries: B, grid: FrequencyGrid, options?: FrequencyOptions): Promise<FrequencyDomainResult>;
  /** IMRPhenomD's face-on amplitude and unwrapped phase. */
  amplitudePhase(
    binaries: B,
    grid: FrequencyGrid,
    options?: CallOptions<Partial<AmplitudePhase>>,
  ): Promise<AmplitudePhaseResult>;
  /** IMRPhenomD's final black hole. */
  remnant(binaries: B, options?: CallOptions<Partial<Remnant>>): Promise<RemnantResult>;
  /** What a surrogate's modes carry away. */
  radiation(binaries: B, options?: CallOptions<Partial<Radiation>>): Promise<RadiationResult>;
  /** The inertial frame's modes. */
  modes(binaries: B, grid: TimeGrid, options?: TimeOptions<{ data?: FloatArray }>): Promise<ModesResult>;
  /** The co-precessing frame and the spins of a precessing model. */
  dynamics(binaries: B, options?: CallOptions<Partial<DynamicsArrays>>): Promise<DynamicsResult>;
}

export interface Model extends Waveforms<Binaries> {
  readonly name: string;
  readonly info: ModelInfo;
  /** The same calls with `q` for the masses and the distance: time in M, frequency in cycles per M, strain r h / M. */
  readonly geometric: Waveforms<GeometricBinaries>;
  /** The SHA-256 of the model's HDF5 file, or undefined if it has none. */
  fileHash(): Promise<string | undefined>;
}

function waveforms<B>(session: Session, units: Units): Waveforms<B> {
  const read = (binaries: B): Columns => readColumns(binaries, DEFAULTS[units]);
  return {
    timeDomain: async (binaries, grid, options = {}) => timeDomain(session, read(binaries), grid, options),
    frequencyDomain: async (binaries, grid, options = {}) => frequencyDomain(session, read(binaries), grid, options),
    amplitudePhase: async (binaries, grid, options = {}) => amplitudePhase(session, read(binaries), grid, options),
    remnant: async (binaries, options = {}) => remnant(session, read(binaries), options),
    radiation: async (binaries, options = {}) => radiation(session, read(binaries), options),
    modes: async (binaries, grid, options = {}) => modes(session, read(binaries), grid, options),
    dynamics: async (binaries, options = {}) => dynamics(session, read(binaries), options),
  };
}

export function createModel(session: Session, fileHash: Model["fileHash"]): Model {
  return {
    name: session.info.name,
    info: session.info,
    fileHash,
    ...waveforms<Binaries>(session, "physical"),
    geometric: waveforms<GeometricBinaries>(session, "geometric"),
  };
}
