/** Each detector's own noise curve. */
import { firstWhere } from "../base/arrays.js";
import { unknownName } from "../base/errors.js";
import type { FrequencyGrid } from "../contract/parameters/grids.js";
import * as tables from "./design-tables.js";
import { usualName } from "./detectors.js";
import { advancedLigoPsd, frequenciesIn } from "./psd.js";

type Curve = (grid: FrequencyGrid) => Float64Array;

/** Straight lines on log-log axes, and Infinity outside the table. */
function tabulated(points: tables.AmplitudeCurve): Curve {
  return (grid) =>
    frequenciesIn(grid).map((frequency) => {
      if (frequency < points[0][0] || frequency > points[points.length - 1][0]) return Number.POSITIVE_INFINITY;
      const above = firstWhere(1, points.length, (i) => points[i][0] >= frequency);
      const [low, atLow] = points[above - 1];
      const [high, atHigh] = points[above];
      const slope = Math.log(atHigh / atLow) / Math.log(high / low);
      return (atLow * (frequency / low) ** slope) ** 2;
    });
}

const einsteinTelescope = tabulated(tables.EINSTEIN_TELESCOPE);

const CURVES: Record<string, Curve> = {
  H1: advancedLigoPsd,
  L1: advancedLigoPsd,
  I1: tabulated(tables.A_PLUS),
  V1: tabulated(tables.ADVANCED_VIRGO),
  K1: tabulated(tables.KAGRA),
  G1: tabulated(tables.GEO600),
  ET: einsteinTelescope,
  E1: einsteinTelescope,
  E2: einsteinTelescope,
  E3: einsteinTelescope,
  ET1: einsteinTelescope,
  ET2: einsteinTelescope,
  ET3: einsteinTelescope,
  CE: tabulated(tables.COSMIC_EXPLORER),
};

export const hasDesignPsd = (detector: string): boolean => Object.hasOwn(CURVES, usualName(detector));

/** A detector's design curve on a grid, by its name, such as "V1", "ET" or "CE". It is Infinity outside its range. */
export function designPsd(detector: string, grid: FrequencyGrid): Float64Array {
  if (!hasDesignPsd(detector)) throw unknownName("detector", detector, Object.keys(CURVES));
  return CURVES[usualName(detector)](grid);
}
