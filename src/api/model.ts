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
  /** IMRPhenomD's final black hole. */
  remnant(binaries: B, options?: CallOptions<Partial<Remnant>>): Promise<RemnantResult>;
  /** What a surrogate's modes carry away. */
  radiation(binaries: B, options?: CallOptions<Partial<Radiation>>): Promise<RadiationResult>;
  /** The inertial frame's modes. */
  modes(binaries: B, grid: TimeGrid, options?: TimeOptions<{ data?: FloatArray }>): Promise<ModesResult>;
  /** The co-precessing frame and the spins of a precessing model. */
  dynamics(binaries: B, options?: CallOptions<Partial<DynamicsArrays>>): Promise<DynamicsResult>;
}

/** A call's arguments after its binaries, with the stream's own options among its options. */
type StreamArguments<Call> = Call extends (binaries: never, ...rest: infer Rest) => unknown
  ? Rest extends [grid: infer Grid, options?: infer Options]
    ? [grid: Grid, options?: Omit<Options, "out"> & StreamOptions]
    : [options?: Omit<CallOptions, "out"> & StreamOptions]
  : never;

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

export interface Waveforms<B> extends Calls<B> {
  /** Any call, over a table of any length or over batches as they come, in chunks. */
  stream<Name extends keyof Calls<B>>(
    call: Name,
    binaries: B | Iterable<B> | AsyncIterable<B>,
    ...rest: StreamArguments<Calls<B>[Name]>
  ): AsyncGenerator<Chunk<Awaited<ReturnType<Calls<B>[Name]>>>, void>;
  readonly onDevice: DeviceCalls<B>;
}

export interface Model extends Waveforms<Binaries> {
  readonly name: string;
  readonly info: ModelInfo;
  /** The model's papers and data records. */
  readonly citations: readonly Citation[];
  /** The same calls with `q` for the masses and the distance: time in M, frequency in cycles per M, strain r h / M. */
  readonly geometric: Waveforms<GeometricBinaries>;
  /** The SHA-256 of the model's HDF5 file, or undefined if it has none. */
  fileHash(): Promise<string | undefined>;
}

function calls<B>(session: Session, units: Units): Calls<B> {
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

const WITHOUT_GRID: readonly string[] = ["remnant", "radiation", "dynamics"];

function waveforms<B>(session: Session, units: Units): Waveforms<B> {
  const own = calls<B>(session, units);
  const { timeDomain, frequencyDomain, modes } = calls<B>({ ...session, onDevice: true }, units);
  const streamCall = (name: string, binaries: unknown, ...rest: unknown[]) => {
    if (!Object.hasOwn(own, name)) throw unknownName("call", String(name), Object.keys(own));
    const call = own[name as keyof Calls<B>] as (...values: unknown[]) => Promise<BatchResult>;
    const grid = WITHOUT_GRID.includes(name) ? [] : [rest.shift()];
    return stream((part, options) => call(part, ...grid, options), binaries, rest[0] ?? {});
  };
  return {
    ...own,
    stream: streamCall as Waveforms<B>["stream"],
    onDevice: { timeDomain, frequencyDomain, modes } as unknown as DeviceCalls<B>,
  };
}

export function createModel(session: Session, fileHash: Model["fileHash"]): Model {
  return {
    name: session.info.name,
    info: session.info,
    citations: citationsOf(session.info.name),
    fileHash,
    ...waveforms<Binaries>(session, "physical"),
    geometric: waveforms<GeometricBinaries>(session, "geometric"),
  };
}
