/** The samples from which a model that is built in time gets its spectrum. Each row is sampled as fast as it needs. */
import { rounded } from "../base/errors.js";
import { checkRowLength, MAX_SAMPLES_PER_ROW } from "../base/limits.js";
import { nextPowerOfTwo } from "../base/math/fft.js";
import { highestFrequency } from "../base/math/ringdown.js";
import type { Cause } from "../base/warnings.js";
import type { RowView } from "../contract/layout/row.js";
import { type FrequencyAxis, invalidGrid } from "../contract/parameters/grids.js";
import { highestDegree, type Mode } from "../contract/parameters/modes.js";
import { checkCutSignal, checkWholeSignal } from "./band.js";
import { OUTSIDE_BAND } from "./bins.js";
import { placeEvenly, setTaper } from "./placement.js";
import type { Cursor, StepKind } from "./steps.js";

const TRUNCATED: Cause = {
  code: "truncated",
  message: "The signal is longer than the segment, 1 / deltaF, so its start is left out. Lower deltaF, or raise fLow.",
};

const RATE_TOO_LOW: Cause = {
  code: "aliased",
  message:
    "The sample rate is too low for the signal's highest mode, which folds back into the band. Leave sampleRate out, or raise it.",
};

const SEGMENT_TOO_LONG: Cause = {
  code: "aliased",
  message: `Sampling the signal's highest mode would take over ${MAX_SAMPLES_PER_ROW} samples, so it folds back into the band. Raise deltaF, or keep fewer modes.`,
};

/** Only two lengths an octave are used. They transform fast, and the rows of a batch then fall into few groups. */
function easyLength(least: number): number {
  const power = nextPowerOfTwo(Math.max(least, 2));
  return power >= 8 && 0.75 * power >= least ? 0.75 * power : power;
}

function isEven(samples: number): boolean {
  const nearest = 2 * Math.round(samples / 2);
  return nearest > 0 && Math.abs(samples - nearest) <= 1e-9 * nearest;
}

export interface SegmentRequest {
  readonly model: string;
  readonly axis: FrequencyAxis;
  readonly fMax: number;
  readonly modes: readonly Mode[];
  readonly taper: number;
  readonly sampleRate: number | undefined;
  /** If this is given, what happens under it is no cause to warn. */
  readonly bandStart: number | undefined;
}

export interface Segments {
  /** The segment of a row's `transformLength`; by default the shortest. */
  segment(length?: number): { length: number; deltaT: number };
  /** Chooses the row's `transformLength`, and lays that segment over it. */
  place(row: RowView, warn: Cursor["warn"]): void;
}

function checkStart(row: RowView, isCut: boolean, bandStart: number | undefined): Cause | undefined {
  if (bandStart === undefined) return isCut ? TRUNCATED : undefined;
  return isCut ? checkCutSignal(row, bandStart) : checkWholeSignal(row, bandStart);
}

export function segmentsFor({ model, axis, fMax, modes, taper, sampleRate, bandStart }: SegmentRequest): Segments {
  if (axis.values) {
    throw invalidGrid(
      `${model} is built in time and reaches frequencies by FFT, so it needs { deltaF, fMax }, not { frequencies }.`,
    );
  }
  const { deltaF, length: bins } = axis;
  const rate = sampleRate ?? 2 * fMax;
  if (sampleRate !== undefined && !isEven(rate / deltaF)) {
    throw invalidGrid(
      `${model} needs sampleRate / deltaF to be an even number of samples, but it is ${rounded(rate / deltaF)}.`,
    );
  }
  const fits = isEven(rate / deltaF);
  const shortest = fits ? Math.round(rate / deltaF) : easyLength(rate / deltaF);
  checkRowLength(shortest, "The transform");
  if (shortest < 2 * (bins - 1))
    throw invalidGrid(`sampleRate is ${rate}, but must be at least 2 fMax, which is ${2 * fMax}.`);
  const rateOf = (length: number): number => (fits && length === shortest ? rate : length * deltaF);
  const degree = highestDegree(modes);

  return {
    segment: (length = shortest) => ({ length, deltaT: 1 / rateOf(length) }),
    place(row, warn) {
      // Sampling aliases a frequency f to the sample rate minus f, which must lie above the band.
      const needed = (fMax + highestFrequency(row, degree) / row.totalMassSeconds) / deltaF;
      const isRaised = sampleRate === undefined && needed > shortest;
      const length = isRaised ? Math.min(easyLength(needed), MAX_SAMPLES_PER_ROW) : shortest;
      const step = 1 / rateOf(length) / row.totalMassSeconds;
      const segmentStart = row.tEnd - length * step;
      placeEvenly(row, 0, 1 / rateOf(length), length, Math.floor(row.tEnd / step) - length + 1);
      setTaper(row, taper, segmentStart);
      row.transformLength = length;
      row.endBin = bins;
      const lateStart = checkStart(row, row.tLow < segmentStart, bandStart);
      if (lateStart) warn(lateStart);
      if (length < needed) warn(sampleRate === undefined ? SEGMENT_TOO_LONG : RATE_TOO_LOW);
      if (row.fLow > fMax) warn(OUTSIDE_BAND);
    },
  };
}

export const onSegments: StepKind<SegmentRequest> = {
  name: "segments",
  open(request, { warn }) {
    const { place } = segmentsFor(request);
    return { place: (row) => place(row, warn), groupOf: (row) => row.transformLength };
  },
};
