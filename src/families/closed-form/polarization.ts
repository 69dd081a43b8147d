/**
 * A carrier h is the spectrum of N Re(h_lm exp(i m azimuth)), where N is the (2,2) harmonic on the axis. So the (2,2)
 * carrier is the face-on plus.
 */
import { harmonicNorm, polarizationProjection } from "../../base/math/wigner.js";

/** Without precession: plus = first h, and cross = -i second h. */
export type Factors = readonly [toPlus: number, toCross: number];

/** A carrier's factors as a function of the inclination, or their derivatives by it. */
export function inclinationFactors(
  { l, m }: { l: number; m: number },
  isSlope = false,
): (inclination: number) => Factors {
  if (l === 2 && m === 2) {
    return (inclination) => {
      const cos = Math.cos(inclination);
      return isSlope ? [-cos * Math.sin(inclination), -Math.sin(inclination)] : [(1 + cos * cos) / 2, cos];
    };
  }
  const project = polarizationProjection([[l, m]], isSlope);
  const factors = new Float64Array(2);
  return (inclination) => {
    project(inclination, factors);
    return [factors[0] / harmonicNorm(2), -factors[1] / harmonicNorm(2)];
  };
}

/** What turns the face-on (plus, cross) into the (re, im) of the (2, m) mode. */
export function faceOnModeFactors(m: number): [number, number] {
  return [1 / harmonicNorm(2), -Math.sign(m) / harmonicNorm(2)];
}
