/** A run's first points, from the prior. */
import { Batch, type Rows } from "./batch.js";
import { blocksOf, type Span } from "./blocks.js";
import type { Population } from "./cube.js";
import { Draws } from "./draws.js";
import { EXCLUDED, type Space } from "./types.js";

export function drawFromPrior(task: { batch: Float64Array; span: Span; seed: number }, space: Space): Promise<Rows> {
  const batch = new Batch(task.batch, space);
  const { dimensions } = space;
  for (const { from, to } of blocksOf(task.span)) {
    const draws = new Draws(task.seed, from);
    for (let at = from * dimensions; at < to * dimensions; at++) batch.points[at] = draws.uniform(2 ** -53, 1);
    batch.slack.fill(0, from, to);
  }
  return batch.stage(task.span);
}

/** Copies the points that have a likelihood to the start of `usable`. Counts them, and those outside the model. */
export function keepUsable(
  { batch: numbers, usable }: { batch: Float64Array; usable: Population },
  space: Space,
): { inside: number; outside: number } {
  const batch = new Batch(numbers, space);
  const { dimensions } = space;
  let inside = 0;
  let outside = 0;
  for (let i = 0; i < batch.values.length; i++) {
    const value = batch.logLikelihoodOf(i);
    if (value === -Infinity) outside++;
    if (value <= EXCLUDED) continue;
    for (let d = 0; d < dimensions; d++) usable.points[inside * dimensions + d] = batch.points[i * dimensions + d];
    usable.logLikelihoods[inside++] = value;
  }
  return { inside, outside };
}
