export type { DetectorData, LikelihoodData } from "./analysis/data.js";
export type { DataWarning } from "./analysis/data-checks.js";
export { designPsd } from "./analysis/design-curves.js";
export { type DetectorGeometry, detectorResponse } from "./analysis/detectors.js";
export type { FilterOptions, FilterResult, MatchOptions, MatchResult } from "./analysis/filter.js";
export type { FisherOptions, FisherResult } from "./analysis/fisher.js";
export { type DataLayout, dataFromStrain, type RecordedData, type StrainOptions } from "./analysis/from-strain.js";
export type {
  GradientResult,
  InnerProductsResult,
  Likelihood,
  LikelihoodBinaries,
  LikelihoodOptions,
  LikelihoodResult,
  ReconstructionResult,
} from "./analysis/likelihood/index.js";
export type { SkyBinaries } from "./analysis/observation.js";
export { advancedLigoPsd, interpolatePsd, type PsdTable } from "./analysis/psd.js";
export { type Segment, type StrainFlag, type StrainSeries, strainSpectrum, tukeyWindow } from "./analysis/series.js";
export { type Injection, type SimulatedData, type SimulationOptions, simulateData } from "./analysis/simulate.js";
export { type WelchOptions, welchPsd } from "./analysis/welch.js";
export { fromBilby, toBilby } from "./api/bilby.js";
export { createEngine, type Engine, type EngineOptions, type LoadOptions } from "./api/engine.js";
export type { Model, Simulation, Waveforms } from "./api/model.js";
export type { FloatArray } from "./base/arrays.js";
export { type ErrorCode, GwsurError } from "./base/errors.js";
export type { Logger } from "./base/logger.js";
export type { Warning, WarningCode } from "./base/warnings.js";
export type * from "./base/webgpu-types.js";
export type { ModelInfo, SimulatedBinary } from "./definition/model.js";
export type { AmplitudePhaseResult, FrequencyDomainResult, FrequencyOptions } from "./engine/frequency-domain.js";
export type { JacobianOptions, JacobianResult } from "./engine/jacobian.js";
export type { Interpolation, Matrix, MatrixProduct } from "./engine/linear.js";
export type { CallOptions, Progress } from "./engine/options.js";
export type { RadiationResult } from "./engine/radiation.js";
export type { RemnantResult } from "./engine/remnant.js";
export type { EngineInfo } from "./engine/runtime.js";
export { type BatchResult, type Problem, type ProblemCode, Status } from "./engine/status.js";
export type { Chunk, StreamOptions } from "./engine/stream.js";
export type { DynamicsResult, ModesResult, TimeDomainResult, TimeOptions } from "./engine/time-domain.js";
export type { BilbyParameters } from "./parameters/bilby.js";
export type { Parameter } from "./parameters/declared.js";
export type { FrequencyGrid, TimeGrid } from "./parameters/grids.js";
export type { Mode } from "./parameters/modes.js";
export type { Binaries, Column, GeometricBinaries } from "./parameters/names.js";
export {
  type NamedPosterior,
  type NamedProblem,
  type NamedSamplerOptions,
  type Prior,
  samplePosterior,
} from "./sampler/named.js";
export type { Checkpointing, Doubt as SamplerDoubt, Progress as SamplerProgress } from "./sampler/types.js";
export type { SimulationFileOptions } from "./simulations/options.js";
export type { Citation } from "./store/citations.js";
