/** What the calls that project a waveform onto detectors do to each row. */

import { RESPONSE } from "../contract/layout/network.js";
import { valueAt } from "../contract/parameters/columns.js";
import { SKY_NAMES } from "../contract/parameters/directions.js";
import { OUTSIDE_BAND } from "../engine/bins.js";
import type { StepKind } from "../engine/steps.js";
import { type DetectorGeometry, fillResponses } from "./detectors.js";

/** How the detectors see each row. */
interface Sighting {
  readonly geometries: readonly DetectorGeometry[];
  readonly startTime: number;
  /** Whether each RESPONSE is followed by its derivatives by SKY_NAMES. */
  readonly derivatives: boolean;
  /** Seconds that are added to each time of arrival. */
  readonly lateness: number;
  /** Where the responses start, in the call's part of a row. */
  readonly at: number;
}

export const responseSize = (derivatives: boolean): number => RESPONSE.size * (derivatives ? 1 + SKY_NAMES.length : 1);

export const inSky: StepKind<Sighting> = {
  name: "inSky",
  open({ geometries, startTime, derivatives, lateness, at }, cursor) {
    const { ra, dec, psi, geocentTime } = cursor.values;
    const stride = responseSize(derivatives);
    const responses = new Float64Array(geometries.length * stride);
    return {
      place(_, tail) {
        const i = cursor.index;
        const time = valueAt(geocentTime, i);
        const sky = { ra: valueAt(ra, i), dec: valueAt(dec, i), psi: valueAt(psi, i), geocentTime: time };
        fillResponses(geometries, sky, derivatives, responses);
        // Subtracting first keeps the delay's digits.
        for (let k = RESPONSE.time; k < responses.length; k += stride) responses[k] += time - startTime + lateness;
        for (let k = 0; k < responses.length; k++) tail[at + k] = responses[k];
      },
    };
  },
};

/** Every row gets these same numbers. */
export const withTail: StepKind<Float64Array> = {
  name: "withTail",
  open: (numbers) => ({ place: (_, tail) => tail.set(numbers) }),
};

/** Warns of a signal that ends under this bin, the data's first. */
export const inBand: StepKind<number> = {
  name: "inBand",
  open: (firstBin, { warn }) => ({
    place(row) {
      if (row.endBin <= firstBin) warn(OUTSIDE_BAND);
    },
  }),
};
