import type { LikelihoodData } from "../analysis/data.js";
import {
  type FilterOptions,
  type FilterResult,
  type MatchOptions,
  type MatchResult,
  match,
  matchedFilter,
  type Reference,
} from "../analysis/filter.js";
import { type FisherOptions, type FisherResult, fisher } from "../analysis/fisher.js";
import { createLikelihood, type Likelihood, type LikelihoodOptions } from "../analysis/likelihood.js";
import type { SkyBinaries } from "../analysis/observation.js";
import type { FloatArray } from "../base/arrays.js";
import { unknownName } from "../base/errors.js";
import type { Session } from "../engine/execute.js";
import {
  type AmplitudePhase,
  type AmplitudePhaseResult,
  amplitudePhase,
  type FrequencyDomainResult,
  type FrequencyOptions,
  frequencyDomain,
} from "../engine/frequency-domain.js";
import {
  amplitudePhaseJacobian,
  type Directions,
  type JacobianOptions,
  type JacobianResult,
  jacobian,
} from "../engine/jacobian.js";
import type { CallOptions } from "../engine/options.js";
import { type Radiation, type RadiationResult, radiation } from "../engine/radiation.js";
import { type Remnant, type RemnantResult, remnant } from "../engine/remnant.js";
import type { BatchResult } from "../engine/status.js";
import { type Chunk, type StreamOptions, stream } from "../engine/stream.js";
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
import { type Citation, citationsOf } from "../store/citations.js";

/** A model's calls in one system of units. `B` is the type of their binaries. */
export interface Calls<B> {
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
  /** The exact derivatives of `timeDomain`, or on a frequency grid of `frequencyDomain`. */
  jacobian(binaries: B, grid: TimeGrid | FrequencyGrid, options?: JacobianOptions): Promise<JacobianResult>;
  /** The exact derivatives of `amplitudePhase`: [row][parameter][bin]. */
  amplitudePhaseJacobian(
    binaries: B,
    grid: FrequencyGrid,
    options?: CallOptions<Partial<AmplitudePhase>> & Directions,
  ): Promise<AmplitudePhaseResult & { wrt: string[] }>;
  /** Each row's overlap with one waveform, at the best shift in time and phase. */
  match(binaries: B, reference: Reference, psd: ArrayLike<number>, options?: MatchOptions): Promise<MatchResult>;
  /** IMRPhenomD's final black hole. */
  remnant(binaries: B, options?: CallOptions<Partial<Remnant>>): Promise<RemnantResult>;
  /** What a surrogate's modes carry away. */
  radiation(binaries: B, options?: CallOptions<Partial<Radiation>>): Promise<RadiationResult>;
  /** The inertial frame's modes. */
  modes(binaries: B, grid: TimeGrid, options?: TimeOptions<{ data?: FloatArray }>): Promise<ModesResult>;
  /** The co-precessing frame and the spins of a precessing model. */
  dynamics(binaries: B, options?: CallOptions<Partial<DynamicsArrays>>): Promise<DynamicsResult>;
}

/** The calls that need physical units. */
export interface DetectorCalls {
  /** Each row's and detector's peak SNR, over time and phase, with the plus polarization as the template. */
  matchedFilter(binaries: Binaries, data: LikelihoodData, options?: FilterOptions): Promise<FilterResult>;
  fisher(binaries: Binaries | SkyBinaries, options: FisherOptions): Promise<FisherResult>;
}

/** A call's arguments after its binaries, with the stream's own options among its options. */
type StreamArguments<Call> = Call extends (binaries: never, ...rest: infer Rest) => unknown
  ? Required<Rest> extends [...infer Before, infer Options]
    ? [...Before, options?: Omit<Options, "out"> & StreamOptions]
    : never
  : never;

/** Any call, over a table of any length or over batches as they come, in chunks. */
export type Stream<B, All> = <Name extends keyof All>(
  call: Name,
  binaries: B | Iterable<B> | AsyncIterable<B>,
  ...rest: StreamArguments<All[Name]>
) => AsyncGenerator<Chunk<All[Name] extends (...values: never[]) => Promise<infer Result> ? Result : never>, void>;

/** The same result with GPUBuffers of f32 in place of these arrays. */
type OnDevice<Result, Name extends string> = Omit<Result, Name> & Record<Name, GPUBuffer>;
type Buffers<Name extends string> = Partial<Record<Name, GPUBuffer>>;

/** Calls whose results stay on `engine.device`. The buffers are the caller's to destroy, or to pass again as `out`. */
export interface DeviceCalls<B> {
  timeDomain(
    binaries: B,
    grid: TimeGrid,
    options?: TimeOptions<Buffers<"plus" | "cross">>,
  ): Promise<OnDevice<TimeDomainResult, "plus" | "cross">>;
  frequencyDomain(
    binaries: B,
    grid: FrequencyGrid,
    options?: FrequencyOptions<Buffers<"plus" | "cross">>,
  ): Promise<OnDevice<FrequencyDomainResult, "plus" | "cross">>;
  modes(binaries: B, grid: TimeGrid, options?: TimeOptions<Buffers<"data">>): Promise<OnDevice<ModesResult, "data">>;
}

export interface Waveforms<B, More = unknown> extends Calls<B> {
  readonly stream: Stream<B, Calls<B> & More>;
  readonly onDevice: DeviceCalls<B>;
}

export interface Model extends Waveforms<Binaries, DetectorCalls>, DetectorCalls {
  readonly name: string;
  readonly info: ModelInfo;
  /** The model's papers and data records. */
  readonly citations: readonly Citation[];
  /** The same calls with `q` for the masses and the distance: time in M, frequency in cycles per M, strain r h / M. */
  readonly geometric: Waveforms<GeometricBinaries>;
  /** Checks and prepares the data once, for many calls. */
  likelihood(data: LikelihoodData, options?: LikelihoodOptions): Promise<Likelihood>;
  /** The SHA-256 of the model's HDF5 file, or undefined if it has none. */
  fileHash(): Promise<string | undefined>;
}

function calls<B>(session: Session, units: Units): Calls<B> {
  const read = (binaries: B): Columns => readColumns(binaries, DEFAULTS[units]);
  return {
    timeDomain: async (binaries, grid, options = {}) => timeDomain(session, read(binaries), grid, options),
    frequencyDomain: async (binaries, grid, options = {}) => frequencyDomain(session, read(binaries), grid, options),
    amplitudePhase: async (binaries, grid, options = {}) => amplitudePhase(session, read(binaries), grid, options),
    jacobian: async (binaries, grid, options = {}) => jacobian(session, read(binaries), grid, options),
    amplitudePhaseJacobian: async (binaries, grid, options = {}) =>
      amplitudePhaseJacobian(session, read(binaries), grid, options),
    match: async (binaries, reference, psd, options = {}) => match(session, read(binaries), reference, psd, options),
    remnant: async (binaries, options = {}) => remnant(session, read(binaries), options),
    radiation: async (binaries, options = {}) => radiation(session, read(binaries), options),
    modes: async (binaries, grid, options = {}) => modes(session, read(binaries), grid, options),
    dynamics: async (binaries, options = {}) => dynamics(session, read(binaries), options),
  };
}

/** The arguments between a call's binaries and its options, where they are not just one. */
const OPERANDS: Record<string, number> = { remnant: 0, radiation: 0, dynamics: 0, fisher: 0, match: 2 };

function waveforms<B, More extends object>(session: Session, units: Units, more: More): Waveforms<B, More> & More {
  const all = { ...calls<B>(session, units), ...more };
  const { timeDomain, frequencyDomain, modes } = calls<B>({ ...session, onDevice: true }, units);
  const streamCall = (name: string, binaries: unknown, ...rest: unknown[]) => {
    if (!Object.hasOwn(all, name)) throw unknownName("call", String(name), Object.keys(all));
    const call = all[name as keyof Calls<B>] as (...values: unknown[]) => Promise<BatchResult>;
    const operands = Array.from({ length: OPERANDS[name] ?? 1 }, () => rest.shift());
    return stream((part, options) => call(part, ...operands, options), binaries, rest[0] ?? {});
  };
  return {
    ...all,
    stream: streamCall as Waveforms<B, More>["stream"],
    onDevice: { timeDomain, frequencyDomain, modes } as unknown as DeviceCalls<B>,
  };
}

export function createModel(session: Session, fileHash: Model["fileHash"]): Model {
  const detectorCalls: DetectorCalls = {
    matchedFilter: async (binaries, data, options = {}) =>
      matchedFilter(session, readColumns(binaries, DEFAULTS.physical), data, options),
    fisher: async (binaries, options = {}) => fisher(session, binaries, options),
  };
  return {
    name: session.info.name,
    info: session.info,
    citations: citationsOf(session.info.name),
    fileHash,
    likelihood: async (data, options = {}) => createLikelihood(session, data, options),
    ...waveforms<Binaries, DetectorCalls>(session, "physical", detectorCalls),
    geometric: waveforms<GeometricBinaries, object>(session, "geometric", {}),
  };
}
