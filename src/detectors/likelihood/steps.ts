/** What a likelihood does to each row, after it has been placed on the data's bins. */
import { TAIL } from "../../backends/likelihood.js";
import { firstWhere } from "../../base/arrays.js";
import { ISCO } from "../../base/math/chirp.js";
import type { Cause } from "../../base/warnings.js";
import { valueAt } from "../../contract/parameters/columns.js";
import type { StepKind } from "../../engine/steps.js";
import { type BandLimits, fitsBands, OVER_TIME, timeGroupOf } from "./multiband.js";

const DEFAULT_DISTANCE: Cause = {
  code: "default-distance",
  message:
    "The distance is 1 Mpc, the default, at which any real signal is far too loud. Give distance, or integrate it out with marginalize.distance.",
};

const APPROXIMATE_PHASE: Cause = {
  code: "approximate-phase",
  message:
    "With precession, phiRef is not an overall phase. As in bilby, the integral turns the spins about z with the observer, which is right only if their prior has no favoured direction in the plane. Otherwise sample phiRef.",
};

interface TailSettings {
  readonly isOverDistance: boolean;
  readonly isOverPhase: boolean;
  /** The calibration's columns, and where their values start in the tail. */
  readonly calibrationNames: readonly string[];
  readonly calibrationAt: number;
}

/** Fills a row's TAIL, but for the detectors' responses. */
export const forLikelihood: StepKind<TailSettings> = {
  name: "forLikelihood",
  open({ isOverDistance, isOverPhase, calibrationNames, calibrationAt }, cursor) {
    const { info, values, first, warn } = cursor;
    const errors = calibrationNames.map((name) => values[name]);
    return {
      place(_, tail) {
        const i = cursor.index;
        tail[TAIL.distance] = valueAt(values.distance, i);
        tail[TAIL.index] = first + i;
        for (let k = 0; k < errors.length; k++) tail[calibrationAt + k] = valueAt(errors[k], i);
        if (tail[TAIL.distance] === 1 && !isOverDistance) warn(DEFAULT_DISTANCE);
        if (isOverPhase && !info.phaseIsOverall) warn(APPROXIMATE_PHASE);
      },
    };
  },
};

const ENDS_ABRUPTLY: Cause = {
  code: "full-sum",
  message:
    "The signal ends abruptly at its last stable orbit, well inside the band. No fast sum can follow that, so the slow, full sum was taken.",
};

/** The group of rows that take the full sum although there is a shortcut. */
export const FULL_SUM = -1;

interface ShortcutSettings {
  readonly frequencies: Float64Array;
  /** Left out if one set of weights serves every signal that fills the band. */
  readonly bands: BandLimits | undefined;
  readonly fallback: Cause;
  /** The least frequency at which a signal may be cut off at its last stable orbit. */
  readonly lowestCut: number;
  /** The data's. */
  readonly firstBin: number;
  readonly deltaF: number;
  readonly startTime: number;
  readonly isOverTime: boolean;
}

/** Moves a row from the data's bins to the shortcut's, and finds the group whose weights it shares. */
export const onShortcut: StepKind<ShortcutSettings> = {
  name: "onShortcut",
  open({ frequencies, bands, fallback, lowestCut, firstBin, deltaF, startTime, isOverTime }, cursor) {
    const groupNow = (): number =>
      bands && !isOverTime
        ? timeGroupOf(valueAt(cursor.values.geocentTime, cursor.index) - startTime, deltaF)
        : OVER_TIME;
    return {
      place(row, tail) {
        if (row.firstBin > Math.max(1, firstBin) || (bands && !fitsBands(bands, row))) {
          tail[TAIL.group] = FULL_SUM;
          return cursor.warn(fallback);
        }
        if (row.highestFrequency < lowestCut && row.highestFrequency === ISCO / row.totalMassSeconds) {
          tail[TAIL.group] = FULL_SUM;
          return cursor.warn(ENDS_ABRUPTLY);
        }
        tail[TAIL.group] = groupNow();
        const last = row.highestFrequency;
        row.firstBin = 0;
        row.endBin = firstWhere(0, frequencies.length, (k) => frequencies[k] > last);
      },
      groupOf: (_, tail) => tail[TAIL.group],
      firstFrequency: (row, tail) => (tail[TAIL.group] === FULL_SUM ? row.firstBin * deltaF : frequencies[0]),
    };
  },
};
