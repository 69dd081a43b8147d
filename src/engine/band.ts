/**
 * Where a signal starts when it is wanted in a band of frequencies. A model that is built in time is tapered from its
 * start, and its mode m starts at m / 2 times the (2,2) frequency. So without an fLow it starts as early as it and the
 * segment allow. It is then the very waveform that any other call gives for that row, with its spins at the same time.
 */

import { chirpTime } from "../base/math/chirp.js";
import type { Cause } from "../base/warnings.js";
import { Given, type RowView } from "../contract/layout/row.js";
import type { ModelInfo } from "../contract/model.js";

/** The fLow of a row that has none, for a band from `bandStart`. A spectrum that is built as such needs nothing under it. */
export function startFor({ domain }: Pick<ModelInfo, "domain">, bandStart: number): number {
  return domain === "time" ? 0 : bandStart;
}

const STARTS_IN_BAND: Cause = {
  code: "starts-in-band",
  message:
    "The model is too short to start under the band, so the signal's lowest frequencies are missing or weakened. Start the band higher, or use a longer model.",
};

const CUT_IN_BAND: Cause = {
  code: "truncated",
  message:
    "From the band's start the signal is longer than the segment, less its taper, so its lowest frequencies are missing or weakened. Use a longer segment, or start the band higher.",
};

const taperEndOf = ({ taperStart, taperRate }: RowView): number => taperStart + (taperRate > 0 ? 1 / taperRate : 0);

/** For a placed row that the segment cuts: whether its (2,2) mode enters the band before the taper is over. */
export function checkCutSignal(row: RowView, bandStart: number): Cause | undefined {
  return -chirpTime(row, bandStart * row.totalMassSeconds) < taperEndOf(row) ? CUT_IN_BAND : undefined;
}

/** The same for a row that starts where its model does. Near that start, the time to go falls as f^(-8/3). */
export function checkWholeSignal(row: RowView, bandStart: number): Cause | undefined {
  if (row.given & Given.fLow) return undefined;
  return row.tLow * (row.lowestFrequency / bandStart) ** (8 / 3) < taperEndOf(row) ? STARTS_IN_BAND : undefined;
}

/** A model that is built in frequency may have a first frequency too. */
export function checkFirstFrequency(row: RowView, bandStart: number): Cause | undefined {
  return !(row.given & Given.fLow) && row.lowestFrequency > bandStart * (1 + 1e-12) ? STARTS_IN_BAND : undefined;
}
