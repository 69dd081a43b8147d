/** Samples in bilby's names, with what was integrated out drawn again, and their statistics. */

import { toBilby } from "../../api/bilby.js";
import type { LalInput } from "../../contract/parameters/bilby.js";
import type { Likelihood } from "../../detectors/likelihood/index.js";
import { asBinaries, type Columns, type Problem } from "./problem.js";

/** Binaries by bilby's names. */
export function described(binaries: Columns): Columns {
  const { mass1, mass2, spin1z, spin2z } = binaries;
  return {
    ...(toBilby(binaries as unknown as LalInput) as Columns),
    chi_eff: mass1.map((mass, row) => (mass * spin1z[row] + mass2[row] * spin2z[row]) / (mass + mass2[row])),
  };
}

export async function complete(given: Columns, likelihood: Likelihood, seed: number): Promise<Columns> {
  const { distance, phiRef, geocentTime } = await likelihood.reconstruct(asBinaries(given), { seed });
  const drawn: Columns = { ...given, distance, phiRef, geocentTime };
  // The integral over phiRef turns the spins with the observer, whose azimuth falls as phiRef rises.
  for (const body of given.spin1x ? ["spin1", "spin2"] : []) {
    const x = given[`${body}x`];
    const y = given[`${body}y`];
    const turn = phiRef.map((phase, row) => given.phiRef[row] - phase);
    drawn[`${body}x`] = turn.map((angle, row) => x[row] * Math.cos(angle) - y[row] * Math.sin(angle));
    drawn[`${body}y`] = turn.map((angle, row) => x[row] * Math.sin(angle) + y[row] * Math.cos(angle));
  }
  return drawn;
}

export async function samplesOf(binaries: Columns, likelihood: Likelihood): Promise<Columns> {
  const { overlap, power, detectors, rows } = await likelihood.innerProducts(asBinaries(binaries));
  const summed = (values: Float64Array, stride: number): Float64Array =>
    Float64Array.from({ length: rows }, (_, row) =>
      detectors.reduce((sum, _name, d) => sum + values[stride * (row * detectors.length + d)], 0),
    );
  const withData = summed(overlap, 2);
  const withItself = summed(power, 1);
  return {
    ...described(binaries),
    network_matched_filter_snr: withData.map((value, row) => value / Math.sqrt(withItself[row]) || 0),
    log_likelihood: withData.map((value, row) => value - withItself[row] / 2),
    chi_1: binaries.spin1z,
    chi_2: binaries.spin2z,
  };
}

/** The log-likelihood of noise alone, as bilby has it: -<d|d> / 2. */
export function logNoiseEvidence({ detectors, deltaF, fLow, fMax }: Problem["data"]): number {
  let sum = 0;
  for (const { strain, psd } of detectors)
    for (let bin = Math.ceil(fLow / deltaF); bin <= fMax / deltaF; bin++)
      if (psd[bin] > 0) sum -= (2 * deltaF * (strain[2 * bin] ** 2 + strain[2 * bin + 1] ** 2)) / psd[bin];
  return sum;
}

export function quantiles(values: Float64Array, shares: readonly number[]): number[] {
  const sorted = values.slice().sort();
  return shares.map((share) => sorted[Math.round(share * (sorted.length - 1))]);
}

export function shareWhere(values: Float64Array, test: (value: number, row: number) => boolean): number {
  return values.reduce((count, value, row) => count + Number(test(value, row)), 0) / values.length;
}

/** The share of the samples whose orbit faces us. */
export const faceOnShare = (thetaJn: Float64Array): number => shareWhere(thetaJn, (angle) => angle < Math.PI / 2);
