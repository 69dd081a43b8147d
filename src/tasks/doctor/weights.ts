/** Holds a surrogate against an independent model, which exposes weights that were read wrongly. */
import type { Model } from "../../api/model.js";
import { type FloatArray, range } from "../../base/arrays.js";
import { type Mode, sameMode } from "../../contract/parameters/modes.js";
import { betweenModels, type Row } from "../comparison.js";
import { relativeDifference, strainOf, type Verdict } from "./verdict.js";

/** Relative differences. docs/accuracy.md says where they come from. */
export const LIMITS = { precession: 0.08, dominantMode: 0.1, higherMode: 0.4 };

const percent = (fraction: number): string => `${(100 * fraction).toFixed(1)}%`;

interface Strain {
  times: number[];
  plus: ArrayLike<number>;
  cross: ArrayLike<number>;
}

/**
 * How near `model` comes to a strain, at the best of some reference frequencies. The orbital frequency rises so slowly
 * that two sound models reach one value at noticeably different orbital phases.
 */
export async function differenceAtBestReference(
  model: Model,
  binary: Row & { q: number },
  fRef: number[],
  { times, plus, cross }: Strain,
): Promise<number> {
  const tried = await model.geometric.timeDomain({ ...binary, fRef }, { times });
  const differences = fRef.map((_, row) => relativeDifference(strainOf(tried, row), [plus, cross]));
  return Math.min(...differences.filter(Number.isFinite));
}

/** Each body in turn has the large spin, and both are seen from near the orbit's plane, where precession shows most. */
const PRECESSING = [
  { q: 1.8, spin1x: 0.6, spin1y: 0.2, spin1z: 0.2, spin2x: -0.2, spin2y: 0.4, spin2z: -0.1, inclination: 1.2 },
  { q: 1.4, spin1x: -0.2, spin1y: 0.3, spin1z: -0.2, spin2x: 0.3, spin2y: 0.6, spin2z: 0.2, inclination: 1.9 },
];
/** In cycles per M. These binaries pass it at about -3,300 M. */
const F_REF = 0.006;

/** The polarizations over the inspiral, from -3,000 M to -300 M. */
export async function comparePrecession(model: Model, known: Model): Promise<Verdict> {
  const times = range(136).map((i) => -3000 + 20 * i);
  const nearby = range(601).map((i) => F_REF * (1 + 5e-5 * (i - 300)));
  let worst = 0;
  for (const binary of PRECESSING) {
    const { plus, cross, problems } = await model.geometric.timeDomain({ ...binary, fRef: F_REF }, { times });
    if (problems.length > 0) return { passed: false, text: `a precessing binary fails: ${problems[0].message}` };
    worst = Math.max(worst, await differenceAtBestReference(known, binary, nearby, { times, plus, cross }));
  }
  return {
    passed: worst <= LIMITS.precession,
    text: `precessing binaries differ from ${known.name} by ${percent(worst)} (limit ${percent(LIMITS.precession)})`,
  };
}

const MAIN_MODES: Mode[] = [
  [2, 2],
  [2, 1],
  [3, 3],
  [3, 2],
  [4, 4],
];
/** Unequal masses and opposed spins make the odd modes loud. */
const ALIGNED = { q: 1.9, spin1z: -0.2, spin2z: 0.3, fRef: 0.01 };

/** Each mode from -1,000 M through the ringdown. One shift in time and one rotation serve them all, so signs count. */
export async function compareModes(model: Model, known: Model): Promise<Verdict[]> {
  const { reference, other } = await betweenModels([known, model], ALIGNED, [-1000, 50], MAIN_MODES);
  return MAIN_MODES.map((mode) => {
    const pick = ({ series, modes }: typeof reference): Float64Array[] =>
      series.filter((_, k) => sameMode(modes[k], mode));
    const difference = relativeDifference(pick(other), pick(reference));
    const limit = sameMode(mode, [2, 2]) ? LIMITS.dominantMode : LIMITS.higherMode;
    return {
      passed: difference <= limit,
      text: `the (${mode}) mode differs from ${known.name}'s by ${percent(difference)} (limit ${percent(limit)})`,
    };
  });
}

/** Models differ by under a percent here; a misread file would be off by far more than these limits. */
const LOOSE = { overlap: 0.97, amplitude: 0.1 };

/** The (2,2) modes of an aligned binary over its last 1,000 M, at the best shift in time and phase. */
export async function compareWithPhenomD(surrogate: Model, phenomD: Model): Promise<Verdict> {
  const length = 1050;
  const reach = 40;
  const lastMode = async (model: Model, start: number, samples: number, fLow: number): Promise<FloatArray> => {
    const binary = { q: 1.5, spin1z: 0.3, spin2z: -0.2, fLow };
    return (
      await model.geometric.modes(binary, { start, deltaT: 1, length: samples }, { modes: [[2, 2]] })
    ).data.subarray(-2 * samples);
  };
  const ours = await lastMode(surrogate, -1000, length, 0);
  const theirs = await lastMode(phenomD, -1000 - reach, length + 2 * reach, 0.004);
  const norm = (values: FloatArray): number => Math.hypot(...values);
  let overlap = 0;
  for (let shift = 0; shift <= 2 * reach; shift++) {
    const other = theirs.subarray(2 * shift, 2 * (shift + length));
    let re = 0;
    let im = 0;
    for (let i = 0; i < 2 * length; i += 2) {
      re += ours[i] * other[i] + ours[i + 1] * other[i + 1];
      im += ours[i + 1] * other[i] - ours[i] * other[i + 1];
    }
    overlap = Math.max(overlap, Math.hypot(re, im) / (norm(ours) * norm(other)));
  }
  const ratio = norm(ours) / norm(theirs.subarray(2 * reach, 2 * (reach + length)));
  const text = `overlap with IMRPhenomD ${overlap.toFixed(4)} (limit ${LOOSE.overlap}), amplitude ratio ${ratio.toFixed(3)}`;
  return { passed: overlap >= LOOSE.overlap && Math.abs(ratio - 1) <= LOOSE.amplitude, text };
}
