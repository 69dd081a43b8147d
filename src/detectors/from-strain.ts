/** A likelihood's data, from recorded strain. */
import { isNumberList } from "../base/arrays.js";
import { checkKeys, GwsurError } from "../base/errors.js";
import { checkFrequencyGrid, type UniformFrequencyGrid } from "../contract/parameters/grids.js";
import { firstBinOf, invalidData, type LikelihoodData } from "./data.js";
import { type DataWarning, flagWarnings, testNoise } from "./data-checks.js";
import { narrowNoise } from "./narrow-noise.js";
import { estimateNoise, fewSecondsWarnings, usableSeconds } from "./noise-estimate.js";
import { informativeTable, measuredBand, type PsdTable } from "./psd.js";
import {
  checkCovered,
  checkNumber,
  checkPositive,
  checkSeries,
  checkTime,
  copySamples,
  finiteRuns,
  type SampleSpan,
  type StrainSeries,
  sampleAt,
  samplesIn,
} from "./series.js";
import { isMeasured } from "./stop-bands.js";
import type { WelchOptions } from "./welch.js";
import { RAW_RISE, whitenedSegment } from "./whitening.js";

export interface DataLayout {
  /** GPS seconds. */
  startTime: number;
  /** Seconds; deltaF is its inverse. */
  duration: number;
  fLow: number;
  fMax: number;
  /** PSDs by detector name, for those that should not get the default. */
  psds?: Readonly<Record<string, PsdTable>>;
}

export interface StrainOptions extends DataLayout {
  /** The fraction of the whitened segment that a Tukey window tapers, half at each end; by default 0.1 s at each. */
  alpha?: number;
  /** The most seconds on each side of the segment from which a PSD is estimated; 128 by default. */
  offSource?: number;
  /** How a PSD's pieces are averaged; by default, by the mean of those without a glitch. */
  average?: WelchOptions["average"];
}

export interface RecordedData extends LikelihoodData {
  /** The reasons not to trust the data, or its PSDs. */
  warnings: DataWarning[];
}

export const OFF_SOURCE = 128;
/** With fewer seconds off the source, the segment's own noise helps more than its signal harms. */
const LEAST_OFF_SOURCE = 16;
/** So many zeros in a row are no chance. */
const GATE_SAMPLES = 16;

export const LAYOUT_OPTIONS = ["startTime", "duration", "fLow", "fMax", "psds"];

export function checkLayout(layout: DataLayout, names: string[]): { grid: UniformFrequencyGrid; bins: number } {
  checkTime("startTime", layout.startTime);
  const grid = { deltaF: 1 / checkPositive("duration", layout.duration), fMax: layout.fMax };
  const bins = checkFrequencyGrid(grid).axis.length;
  checkNumber("fLow", layout.fLow, `from 0 to under fMax (${grid.fMax})`, (x) => x >= 0 && x < grid.fMax);
  if (names.length === 0) throw new GwsurError("invalid-data", "At least one detector is needed.");
  const repeated = names.find((name, i) => names.indexOf(name) !== i);
  if (repeated) throw new GwsurError("invalid-data", `The detector ${repeated} is given twice.`);
  checkKeys("detector", layout.psds ?? {}, names);
  for (const [name, table] of Object.entries(layout.psds ?? {}))
    if (isNumberList(table?.frequencies) && table.psd?.length === table.frequencies.length)
      measuredBand(table, `The PSD of ${name}`, layout);
  return { grid, bins };
}

/** The spans without gaps that a PSD is estimated from. */
function noiseSpans(series: StrainSeries, [from, to]: SampleSpan, offSource: number): SampleSpan[] {
  const reach = Math.round(offSource / series.deltaT);
  const beside = [...finiteRuns(series, [from - reach, from]), ...finiteRuns(series, [to, to + reach])];
  return usableSeconds(series, beside) >= LEAST_OFF_SOURCE ? beside : finiteRuns(series, [from - reach, to + reach]);
}

/** The index at which a run of zeros starts, if there is one. */
function firstZeros(samples: Float64Array): number | undefined {
  for (let at = samples.indexOf(0); at >= 0 && at + GATE_SAMPLES <= samples.length; at = samples.indexOf(0, at + 1))
    if (samples.subarray(at, at + GATE_SAMPLES).every((value) => value === 0)) return at;
  return undefined;
}

function detectorFrom(series: StrainSeries, options: StrainOptions, bins: number) {
  checkSeries(series);
  const { name, deltaT } = series;
  const { startTime, duration, fLow, fMax, alpha, average, offSource = OFF_SOURCE } = options;
  const first = sampleAt(startTime, series);
  const length = samplesIn(duration, series);
  checkCovered(series, first, length, "the segment");
  const zeros = firstZeros(copySamples(series, first, new Float64Array(length)));
  if (Math.floor(length / 2) + 1 < bins)
    throw invalidData(`fMax is ${fMax} Hz, but ${name} reaches only ${0.5 / deltaT} Hz.`);
  const given = options.psds?.[name];
  const spans = given ? [] : noiseSpans(series, [first, first + length], offSource);
  const table = given ? informativeTable(given) : estimateNoise(series, spans, average);
  const detector = { name, ...whitenedSegment(series, table, options, bins) };
  const layout = { startTime, deltaF: 1 / duration, fLow, fMax };
  if (!detector.psd.subarray(firstBinOf(layout)).some(isMeasured))
    throw invalidData(
      `${name} has no noise from ${fLow} to ${fMax} Hz to weigh its strain by: its PSD is 0 there, or filtered.`,
    );
  const rise = alpha === undefined ? RAW_RISE : (alpha * duration) / 2;
  const warnings = [
    ...flagWarnings(series, [[startTime, startTime + duration]]),
    ...(given ? narrowNoise(layout, detector, given) : fewSecondsWarnings(series, spans)),
    ...testNoise(layout, detector, rise, zeros === undefined ? undefined : startTime + zeros * deltaT),
  ];
  return { detector, warnings };
}

/**
 * Whitens each series, cuts the segment from it, and tests that against its PSD. A PSD that is not given is estimated
 * from the strain on either side.
 */
export function dataFromStrain(series: readonly StrainSeries[], options: StrainOptions): RecordedData {
  checkKeys("option", options, [...LAYOUT_OPTIONS, "alpha", "average", "offSource"]);
  if (!Array.isArray(series)) throw new GwsurError("invalid-argument", "Give an array of series, one a detector.");
  const { startTime, fLow, fMax, offSource = OFF_SOURCE } = options;
  const names = series.map((one) => one?.name);
  const { grid, bins } = checkLayout(options, names);
  checkNumber("offSource", offSource, "a positive number of seconds", (x) => x > 0);
  const made = series.map((one) => detectorFrom(one, options, bins));
  const detectors = made.map(({ detector }) => detector);
  return { startTime, deltaF: grid.deltaF, fLow, fMax, detectors, warnings: made.flatMap(({ warnings }) => warnings) };
}
