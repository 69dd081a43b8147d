/** The data of a search's segments, with one PSD for each stretch of strain. */
import type { LikelihoodData } from "../../detectors/data.js";
import type { DataWarning } from "../../detectors/data-checks.js";
import { dataFromStrain } from "../../detectors/from-strain.js";
import { estimateNoise, fewSecondsWarnings } from "../../detectors/noise-estimate.js";
import type { PsdTable } from "../../detectors/psd.js";
import { type SampleSpan, sampleAt } from "../../detectors/series.js";
import { type Detector, EDGE, RISE, type SearchSegment, type Span, spanAround } from "./segments.js";

/** A span of data is divided evenly into stretches of about this many seconds. */
const STRETCH = 256;

/** The strain that a search between two times needs, with templates of up to so many seconds. */
export const strainNeeded = ([from, to]: Span, templateSeconds: number): Span => [
  Math.floor(from - templateSeconds - EDGE - STRETCH / 2),
  Math.ceil(to + EDGE + STRETCH / 2),
];

/** The stretch that holds the middle of a segment's data. */
function stretchOf(detector: Detector, data: Span): SampleSpan {
  const [first, last] = spanAround(detector, data) as Span;
  const seconds = (last - first) / Math.max(1, Math.round((last - first) / STRETCH));
  const from = first + seconds * Math.floor(((data[0] + data[1]) / 2 - first) / seconds);
  return [sampleAt(from, detector.series), sampleAt(from + seconds, detector.series)];
}

export class SearchData {
  readonly #psds = new Map<string, PsdTable>();
  readonly #warnings = new Map<string, DataWarning>();

  constructor(private readonly band: { fLow: number; fMax: number }) {}

  /** The first of each code in each detector, from the segments so far. */
  get warnings(): DataWarning[] {
    return [...this.#warnings.values()];
  }

  of({ data, detectors }: SearchSegment): LikelihoodData {
    const { fLow, fMax } = this.band;
    const duration = data[1] - data[0];
    const psds = Object.fromEntries(detectors.map((one) => [one.series.name, one.psd ?? this.#estimate(one, data)]));
    const cut = dataFromStrain(
      detectors.map(({ series }) => series),
      { startTime: data[0], duration, fLow, fMax, psds, alpha: (2 * RISE) / duration },
    );
    this.#keep(cut.warnings);
    return cut;
  }

  #keep(warnings: DataWarning[]): void {
    for (const warning of warnings) {
      const key = `${warning.detector} ${warning.code}`;
      if (!this.#warnings.has(key)) this.#warnings.set(key, warning);
    }
  }

  #estimate(detector: Detector, data: Span): PsdTable {
    const { series } = detector;
    const stretch = stretchOf(detector, data);
    const key = `${series.name} ${stretch}`;
    const psd = this.#psds.get(key) ?? estimateNoise(series, [stretch]);
    this.#psds.set(key, psd);
    this.#keep(fewSecondsWarnings(series, [stretch]));
    return psd;
  }
}
