/** From data and priors to a posterior, its evidence, and the doubts about them. */
import type { Likelihood } from "../../analysis/likelihood/index.js";
import type { SkyBinaries } from "../../analysis/observation.js";
import { GwsurError } from "../../base/errors.js";
import { Random } from "../../math/random.js";
import type { Checkpointing, Progress } from "../../sampler/index.js";
import { Coordinates, type Frame } from "./coordinates.js";
import { isFixed } from "./distributions.js";
import { type Doubt, disagreement, noSignal, ofTheModel, outsideModel, piledUp, tooLong } from "./doubts.js";
import { complete, samplesOf } from "./posterior.js";
import {
  asBinaries,
  type Columns,
  integrable,
  isMultibanded,
  likelihoodOf,
  mapColumns,
  type Problem,
  thinned,
  wideLikelihood,
} from "./problem.js";
import { type SamplingOptions, sampleBinaries } from "./sampling.js";
import { type Sighting, scout } from "./scout.js";

export interface AnalysisOptions extends Pick<SamplingOptions, "particles" | "runs" | "signal" | "engine"> {
  seed: number;
  /** Takes progress, and what the user should know. */
  note?(message: string): void;
  /** Each attempt has a checkpoint of its own. `setup` is what the search for the signal has decided. */
  checkpoints?: { checkpointFor(attempt: number, setup: string): Promise<Checkpointing> };
}

export interface Analysis {
  samples: Columns;
  /** Of a signal against noise alone. */
  logBayesFactor: number;
  logBayesFactorError: number;
  logBayesFactorOfRuns: number[];
  doubts: Doubt[];
  sum: "full" | "multiband" | "relative binning";
  /** The largest difference from the full sum, among some of the samples. */
  sumError: number;
  /** The sampler's, without those of the search before it. */
  calls: number;
  seconds: number;
  /** With one of the sampler's calls of the likelihood in flight. */
  likelihoodSeconds: number;
}

const MOST_ERROR = 0.05;
/** For relative binning, tried in turn. */
const TOLERANCES = [1e-2, 1e-3, 1e-4, 1e-5];
const [CHECKED_ROWS, DRAWS_FOR_MODEL, DRAWS_FOR_CONSTRAINTS] = [200, 1000, 200_000];
const PROGRESS_MS = 5000;
const STREAM = 2 ** 32 - 3;

async function largestError(likelihood: Likelihood, binaries: Columns): Promise<number> {
  const { error } = await likelihood.error(asBinaries(thinned(binaries, CHECKED_ROWS)));
  return error.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
}

/** The share of the prior that its constraints leave, and the doubts about what is left. */
async function surveyPrior(problem: Problem, frame: Frame, seed: number) {
  const coordinates = new Coordinates(problem, { ...frame, integrated: { ...frame.integrated, time: undefined } });
  const draws = Object.keys(problem.priors.constraints).length ? DRAWS_FOR_CONSTRAINTS : DRAWS_FOR_MODEL;
  const random = new Random(seed, STREAM);
  const { binaries, logWeight } = await coordinates.map(
    new Float64Array(draws * coordinates.names.length).map(() => random.uniform()),
  );
  const allowed = mapColumns(binaries, (column) => column.filter((_, row) => logWeight[row] === 0));
  const kept = allowed.mass1.length;
  if (kept < DRAWS_FOR_MODEL / 10)
    throw new GwsurError(
      "invalid-argument",
      `Only ${kept} of ${draws} draws from the prior meet its constraints. Narrow the priors, or widen the constraints.`,
    );
  const result = await (await wideLikelihood(problem, {})).evaluate(asBinaries(thinned(allowed, DRAWS_FOR_MODEL)));
  if (result.problems.length === result.rows)
    throw new GwsurError(
      "invalid-argument",
      `The prior lies outside ${problem.model.name}. For example: ${result.problems[0].message}`,
    );
  return { share: kept / draws, error: Math.sqrt(1 / kept - 1 / draws), doubts: outsideModel(problem, result) };
}

/** Ever finer bins, without those that fail near the peak already. The finest is always given. */
async function* binnedLikelihoods(problem: Problem, { frame, nearby }: Sighting): AsyncGenerator<Likelihood> {
  const fiducial = mapColumns(nearby, (column) => column.slice(0, 1)) as unknown as SkyBinaries;
  for (const tolerance of TOLERANCES) {
    const likelihood = await likelihoodOf(problem, {
      marginalize: frame.integrated,
      relativeBinning: { fiducial, tolerance },
    });
    if (tolerance === TOLERANCES.at(-1) || (await largestError(likelihood, nearby)) < MOST_ERROR / 2) yield likelihood;
  }
}

function progressNotes(note: AnalysisOptions["note"]): (progress: Progress) => void {
  let last = -Infinity;
  return ({ beta, calls }) => {
    if (performance.now() - last < PROGRESS_MS) return;
    last = performance.now();
    note?.(`inverse temperature ${beta.toFixed(3)}, after ${calls} likelihoods`);
  };
}

export async function analyse(problem: Problem, options: AnalysisOptions): Promise<Analysis> {
  const { note, checkpoints, ...sampling } = options;
  const { seed, runs, signal } = sampling;
  const began = performance.now();
  const wide: Frame = {
    detectors: problem.data.detectors.map(({ name }) => name),
    integrated: await integrable(problem),
  };
  if (new Coordinates(problem, wide).names.length === 0)
    throw new GwsurError("invalid-argument", "Nothing is left to sample. Give a prior to a mass, a spin or an angle.");
  const prior = await surveyPrior(problem, wide, seed);
  const canBin = problem.model.info.domain === "frequency";
  if (canBin) note?.("Looking for the signal.");
  const sighting = canBin ? await scout(problem, wide, seed, signal) : undefined;
  const frame = sighting?.frame ?? wide;
  const { names } = new Coordinates(problem, frame);
  const sum = sighting ? "relative binning" : isMultibanded(problem) ? "multiband" : "full";
  let attempt = 0;
  let calls = 0;
  let likelihoodSeconds = 0;

  async function sampleWith(likelihood: Likelihood) {
    note?.(`Sampling ${names.length} dimensions, on ${likelihood.frequencies} frequencies (${sum}).`);
    const checkpoint = await checkpoints?.checkpointFor(++attempt, JSON.stringify([frame, likelihood.frequencies]));
    const onProgress = progressNotes(note);
    const sampled = await sampleBinaries(problem, frame, likelihood, { ...sampling, checkpoint, onProgress });
    const { result } = sampled;
    calls += result.calls;
    likelihoodSeconds += result.likelihoodSeconds;
    const binaries = await complete(sampled.binaries, likelihood, seed);
    return { result, binaries, likelihood, sumError: sum === "full" ? 0 : await largestError(likelihood, binaries) };
  }

  let outcome: Awaited<ReturnType<typeof sampleWith>> | undefined;
  for await (const likelihood of sighting ? binnedLikelihoods(problem, sighting) : []) {
    if (outcome) note?.(`Relative binning erred by ${outcome.sumError.toFixed(2)}. Starting again with finer bins.`);
    outcome = await sampleWith(likelihood);
    if (outcome.sumError <= MOST_ERROR) break;
  }
  const { result, binaries, likelihood, sumError } =
    outcome ?? (await sampleWith(await wideLikelihood(problem, wide.integrated)));

  const samples = await samplesOf(binaries, likelihood);
  const ofAllowedPrior = ({ logEvidence }: { logEvidence: number }): number => logEvidence - Math.log(prior.share);
  const varied = Object.keys(problem.priors.of).filter((name) => !isFixed(problem.priors.of[name]));
  const inexact = `The fast sum (${sum}) differs from the full one by up to ${sumError.toFixed(2)} in the log-likelihood of posterior samples.`;
  const doubts = [
    // The sampler's doubts about one coordinate give way to those about the parameters themselves.
    ...result.doubts.filter(({ dimension }) => dimension === undefined),
    ...disagreement(samples, varied, runs),
    ...noSignal(ofAllowedPrior(result)),
    ...piledUp(problem, samples),
    ...tooLong(problem, binaries),
    ...prior.doubts,
    ...(await ofTheModel(problem, thinned(binaries, CHECKED_ROWS))),
    ...(sumError <= MOST_ERROR ? [] : [{ code: "approximation", message: inexact }]),
  ];
  return {
    ...{ samples, doubts, sum, sumError, calls, likelihoodSeconds },
    logBayesFactor: ofAllowedPrior(result),
    logBayesFactorError: Math.hypot(result.logEvidenceError, prior.error),
    logBayesFactorOfRuns: result.runs.map(ofAllowedPrior),
    seconds: (performance.now() - began) / 1000,
  };
}
