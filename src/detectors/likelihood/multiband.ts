/**
 * Multibanding: Morisaki 2021 (arXiv:2104.07813). Above a frequency, a signal lasts only the chirp time from there. So smooth
 * windows split it into bands, each of which lies in a short part of the data, and needs only a coarse grid of frequencies.
 */
import type { Weights } from "../../backends/likelihood.js";
import { SOLAR_MASS_SECONDS } from "../../base/constants.js";
import { generousChirpTime } from "../../base/math/chirp.js";
import { nextPowerOfTwo, transformPowerOfTwo } from "../../base/math/fft.js";
import type { RowView } from "../../contract/layout/row.js";
import { powerOnNodes, sparseWeights } from "./weights.js";

/** In seconds: the delay from the geocentre, the room after the peak for a ringdown, and before it for a slow plunge. */
const MARGIN = { delay: 0.022, after: 0.1, before: 0.03 };
/** In M: by then a ringdown has faded. */
const RINGDOWN = 150;
/** A window's edge of width W rings for this many times 1 / W. */
const RINGING = 6;
/** The share of a band's spare time that is kept for that ringing, at each end. */
const PADDING = 1 / 8;

/** Its window rises over `width` bins from `start`, and falls as the next band's rises. */
interface ChirpBand {
  readonly start: number;
  readonly width: number;
  /** It takes every so many bins, and so lasts the data's duration over this. */
  readonly stride: number;
  /** In seconds: the padding at each end, and the longest chirp that fits between them. */
  readonly padding: number;
  readonly chirpTime: number;
}

/** A step from 0 to 1 with five continuous derivatives. */
function smoothRise(position: number): number {
  const x = Math.max(0, Math.min(1, position));
  return Math.sin((Math.PI / 2) * x ** 3 * (10 + x * (6 * x - 15))) ** 2;
}

function chooseBands(full: Weights, minChirpMass: number, timeWidth: number): ChirpBand[] {
  const { deltaF, first } = full;
  const end = full.detectors[0].power.length;
  const bands: ChirpBand[] = [
    { start: Math.max(1, first), width: 0, stride: 1, padding: 0, chirpTime: Number.POSITIVE_INFINITY },
  ];
  for (let stride = 2; ; stride *= 2) {
    const spare = 1 / (stride * deltaF) - timeWidth - 2 * MARGIN.delay - MARGIN.after;
    const padding = PADDING * spare;
    const chirpTime = (1 - 2 * PADDING) * spare;
    if (chirpTime <= MARGIN.before) break;
    // The inverse of 1.2 times the Newtonian chirp time, as in `generousChirpTime`.
    const lowest =
      ((1.2 * 5) / (256 * (chirpTime - MARGIN.before))) ** (3 / 8) /
      (Math.PI * (minChirpMass * SOLAR_MASS_SECONDS) ** (5 / 8));
    const previous = bands[bands.length - 1];
    const start = Math.max(lowest / deltaF, previous.start + previous.width);
    const width = RINGING / (padding * deltaF);
    if (start + 3 * width > end) break;
    bands.push({ start, width, stride, padding, chirpTime });
  }
  return bands;
}

/** What a signal must keep to. The last band starts at `lastStart`, in Hz. */
export interface BandLimits {
  readonly minChirpMass: number;
  readonly lastStart: number;
  readonly lastChirpTime: number;
}

export function fitsBands(
  { minChirpMass, lastStart, lastChirpTime }: BandLimits,
  { q, totalMassSeconds }: RowView,
): boolean {
  const total = totalMassSeconds / SOLAR_MASS_SECONDS;
  return (
    total * (q / (1 + q) ** 2) ** 0.6 * (1 + 1e-9) >= minChirpMass &&
    RINGDOWN * totalMassSeconds <= MARGIN.after &&
    generousChirpTime((total * q) / (1 + q), total / (1 + q), lastStart) <= lastChirpTime
  );
}

/** In seconds. Rows whose times fall in one such span share their weights. */
export const TIME_GROUP = 0.25;
/** The group of all rows whose time is integrated out. The others count from 1. */
export const OVER_TIME = 0;

/** `time` is at the geocentre, from the data's start. */
export function timeGroupOf(time: number, deltaF: number): number {
  const duration = 1 / deltaF;
  return 1 + Math.floor((((time % duration) + duration) % duration) / TIME_GROUP);
}

export class Multiband {
  /** The same frequencies serve every time of arrival. */
  readonly bins: Float64Array;
  readonly limits: BandLimits;
  readonly #full: Weights;
  readonly #bands: (ChirpBand & { end: number; windowAt(bin: number): number; series: Float64Array[] })[];
  readonly #powers: Float64Array[];

  /** `timeWidth` is the range of times at the geocentre that one set of weights must serve. */
  constructor(full: Weights, minChirpMass: number, timeWidth: number) {
    const bands = chooseBands(full, minChirpMass, timeWidth);
    const top = { start: full.detectors[0].power.length, width: bands[bands.length - 1].width };
    const rise = ({ start, width }: typeof top, bin: number): number =>
      width === 0 ? Number(bin >= start) : smoothRise((bin - start) / width);
    this.#full = full;
    const last = bands[bands.length - 1];
    this.limits = { minChirpMass, lastStart: last.start * full.deltaF, lastChirpTime: last.chirpTime };
    this.#bands = bands.map((band, b) => {
      const next = bands[b + 1] ?? top;
      const start = Math.ceil(band.start);
      const end = Math.ceil(next.start + next.width);
      const windowAt = (bin: number): number => rise(band, bin) - rise(next, bin);
      // The data's weights in this band, as a series in time that is sampled as fast as the band is wide.
      const length = nextPowerOfTwo(Math.max(end - start, 2 * band.stride));
      const series = full.detectors.map(({ overlap }) => {
        const folded = new Float64Array(2 * length);
        for (let bin = start; bin < Math.min(end, top.start); bin++)
          folded.set(overlap.subarray(2 * bin, 2 * bin + 2), 2 * (bin % length));
        return transformPowerOfTwo(folded);
      });
      return { ...band, end, windowAt, series };
    });
    const all = this.#bands.flatMap((band) => this.#binsOf(band));
    this.bins = Float64Array.from(new Set(all)).sort();
    this.#powers = full.detectors.map(({ power }) => powerOnNodes(this.bins, power, full.first));
  }

  #binsOf({ start, end, stride }: ChirpBand & { end: number }): number[] {
    const first = Math.ceil(start / stride);
    return Array.from({ length: Math.max(0, Math.ceil(end / stride) - first) }, (_, k) => (first + k) * stride);
  }

  /** The weights for signals that peak at the geocentre in the `timeWidth` up to this time, counted from the data's start. */
  weightsUpTo(latest: number): Weights {
    const places = new Map(Array.from(this.bins, (bin, k) => [bin, k]));
    const detectors = this.#powers.map((power, d) => {
      const overlap = new Float64Array(2 * this.bins.length);
      for (const band of this.#bands) {
        const series = band.series[d];
        const length = series.length / 2;
        const kept = series.length / 2 / band.stride;
        const end = Math.ceil((latest + MARGIN.delay + MARGIN.after + band.padding) * this.#full.deltaF * length);
        const part = new Float64Array(2 * kept);
        for (let j = end - kept; j < end; j++) {
          const sample = ((j % length) + length) % length;
          part.set(series.subarray(2 * sample, 2 * sample + 2), 2 * (sample % kept));
        }
        // Read backward, a forward transform is an inverse one.
        const spectrum = transformPowerOfTwo(part);
        for (const bin of this.#binsOf(band)) {
          const from = 2 * ((kept - ((bin / band.stride) % kept)) % kept);
          const to = 2 * (places.get(bin) as number);
          for (const side of [0, 1]) overlap[to + side] += (band.windowAt(bin) * spectrum[from + side]) / kept;
        }
      }
      return { overlap, power };
    });
    return sparseWeights(this.#full, this.bins, detectors);
  }
}
