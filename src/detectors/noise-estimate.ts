/**
 * A detector's PSD from its own strain: Welch's mean without the pieces that hold a glitch, smoothed between the lines.
 * A PSD's scatter costs SNR and misstates a posterior's width, so the floor takes its level from many bins.
 */
import { range } from "../base/arrays.js";
import { rounded } from "../base/errors.js";
import { nextEasyLength } from "../base/math/fft.js";
import { median, runningMedian } from "../base/math/medians.js";
import type { DataWarning } from "./data-checks.js";
import type { PsdTable } from "./psd.js";
import { type SampleSpan, type StrainSeries, tukeyWindow } from "./series.js";
import { isMeasured, withoutStopBands } from "./stop-bands.js";
import { averageOf, noPieceError, periodogramOf, pieceStarts, type WelchOptions } from "./welch.js";

/** Seconds in a piece. From LONG_STRAIN seconds on it is twice that, which narrows the lines. */
const PIECE = 4;
const LONG_STRAIN = 200;
/** Hann's pieces that overlap by three quarters are worth this many independent ones each. */
const PIECE_WORTH = 0.52;
/** Under Hann's window, this many neighbouring bins are worth one that is independent. */
const BINS_PER_INDEPENDENT = 1.94;
/** In standard deviations: a piece's power in a band that marks a glitch or a gate, and a bin's that marks a line. */
const GLITCH = 4.5;
const LINE = 2.75;
/** Bins in the narrowest and the widest band in which glitches are sought. The bands between are octaves. */
const NARROWEST = 32;
const WIDEST = 512;
/** The most pieces whose median serves as the yardstick for glitches. */
const YARDSTICK_PIECES = 11;
/** The median absolute deviation of a normal variate. */
const NORMAL_MAD = 0.6745;
/** The independent pieces for which `smoothingWidth` is chosen. More of them need less smoothing. */
const USUAL_PIECES = 11;
/** From this many independent pieces on, no bin falls by the factor NOTCH_DEPTH by chance. */
const PIECES_FOR_NOTCHES = 6;
const NOTCH_DEPTH = 10;
/** Hz. The floor is the running median over this width. */
const FLOOR_WIDTH = 12;

/** Hz. The floor bends most at low frequencies. */
function smoothingWidth(frequency: number): number {
  if (frequency < 30) return 1.25;
  return frequency < 100 ? 4 : 12;
}

function glitchBands(bins: number): SampleSpan[] {
  const bands: SampleSpan[] = [];
  for (let from = 0, to = 0; from < bins; from = to) {
    to = from + Math.min(WIDEST, Math.max(NARROWEST, from));
    if (to + NARROWEST > bins) to = bins;
    bands.push([from, to]);
  }
  return bands;
}

/** The cube root of a mean of `count` exponential variates is close to normal, with this deviation (Wilson and Hilferty). */
const cubeRootDeviation = (count: number): number => 1 / (3 * Math.sqrt(count));

/** The pieces whose power in a band is like the others'. Noise that drifts widens what counts as alike. */
function quietPieces(pieces: Float64Array[], weights: Float64Array, [from, to]: SampleSpan): Float64Array[] {
  const sizes = pieces.map((power) => {
    let sum = 0;
    for (let bin = from; bin < to; bin++) sum += power[bin] * weights[bin];
    return Math.cbrt(sum);
  });
  const usual = median(sizes);
  const gaps = sizes.map((size) => Math.abs(size - usual));
  const byChance = usual * cubeRootDeviation((to - from) / BINS_PER_INDEPENDENT);
  const limit = GLITCH * Math.max(byChance, median(gaps) / NORMAL_MAD);
  return pieces.filter((_, piece) => gaps[piece] <= limit);
}

function meanWithoutGlitches(pieces: Float64Array[], floorOf: (psd: Float64Array) => Float64Array): Float64Array {
  const every = Math.ceil(pieces.length / YARDSTICK_PIECES);
  const some = pieces.filter((_, piece) => piece % every === 0);
  const yardstick = averageOf(some, "median");
  const weights = floorOf(yardstick).map((floor, bin) => (floor > 0 ? 1 / Math.max(floor, yardstick[bin]) : 0));
  const mean = new Float64Array(yardstick.length);
  for (const band of glitchBands(mean.length)) {
    const quiet = quietPieces(pieces, weights, band).map((power) => power.subarray(...band));
    mean.set(averageOf(quiet, "mean"), band[0]);
  }
  return mean;
}

/** Keeps the lines, and replaces each other bin by the mean of its like. `worth` counts independent pieces. */
function smoothed(psd: Float64Array, floor: Float64Array, deltaF: number, worth: number): Float64Array {
  const lineRatio = (1 + LINE * cubeRootDeviation(worth)) ** 3;
  const narrowing = Math.sqrt(USUAL_PIECES / worth);
  const isFloor = range(psd.length).map((bin) => isMeasured(psd[bin]) && psd[bin] <= lineRatio * floor[bin]);
  return psd.map((own, bin) => {
    if (!isFloor[bin]) return own;
    const wanted = Math.round((narrowing * smoothingWidth(bin * deltaF) - deltaF) / (2 * deltaF));
    const reach = Math.min(Math.max(0, wanted), bin, psd.length - 1 - bin);
    // Inside a wide cluster of lines, the floor itself is raised.
    const highest = lineRatio ** 3 * floor[bin];
    let sum = 0;
    let count = 0;
    for (let other = bin - reach; other <= bin + reach; other++) {
      if (!isFloor[other] || psd[other] > highest) continue;
      sum += psd[other];
      count++;
    }
    return sum / count;
  });
}

/** Samples in a piece, for spans of this many seconds in all. */
const pieceLength = (seconds: number, deltaT: number): number =>
  nextEasyLength(Math.round((seconds < LONG_STRAIN ? PIECE : 2 * PIECE) / deltaT));

/** The seconds in those spans that are long enough to estimate noise from. */
export function usableSeconds({ deltaT }: StrainSeries, spans: readonly SampleSpan[]): number {
  const lengths = spans.map(([from, to]) => to - from).filter((length) => length >= pieceLength(0, deltaT));
  return lengths.reduce((sum, length) => sum + length * deltaT, 0);
}

/** A PSD from fewer seconds than this is noisy. */
const FEW_SECONDS = 16;

export function fewSecondsWarnings(series: StrainSeries, spans: readonly SampleSpan[]): DataWarning[] {
  const seconds = usableSeconds(series, spans);
  const message = `${series.name}'s noise is estimated from only ${rounded(seconds)} s, which biases the SNR and the evidence. Give longer strain, or a PSD.`;
  return seconds < FEW_SECONDS ? [{ code: "noisy-psd", detector: series.name, message }] : [];
}

/** From spans without gaps. The PSD is Infinity where the strain was filtered. `average` replaces the test for glitches. */
export function estimateNoise(
  series: StrainSeries,
  spans: readonly SampleSpan[],
  average?: WelchOptions["average"],
): PsdTable<Float64Array> {
  const longSpans = spans.filter(([from, to]) => (to - from) * series.deltaT >= 4 * PIECE);
  const length = pieceLength(usableSeconds(series, longSpans), series.deltaT);
  const starts = pieceStarts(spans, length, Math.ceil(length / 4));
  if (starts.length === 0) throw noPieceError(series, PIECE);
  const pieces = starts.map(periodogramOf(series, tukeyWindow(length, 1)));
  const deltaF = 1 / (length * series.deltaT);
  const floorOf = (psd: Float64Array): Float64Array => runningMedian(psd, () => Math.round(FLOOR_WIDTH / deltaF / 2));
  const mean = average === undefined ? meanWithoutGlitches(pieces, floorOf) : averageOf(pieces, average);
  const worth = 1 + PIECE_WORTH * (pieces.length - 1);
  const informative = (psd: Float64Array): Float64Array =>
    withoutStopBands(psd, (bin) => bin * deltaF, { notchDepth: NOTCH_DEPTH });
  // Smoothing would fill a narrow notch, so it comes second where the bins are steady enough.
  const psd =
    worth >= PIECES_FOR_NOTCHES
      ? smoothed(informative(mean), floorOf(mean), deltaF, worth)
      : informative(smoothed(mean, floorOf(mean), deltaF, worth));
  return { frequencies: psd.map((_, bin) => bin * deltaF), psd };
}
