/**
 * What a family of models supplies so that its waveforms can be differentiated. A "tangent" is the derivative of a series
 * or a spectrum by one parameter. The family runs its kernels in their tangents build (see kernels/real.ts) once for each
 * parameter, and chain-rule.ts adds the terms that are the same for all models.
 */
import type { Tables } from "../../../contract/model.js";
import type { AmplitudePhaseJacobianJob, Spectra, TimeSampling } from "../../jobs.js";
import type { Batch, Context } from "../context.js";
import type { Pointer } from "../heap.js";
import type { FormModule, TangentKernels } from "../kernels.js";
import type { Output } from "../output.js";
import type { Seeds } from "./seeds.js";

/** What the code of a derivative job works with. */
export interface Differentiation {
  readonly context: Context;
  /** The tangents build of the kernels. */
  readonly dual: TangentKernels;
  /** That of a closed form's own. */
  readonly formModule: FormModule | undefined;
  readonly batch: Batch;
  readonly seeds: Seeds;
}

/** One row's untapered samples, and their derivatives. */
export interface SeriesTangents {
  readonly series: Pointer;
  readonly times: Pointer;
  /**
   * The derivative of the series by time, in units of M. A family that gives it takes each tangent at fixed t / M and at
   * a fixed overall scale (M over the distance), and the chain rule adds the terms that come from those two. A family
   * whose tangents hold those terms already gives 0 here.
   */
  readonly slope: Pointer;
  /** The derivative by parameter `index`, or 0 if it is zero everywhere. The next call may overwrite it. */
  tangent(index: number): Pointer;
}

export type Pair = readonly [plus: Pointer, cross: Pointer];

/** One row's bins from `firstBin` on, and their complete derivatives. */
export interface SpectrumTangents {
  readonly spectra: Pair;
  tangent(index: number): Pair;
}

/** What a model family gives for derivatives. Each call sets the seeds for a row, then passes that row on. */
export interface TangentFamily<T extends Tables = Tables> {
  series(
    work: Differentiation,
    sampling: TimeSampling<T>,
    receive: (row: number, tangents: SeriesTangents) => void,
  ): void;
  /** Only for a model that is built in frequency. */
  spectra?(
    work: Differentiation,
    spectra: Spectra<T>,
    receive: (row: number, tangents: SpectrumTangents) => void,
  ): void;
  amplitudePhase?(work: Differentiation, job: AmplitudePhaseJacobianJob, output: Output): void;
}
