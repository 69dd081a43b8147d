/** How much each frequency of a set counts. A surrogate serves any mass, but a detector's noise is in Hz. */

import { SOLAR_MASS_SECONDS } from "../../../base/constants.js";
import { GwsurError, rounded } from "../../../base/errors.js";
import { inWords } from "../../../base/text.js";
import { advancedLigoPsd, interpolatePsd } from "../../../detectors/psd.js";
import type { NoiseInBand } from "../../noise-curve.js";
import type { TrainingSet } from "../set.js";

export interface NoiseOptions extends NoiseInBand {
  /** In solar masses. */
  readonly totalMasses?: readonly number[];
}

const NEUTRON_STARS = 2.8;
const BLACK_HOLES = { least: 10, steps: [1, 3, 9], most: 200 };
const LEAST_BINS = 8;

export interface Noise {
  /** For each mass: x^(-7/3) / PSD, which is the Newtonian signal's power per unit of x. */
  readonly densities: Float64Array[];
  /** For each mass: 1 / PSD at these M f, and 0 outside the band. */
  weightsAt(x: Float64Array): Float64Array[];
  readonly description: string;
}

function usualMasses({ hasTides, grid }: TrainingSet, fLow: number): number[] {
  if (hasTides) return [NEUTRON_STARS];
  const lightest = Math.max(BLACK_HOLES.least, Math.ceil(grid[0] / (fLow * SOLAR_MASS_SECONDS)));
  const isInBand = (mass: number): boolean => 2 * fLow * mass * SOLAR_MASS_SECONDS < grid[grid.length - 1];
  return BLACK_HOLES.steps
    .map((step) => step * lightest)
    .filter((mass, i) => i === 0 || (mass <= BLACK_HOLES.most && isInBand(mass)));
}

export function noiseFor(set: TrainingSet, { psd, fLow, totalMasses = usualMasses(set, fLow) }: NoiseOptions): Noise {
  const inHertz = (x: Float64Array, mass: number): Float64Array =>
    x.map((value) => value / (mass * SOLAR_MASS_SECONDS));
  const weightsAt = (x: Float64Array): Float64Array[] =>
    totalMasses.map((mass) => {
      const frequencies = inHertz(x, mass);
      const noise = psd ? interpolatePsd(psd, { frequencies }) : advancedLigoPsd({ frequencies });
      return frequencies.map((frequency, j) => (frequency >= fLow && noise[j] > 0 ? 1 / noise[j] : 0));
    });
  const densities = weightsAt(set.grid).map((weights, k) => {
    const mass = totalMasses[k];
    const frequencies = inHertz(set.grid, mass);
    const density = weights.map((weight, j) => weight * set.grid[j] ** (-7 / 3));
    if (density.filter(Boolean).length >= LEAST_BINS) return density;
    throw new GwsurError(
      "invalid-argument",
      `At ${mass} solar masses the set spans ${rounded(frequencies[0])} to ${rounded(frequencies[frequencies.length - 1])} Hz, which the noise from ${fLow} Hz does not cover. Give another --total-mass or --f-low.`,
    );
  });
  const start = Math.max(fLow, set.grid[0] / (Math.min(...totalMasses) * SOLAR_MASS_SECONDS));
  const masses = `${totalMasses.length > 1 ? "the worst of " : ""}${inWords(totalMasses.map(String))} solar masses`;
  return {
    densities,
    weightsAt,
    description: `${masses} in ${psd ? `the noise of ${psd.name}` : "Advanced LIGO's design noise"} from ${Number(start.toPrecision(3))} Hz, at the best time and phase`,
  };
}
