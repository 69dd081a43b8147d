/** What a model offers. */

import type { FloatArray } from "../base/arrays.js";
import type { ModelInfo, SimulatedBinary } from "../contract/model.js";
import type { FrequencyGrid, TimeGrid } from "../contract/parameters/grids.js";
import type { Binaries, GeometricBinaries, ScaledView, View } from "../contract/parameters/names.js";
import type { LikelihoodData } from "../detectors/data.js";
import type { FilterOptions, FilterResult, MatchOptions, MatchResult, Reference } from "../detectors/filter.js";
import type { FisherOptions, FisherResult } from "../detectors/fisher.js";
import type { Likelihood, LikelihoodOptions } from "../detectors/likelihood/index.js";
import type { SkyBinaries } from "../detectors/observation.js";
import type {
  AmplitudePhase,
  AmplitudePhaseResult,
  FrequencyDomainResult,
  FrequencyOptions,
} from "../engine/frequency-domain.js";
import type { Directions, JacobianOptions, JacobianResult } from "../engine/jacobian.js";
import type { CallOptions } from "../engine/options.js";
import type { RadiationOptions, RadiationResult } from "../engine/radiation.js";
import type { Remnant, RemnantResult } from "../engine/remnant.js";
import type { Chunk, StreamOptions } from "../engine/stream.js";
import type {
  DynamicsArrays,
  DynamicsResult,
  ModesResult,
  TimeDomainResult,
  TimeOptions,
} from "../engine/time-domain.js";
import type { Citation } from "./store/citations.js";

/** A model's calls in one system of units. `B` is the type of their binaries. */
export interface Calls<B> {
  /** The two polarizations: [row][sample]. */
  timeDomain(binaries: B, grid: TimeGrid, options?: TimeOptions): Promise<TimeDomainResult>;
  /** The two polarizations' spectra, with the peak at t = 0: [row][bin][re, im]. */
  frequencyDomain(binaries: B, grid: FrequencyGrid, options?: FrequencyOptions): Promise<FrequencyDomainResult>;
  /** A closed form's face-on amplitude and unwrapped phase. */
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
  /** The final black hole, for a model that lists this in `info.calls`. */
  remnant(binaries: B, options?: CallOptions<Partial<Remnant>>): Promise<RemnantResult>;
  /** What the modes of a surrogate or a simulation carry away. */
  radiation(binaries: B, options?: RadiationOptions): Promise<RadiationResult>;
  /** The inertial frame's modes. */
  modes(binaries: B, grid: TimeGrid, options?: TimeOptions<{ data?: FloatArray }>): Promise<ModesResult>;
  /** The co-precessing frame and the spins of a precessing model. */
  dynamics(binaries: B, options?: CallOptions<Partial<DynamicsArrays>>): Promise<DynamicsResult>;
}

/** The calls that need physical units. */
export interface DetectorCalls {
  /** Each row's and detector's peak SNR, over time and phase, with the plus polarization as the template. */
  matchedFilter(binaries: Binaries, data: LikelihoodData, options?: FilterOptions): Promise<FilterResult>;
  /** Each row's Fisher matrix and its inverse, from exact derivatives. */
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
  /** Runs any call in chunks, for a table too large to hold its results at once. */
  readonly stream: Stream<B, Calls<B> & More>;
  /** On WebGPU, calls that leave their results on the device. */
  readonly onDevice: DeviceCalls<B>;
}

/** A waveform model. Each call takes many binaries, and gives a row for each. Below, `B` is `Binaries`. */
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

/** A numerical-relativity waveform, as a model of its one binary. */
export interface Simulation
  extends Waveforms<ScaledView | readonly ScaledView<number>[]>,
    Pick<Model, "name" | "info" | "citations" | "fileHash"> {
  readonly binary: SimulatedBinary;
  /** The time in the files that is t = 0 here. */
  readonly peakTime: number;
  /** The first and the last time, in M. */
  readonly timeRange: readonly [first: number, last: number];
  /** What was assumed, chosen or left out in reading it. */
  readonly notes: readonly string[];
  /** Reasons to doubt it, such as an eccentric orbit. */
  readonly warnings: readonly string[];
  readonly geometric: Waveforms<View | readonly View<number>[]>;
}
