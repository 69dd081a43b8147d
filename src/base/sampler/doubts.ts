/** Reasons not to trust a result. */
import { columnOf } from "./cube.js";
import type { RunState } from "./run.js";
import type { Doubt, Posterior, Target } from "./types.js";

/** Converged runs agree this well: in probability at these quantiles, and in ln Z. */
const QUANTILES = [0.1, 0.5, 0.9];
const PROBABILITY_GAP = 0.05;
const EVIDENCE_GAP = 0.5;
const MOST_CORRELATION = 0.5;
const MOST_DRIFT = 0.5;
const ADVICE = "Run again with more particles.";

/** The largest difference between two runs' cumulative probabilities, at the quantiles of all the runs together. */
export function quantileGap(runs: readonly ArrayLike<number>[]): number {
  const columns = runs.map((run) => Float64Array.from(run));
  const all = Float64Array.from(columns.flatMap((column) => [...column])).sort();
  const gaps = QUANTILES.map((quantile) => {
    const edge = all[Math.floor(quantile * all.length)];
    const shares = columns.map((column) => column.filter((value) => value <= edge).length / column.length);
    return Math.max(...shares) - Math.min(...shares);
  });
  return Math.max(...gaps);
}

/** A doubt if the runs' samples of one quantity differ by more than convergence and their own number allow. */
export function compareRuns(name: string, runs: readonly ArrayLike<number>[]): Doubt | undefined {
  const gap = quantileGap(runs);
  const noise = Math.sqrt(0.5 / Math.min(...runs.map((run) => run.length)));
  if (gap <= Math.max(PROBABILITY_GAP, (4 + 0.5 * Math.log(runs.length / 2)) * noise)) return undefined;
  const message = `Independent runs disagree on ${name}: a quantile differs by ${gap.toFixed(3)} in probability. ${ADVICE}`;
  return { code: "runs-disagree", message };
}

/** The side, if any, whose last 2% of the prior holds more than thrice its share, and where the density still rises. */
function piledSide(column: Float64Array): Doubt["side"] {
  return (["lower", "upper"] as const).find((side) => {
    const within = (width: number) => column.filter((u) => (side === "lower" ? u : 1 - u) < width).length;
    const near = within(0.02);
    if (near < 0.06 * column.length + 3 * Math.sqrt(near)) return false;
    // A narrow peak that only lies near the bound has fallen off before it.
    const distances = column.map((u) => (side === "lower" ? u : 1 - u)).sort();
    const median = distances[column.length >> 1];
    return within(median / 5) > 0.05 * column.length;
  });
}

export function* doubtsOf(
  states: RunState[],
  runs: Posterior[],
  points: Float64Array,
  target: Target,
): Generator<Doubt> {
  const { dimensions, periodic, names } = target;
  const nameOf = (d: number) => (d === dimensions ? "the log-likelihood" : (names?.[d] ?? `dimension ${d}`));
  const evidences = runs.map(({ logEvidence }) => logEvidence);
  if (Math.max(...evidences) - Math.min(...evidences) > EVIDENCE_GAP) {
    const values = evidences.map((value) => value.toFixed(2)).join(", ");
    yield { code: "runs-disagree", message: `Independent runs disagree on ln Z: ${values}. ${ADVICE}` };
  }
  for (let dimension = 0; dimension < dimensions; dimension++) {
    const columns = runs.map((run) => columnOf(run.points, dimensions, dimension));
    const doubt = compareRuns(nameOf(dimension), columns);
    if (doubt) yield { ...doubt, dimension };
    const side = periodic[dimension] ? undefined : piledSide(columnOf(points, dimensions, dimension));
    if (!side) continue;
    const message = `The posterior of ${nameOf(dimension)} is piled against its ${side} bound. Widen the prior, unless the bound is physical.`;
    yield { code: "at-bound", message, dimension, side };
  }
  const drift = Math.max(...states.map((state) => state.drift));
  if (drift > MOST_DRIFT + 3 / Math.sqrt(runs[0].logLikelihoods.length)) {
    const message = `A peak was found late: at one temperature the log-likelihood drifted by ${drift.toFixed(1)} standard deviations, so ln Z may be too low. ${ADVICE}`;
    yield { code: "late-peak", message };
  }
  const correlations = states[0].memory.correlations.map((_, d) =>
    Math.max(...states.map(({ memory }) => memory.correlations[d])),
  );
  const worst = Math.max(...correlations);
  if (worst > MOST_CORRELATION) {
    const message = `The last moves left ${nameOf(correlations.indexOf(worst))} correlated with its start (${worst.toFixed(2)}), so there are fewer independent samples than it seems, and modes may have wrong weights. ${ADVICE}`;
    yield { code: "not-decorrelated", message };
  }
}
