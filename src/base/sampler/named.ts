/** The sampler for a likelihood of named parameters. */
import { checkKeys, refuse, show } from "../errors.js";
import { columnOf } from "./cube.js";
import { sample } from "./index.js";
import type { SamplerOptions, SamplerResult } from "./types.js";

type Range = readonly [min: number, max: number];

/**
 * Uniform over a range, or any prior by its quantile function, which takes a probability and gives a value. The two ends
 * of a `periodic` one meet, as an angle's do.
 */
export type Prior =
  Range | { range: Range; periodic?: boolean } | { quantile(probability: number): number; periodic?: boolean };

export interface NamedProblem<Name extends string = string> {
  priors: Record<Name, Prior>;
  /** Takes thousands of points, as a column for each parameter, and gives a value for each. -Infinity rules one out. */
  logLikelihood(points: Record<Name, Float64Array>): ArrayLike<number> | Promise<ArrayLike<number>>;
}

export type NamedSamplerOptions = Omit<SamplerOptions, "workers">;

export interface NamedPosterior<Name extends string = string> extends Omit<SamplerResult, "points" | "runs"> {
  /** Equally weighted, one run after another. */
  samples: Record<Name, Float64Array>;
}

function uniformOver(name: string, range: Range): (probability: number) => number {
  const [min, max] = Array.isArray(range) && range.length === 2 ? range : [Number.NaN, Number.NaN];
  if (!(Number.isFinite(min) && Number.isFinite(max) && min < max))
    refuse(`The range of ${name} must be [min, max], two finite numbers with the lower first.`);
  return (probability) => min + probability * (max - min);
}

function parameterOf(name: string, prior: Prior): { quantile(probability: number): number; periodic: boolean } {
  if (!(prior instanceof Object))
    refuse(`The prior on ${name} must be [min, max], { range } or { quantile }, not ${show(prior)}.`);
  if ("length" in prior) return { quantile: uniformOver(name, prior), periodic: false };
  checkKeys("field", prior, ["quantile" in prior ? "quantile" : "range", "periodic"]);
  const { periodic = false } = prior;
  if (typeof periodic !== "boolean") refuse(`periodic must be true or false, not ${show(periodic)}.`);
  if (!("quantile" in prior)) return { quantile: uniformOver(name, prior.range), periodic };
  if (typeof prior.quantile !== "function") refuse(`The quantile of ${name} must be a function.`);
  return { quantile: (probability) => prior.quantile(probability), periodic };
}

/** A posterior and its evidence, by tempered sequential Monte Carlo. A seed gives the same samples every time. */
export async function samplePosterior<Name extends string>(
  problem: NamedProblem<Name>,
  options: NamedSamplerOptions = {},
): Promise<NamedPosterior<Name>> {
  checkKeys("field", problem, ["priors", "logLikelihood"]);
  checkKeys("option", options, ["seed", "particles", "runs", "signal", "onProgress", "checkpoint"]);
  if (typeof problem.logLikelihood !== "function") refuse("logLikelihood must be a function.");
  const names = Object.keys(problem.priors ?? {}) as Name[];
  if (names.length === 0) refuse("priors must name at least one parameter, as in { x: [0, 1] }.");
  const parameters = names.map((name) => parameterOf(name, problem.priors[name]));

  function columnsOf(cube: Float64Array): Record<Name, Float64Array> {
    const columns = names.map((name, i) => [name, columnOf(cube, names.length, i).map(parameters[i].quantile)]);
    return Object.fromEntries(columns);
  }

  const target = {
    dimensions: names.length,
    names,
    periodic: parameters.map(({ periodic }) => periodic),
    logLikelihood: async (cube: Float64Array) => problem.logLikelihood(columnsOf(cube)),
  };
  const { points, runs: _, ...result } = await sample(target, options);
  return { samples: columnsOf(points), ...result };
}
