/** Detectors' data, checked and weighted for the backends. */
import type { Network } from "../backends/jobs.js";
import { copyForThreads, isNumberList } from "../base/arrays.js";
import { GwsurError, show } from "../base/errors.js";
import { uniqueKey } from "../base/keyed.js";
import { checkFrequencyGrid, type UniformFrequencyGrid } from "../contract/parameters/grids.js";
import { type DetectorGeometry, geometryOf } from "./detectors.js";
import { withoutStopBands } from "./stop-bands.js";

export interface DetectorData {
  /** A known detector, such as H1, L1, V1, K1, G1, E1 or CE; or any name, with `geometry`. */
  name: string;
  /** The strain's spectrum from 0 Hz, interleaved (re, im), in 1/Hz. */
  strain: ArrayLike<number>;
  /** The one-sided noise spectrum on the same bins, in 1/Hz. A bin of 0 or Infinity, or in a stop band, counts for nothing. */
  psd: ArrayLike<number>;
  geometry?: DetectorGeometry;
}

/** The bins that an inner product sums: fLow <= f <= fMax. */
export interface Band extends UniformFrequencyGrid {
  fLow: number;
}

export interface LikelihoodData extends Band {
  /** The GPS time of the segment's first sample. */
  startTime: number;
  detectors: readonly DetectorData[];
}

export function invalidData(problem: string): GwsurError {
  return new GwsurError("invalid-data", problem);
}

/** `strain` may be left out where only the noise matters. */
type Stream = Pick<DetectorData, "name" | "psd"> & Partial<DetectorData>;

function weigh(
  { name, strain, psd }: Stream,
  deltaF: number,
  firstBin: number,
  bins: number,
  needsStrain: boolean,
): Network["detectors"][number] {
  if (!isNumberList(psd)) throw invalidData(`The psd of ${name} must be an array of numbers, not ${show(psd)}.`);
  if (needsStrain && !isNumberList(strain))
    throw invalidData(`The strain of ${name} must be an array of numbers, not ${show(strain)}.`);
  if (psd.length < bins)
    throw invalidData(`The psd of ${name} has length ${psd.length}, but the grid has ${bins} bins.`);
  if (strain && strain.length !== 2 * psd.length) {
    throw invalidData(
      `The strain of ${name} has length ${strain.length}, but needs (re, im) for each of its psd's ${psd.length} bins.`,
    );
  }
  const informative = withoutStopBands(psd, (bin) => bin * deltaF);
  const weights = new Float64Array(bins);
  const spectrum = new Float64Array(2 * bins);
  for (let bin = firstBin; bin < bins; bin++) {
    weights[bin] = (4 * deltaF) / informative[bin];
    if (typeof psd[bin] !== "number" || !(psd[bin] >= 0) || weights[bin] === Number.POSITIVE_INFINITY) {
      throw invalidData(
        `The psd of ${name} is ${show(psd[bin])} at ${bin * deltaF} Hz, but must be positive inside the band (0 or Infinity leaves a bin out).`,
      );
    }
    for (let i = 2 * bin; strain && i < 2 * bin + 2; i++) {
      if (!Number.isFinite(strain[i]))
        throw invalidData(`The strain of ${name} is ${show(strain[i])} at ${bin * deltaF} Hz.`);
      spectrum[i] = strain[i];
    }
  }
  if (psd[firstBin] === 0 && !weights.some(Boolean))
    throw invalidData(`The psd of ${name} is 0 at ${firstBin * deltaF} Hz, and has no positive value inside the band.`);
  return { weights: copyForThreads(weights), strain: copyForThreads(spectrum) };
}

/** fLow is the first bin even if the division rounds up. */
export const firstBinOf = ({ fLow, deltaF }: Omit<Band, "fMax">): number => Math.ceil((fLow / deltaF) * (1 - 1e-12));

export function networkOf({ deltaF, fMax, fLow }: Band, streams: readonly Stream[], needsStrain: boolean): Network {
  const bins = checkFrequencyGrid({ deltaF, fMax }).axis.length;
  if (!(typeof fLow === "number" && fLow >= 0 && fLow <= fMax))
    throw invalidData(`fLow must lie between 0 and fMax, ${fMax}, but is ${show(fLow)}.`);
  const firstBin = firstBinOf({ fLow, deltaF });
  return {
    key: uniqueKey("network"),
    firstBin,
    endBin: bins,
    detectors: streams.map((stream) => weigh(stream, deltaF, firstBin, bins, needsStrain)),
  };
}

export interface CheckedData {
  readonly grid: UniformFrequencyGrid;
  readonly startTime: number;
  readonly names: string[];
  readonly geometries: DetectorGeometry[];
  readonly network: Network;
}

/** Copies what it needs, so the caller's arrays may change afterwards. Other fields of `data` are ignored. */
export function checkData(
  data: Band & { startTime?: number; detectors: readonly Stream[] },
  needsStrain = true,
): CheckedData {
  if (
    !Array.isArray(data?.detectors) ||
    data.detectors.length === 0 ||
    !data.detectors.every((detector) => typeof detector?.name === "string")
  ) {
    throw invalidData(
      "data must be { startTime, deltaF, fLow, fMax, detectors }, with at least one { name, strain, psd }.",
    );
  }
  const { deltaF, fMax, detectors, startTime = needsStrain ? Number.NaN : 0 } = data;
  if (!Number.isFinite(startTime)) throw invalidData(`startTime must be a GPS time, not ${show(data.startTime)}.`);
  return {
    grid: { deltaF, fMax },
    startTime,
    names: detectors.map(({ name }) => name),
    geometries: detectors.map(({ name, geometry }) => geometryOf(geometry ?? name)),
    network: networkOf(data, detectors, needsStrain),
  };
}
