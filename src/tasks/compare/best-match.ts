/** The mismatch of two plus polarizations in noise, at the second one's best time and azimuth. */

import { SOLAR_MASS_SECONDS } from "../../base/constants.js";
import { addScaled, sumOf } from "../../base/math/vectors.js";
import { advancedLigoPsd, interpolatePsd, type PsdTable } from "../../detectors/psd.js";
import { bestAngle, maximise, overlapOf, productsOf, timesComplex, turnedOverlap } from "./overlap.js";

/** No mode up to l = 8 rings above this M f. */
export const HIGHEST = 0.45;
/** The worst of these azimuths of the observer is reported. */
const AZIMUTHS = [0, 1, 2, 3].map((k) => (k * Math.PI) / 4);
/** In M, around the shift that the waveforms are given with. */
export const SHIFTS = { reach: 40, step: 4, tolerance: 1e-3 };
/** Bins that no shift turns against each other by more than this are summed before the search. */
const TURNS_IN_BLOCK = 2e-4;

export interface Noise {
  /** Advanced LIGO's design by default. */
  readonly psd?: PsdTable;
  readonly fLow: number;
}

/** The whitened plus at an azimuth is the sum of these parts times exp(i m azimuth). They hold the bins from 1. */
export type ByOrder = [m: number, part: Float64Array][];

/** At the bins from 1, `spacing` apart in M f. */
export function whiteningOf({ psd, fLow }: Noise, totalMass: number, spacing: number, bins: number): Float64Array {
  const frequencies = new Float64Array(bins).map((_, k) => ((k + 1) * spacing) / (totalMass * SOLAR_MASS_SECONDS));
  const noise = psd ? interpolatePsd(psd, { frequencies }) : advancedLigoPsd({ frequencies });
  return frequencies.map((frequency, k) => (frequency >= fLow && noise[k] > 0 ? noise[k] ** -0.5 : 0));
}

/** exp(2 pi i (first + k turns)) for each k under `count`. */
export function phasors(count: number, first: number, turns: number): Float64Array {
  const values = new Float64Array(2 * count);
  const stepRe = Math.cos(2 * Math.PI * turns);
  const stepIm = Math.sin(2 * Math.PI * turns);
  values[0] = Math.cos(2 * Math.PI * first);
  values[1] = Math.sin(2 * Math.PI * first);
  for (let i = 2; i < values.length; i += 2) {
    values[i] = values[i - 2] * stepRe - values[i - 1] * stepIm;
    values[i + 1] = values[i - 2] * stepIm + values[i - 1] * stepRe;
  }
  return values;
}

/** The square of the norm is a Fourier series in the azimuth. */
function normByAzimuth(parts: ByOrder): (angle: number) => number {
  const power = new Map<number, number[]>();
  for (const [m, a] of parts) {
    for (const [n, b] of parts) {
      const [re, im] = overlapOf(a, b);
      const sum = power.get(n - m) ?? [0, 0];
      power.set(n - m, [sum[0] + re, sum[1] + im]);
    }
  }
  const terms = [...power];
  return (angle) => Math.sqrt(sumOf(terms.map(([m, term]) => turnedOverlap(term, m * angle))));
}

/** NaN if either has no signal in the band. A shift of 1 turns each bin by `turns` more than the last. */
export function worstMismatch(ours: ByOrder, theirs: ByOrder, turns: number): number {
  const normAt = normByAzimuth(theirs);
  const block = Math.ceil(TURNS_IN_BLOCK / (turns * SHIFTS.reach));
  // A single order looks the same from every azimuth.
  const mismatches = (ours.length > 1 ? AZIMUTHS : [0]).map((azimuth) => {
    const plus = new Float64Array(ours[0][1].length);
    for (const [m, part] of ours) addScaled(plus, 1, timesComplex(part, Math.cos(m * azimuth), Math.sin(m * azimuth)));
    const norm = Math.sqrt(overlapOf(plus, plus)[0]);
    if (!(norm * normAt(0) > 0)) return Number.NaN;
    const products = theirs.map(([, part]) => productsOf(plus, part, block));
    const matchAt = (shift: number): number => {
      const atCentres = phasors(products[0].length / 2, (turns * shift * (block + 1)) / 2, turns * shift * block);
      const overlaps = products.map((product) => overlapOf(product, atCentres));
      return bestAngle(
        (angle) => sumOf(overlaps.map((each, k) => turnedOverlap(each, theirs[k][0] * angle))) / (norm * normAt(angle)),
      ).value;
    };
    return 1 - maximise(matchAt, -SHIFTS.reach, SHIFTS.reach, SHIFTS.step, SHIFTS.tolerance).value;
  });
  return Math.max(0, ...mismatches);
}
