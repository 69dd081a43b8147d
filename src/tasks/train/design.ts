/** Chooses the variables of the series, and how dear each is, by cross-validating short series. */

import { spreadIndices } from "../../base/math/curves.js";
import { sumOf } from "../../base/math/vectors.js";
import type { AlignedBinary } from "../../families/trained/variables.js";
import type { Multiply } from "./dense.js";
import { bestOf, Regression } from "./regression.js";
import { type Design, MAIN_SPINS, plainDesign, termsOf, variablesFor } from "./terms.js";

const TRIAL = { rows: 1000, terms: 250, ridges: [1e-5, 1e-8] };
const SHIFTS = [30, 100, 300, 1000, 3000];
const COST_STEP = 1.4;
const ROUNDS = 2;
/** A change must cut the error by more than chance would. */
const WORTHWHILE = 0.92;

export async function chooseDesign(
  multiply: Multiply,
  binaries: readonly AlignedBinary[],
  outputs: readonly Float64Array[],
): Promise<Design> {
  const rows = spreadIndices(binaries.length, TRIAL.rows);
  const trialBinaries = rows.map((row) => binaries[row]);
  const trialOutputs = outputs.map((output) => Float64Array.from(rows, (row) => output[row]));
  const known = new Set<string>();
  let best = plainDesign(binaries);
  let leastError = Number.POSITIVE_INFINITY;
  const attempt = async (design: Design): Promise<void> => {
    const key = JSON.stringify([design.variables, design.costs.map((cost) => cost.toFixed(6))]);
    if (known.has(key) || design.variables.length !== design.costs.length) return;
    known.add(key);
    const terms = termsOf(design, Math.min(TRIAL.terms, rows.length));
    const fits = await new Regression(multiply, terms, trialBinaries).fit(trialOutputs, TRIAL.ridges);
    const misses = fits.map((candidates) => bestOf(candidates).misses);
    // A mean square would be decided by a few rows in the corners.
    const error = sumOf(rows.map((_, i) => Math.hypot(...misses.map((each) => each[i]))));
    if (error < WORTHWHILE * leastError) [best, leastError] = [design, error];
  };

  await attempt(best);
  for (const spin of MAIN_SPINS) await attempt({ ...best, variables: variablesFor(binaries, undefined, spin) });
  const mainSpin = MAIN_SPINS.find((spin) => best.variables.some(({ kind }) => kind === spin));
  for (let round = 0; round < ROUNDS; round++) {
    for (const shift of SHIFTS) await attempt({ ...best, variables: variablesFor(binaries, shift, mainSpin) });
    for (const axis of best.costs.keys()) {
      for (const step of [COST_STEP, 1 / COST_STEP]) {
        const costs = best.costs.with(axis, best.costs[axis] * step);
        const cheapest = Math.min(...costs);
        await attempt({ ...best, costs: costs.map((cost) => cost / cheapest) });
      }
    }
  }
  return best;
}
