/**
 * Relative binning: Zackay, Dai and Venumadhav 2018 (arXiv:1806.08792). Near the peak of the likelihood, a waveform over a
 * fiducial one is a slow function of frequency, so a few hundred frequencies describe it. Here the ratio is interpolated by
 * cubics, and is taken to the fiducial's phase with a Newtonian amplitude, so that nothing is divided by a vanishing tail.
 */
import type { Weights } from "../../backends/likelihood.js";
import { SOLAR_MASS_SECONDS } from "../../base/constants.js";
import { gatherOnNodes, powerOnNodes, sparseWeights } from "./weights.js";

/** The powers of f by which the phases of two likely waveforms differ: masses, spins, time and tides. */
const POWERS = [-5 / 3, -2 / 3, 1, 5 / 3, 7 / 3];
/** If the ratio's phase moves by delta from node to node, a cubic errs by about this times delta^4. */
const CUBIC_ERROR = 0.023;
/** The amplitude, and a heavy binary's phase, change over ratios of frequency: a factor e counts as this many radians. */
const RADIANS_PER_E_FOLD = 6;

export interface Fiducial {
  /** The unwrapped phase of each bin of the data. It is known up to `endBin`. */
  readonly phase: Float64Array;
  readonly endBin: number;
  /** When its t = 0 reaches each detector, from the data's start. */
  readonly arrivals: readonly number[];
  readonly snr: number;
  /** See `precessionScale`; 0 for a model that does not precess. */
  readonly precession: number;
}

/**
 * The orbit has this over f radians left to precess through (Apostolatos et al. 1994, equation 45), and the ratio swings
 * with it. Higher orders add about a third.
 */
export function precessionScale(mass1: number, mass2: number): number {
  const ratio = Math.min(mass1, mass2) / Math.max(mass1, mass2);
  return ((4 / 3) * (5 / 96) * (2 + 1.5 * ratio)) / (Math.PI * (mass1 + mass2) * SOLAR_MASS_SECONDS);
}

/** `timeReach` is how far from the fiducial's time the likelihood is integrated. */
function chooseNodes(full: Weights, { snr, precession }: Fiducial, tolerance: number, timeReach: number): Float64Array {
  const first = Math.max(1, full.first);
  const last = full.detectors[0].power.length - 1;
  const step = Math.min(0.5, (tolerance / (CUBIC_ERROR * Math.max(snr, 10) ** 2)) ** (1 / 4));
  // Each power may move the phase by a whole turn at the end of the band where it is largest.
  const radiansPerBin = (bin: number): number =>
    POWERS.reduce(
      (sum, power) => sum + 2 * Math.PI * Math.abs(power) * (bin / (power < 0 ? first : last)) ** power,
      RADIANS_PER_E_FOLD + precession / (bin * full.deltaF),
    ) / bin;
  const widest = 1 / (2 * Math.PI * timeReach * full.deltaF);
  const nodes = [];
  for (let bin = first; bin < last; bin += Math.max(1, Math.floor(Math.min(step / radiansPerBin(bin), widest))))
    nodes.push(bin);
  // A last step that is much shorter than the others would make the cubic wild.
  if (nodes.length > 2 && last - nodes[nodes.length - 1] < (nodes[nodes.length - 1] - nodes[nodes.length - 2]) / 2)
    nodes.pop();
  return Float64Array.from([...nodes, last]);
}

export function relativeBinningWeights(
  full: Weights,
  fiducial: Fiducial,
  tolerance: number,
  timeReach: number,
): Weights {
  const nodes = chooseNodes(full, fiducial, tolerance, timeReach);
  const { phase, endBin, arrivals } = fiducial;
  const lastSlope = endBin > 2 ? phase[endBin - 1] - phase[endBin - 2] : 0;
  const detectors = full.detectors.map(({ overlap, power }, d) => {
    /** Multiplies complex weights by the reference signal at their bins, or divides them. */
    const timesReference = (values: Float64Array, binOf: (k: number) => number, exponent: 1 | -1): Float64Array => {
      const result = new Float64Array(values.length);
      for (let k = 0; 2 * k < values.length; k++) {
        const bin = binOf(k);
        const re = values[2 * k];
        const im = values[2 * k + 1];
        if (bin === 0 || (re === 0 && im === 0)) continue;
        const own = bin < endBin ? phase[bin] : phase[endBin - 1] + lastSlope * (bin - endBin + 1);
        const angle = -exponent * (own + 2 * Math.PI * bin * full.deltaF * arrivals[d]);
        const size = bin ** ((-7 / 6) * exponent);
        const cos = Math.cos(angle);
        const sin = Math.sin(angle);
        result[2 * k] = size * (re * cos - im * sin);
        result[2 * k + 1] = size * (re * sin + im * cos);
      }
      return result;
    };
    const gathered = gatherOnNodes(
      nodes,
      timesReference(overlap, (bin) => bin, 1),
      2,
      full.first,
    );
    return { overlap: timesReference(gathered, (k) => nodes[k], -1), power: powerOnNodes(nodes, power, full.first) };
  });
  return sparseWeights(full, nodes, detectors);
}
