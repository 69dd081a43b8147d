/** The amplitude's coefficients. */
import {
  PHENOM_DAMPING,
  PHENOM_FIT_AMPLITUDE,
  PHENOM_FIT_GAMMA,
  PHENOM_FIT_RHO,
  PHENOM_FIT_V2,
  PHENOM_INSPIRAL_AMPLITUDE,
  PHENOM_JOIN_AMPLITUDE,
  PHENOM_LATE_AMPLITUDE,
  PHENOM_MIDDLE_AMPLITUDE,
  PHENOM_PEAK,
  PHENOM_RINGDOWN,
} from "../generated/layout";
import { add, choose, constant, div, get, greater, mul, neg, plus, put, scale, sqrt, square, sub } from "../real";
import { inspiralAmplitude, lateAmplitude } from "./ansatz";
import { fitted } from "./fits";

const JOIN_CUBE_ROOT: f64 = Math.cbrt(PHENOM_JOIN_AMPLITUDE);

export function amplitudeCoefficients(c: usize): void {
  let joinSlope = constant(0);
  for (let k = 9; k >= 2; k--) {
    const term = k < 7 ? fitted(PHENOM_FIT_AMPLITUDE, k - 2) : fitted(PHENOM_FIT_RHO, k - 7);
    put(c, PHENOM_INSPIRAL_AMPLITUDE + k, term);
    joinSlope = add(scale(joinSlope, JOIN_CUBE_ROOT), scale(term, k / (3 * JOIN_CUBE_ROOT)));
  }
  const joinValue = inspiralAmplitude(c, constant(JOIN_CUBE_ROOT));

  const decay = fitted(PHENOM_FIT_GAMMA, 1);
  const width = mul(fitted(PHENOM_FIT_GAMMA, 2), get(c, PHENOM_DAMPING));
  put(c, PHENOM_LATE_AMPLITUDE, div(fitted(PHENOM_FIT_GAMMA, 0), width));
  put(c, PHENOM_LATE_AMPLITUDE + 1, div(constant(1), width));
  put(c, PHENOM_LATE_AMPLITUDE + 2, decay);

  // Equation 20, with the root taken as 0 where it would be imaginary.
  const root = choose(greater(constant(1), decay), sqrt(sub(constant(1), square(decay))), constant(0));
  const signedPeak = add(get(c, PHENOM_RINGDOWN), div(mul(width, plus(root, -1)), decay));
  const peak = choose(greater(signedPeak, constant(0)), signedPeak, neg(signedPeak));
  put(c, PHENOM_PEAK, peak);
  const y = div(sub(peak, get(c, PHENOM_RINGDOWN)), width);
  const peakValue = lateAmplitude(c, peak);
  const peakSlope = neg(div(mul(peakValue, add(decay, div(scale(y, 2), plus(square(y), 1)))), width));

  // Table II: the quartic with both ends' values and slopes, and the fitted value half way. First on [0, 1].
  const span = plus(peak, -PHENOM_JOIN_AMPLITUDE);
  const linear = mul(joinSlope, span);
  const atEnd = sub(sub(peakValue, joinValue), linear);
  const atMiddle = sub(sub(fitted(PHENOM_FIT_V2, 0), joinValue), scale(linear, 0.5));
  const endSlope = sub(mul(peakSlope, span), linear);
  const quadratic = add(sub(scale(atMiddle, 16), scale(atEnd, 5)), endSlope);
  const quartic = add(sub(scale(atMiddle, 16), scale(atEnd, 8)), scale(endSlope, 2));
  const span2 = square(span);
  put(c, PHENOM_MIDDLE_AMPLITUDE, joinValue);
  put(c, PHENOM_MIDDLE_AMPLITUDE + 1, joinSlope);
  put(c, PHENOM_MIDDLE_AMPLITUDE + 2, div(quadratic, span2));
  put(c, PHENOM_MIDDLE_AMPLITUDE + 3, div(sub(sub(atEnd, quadratic), quartic), mul(span2, span)));
  put(c, PHENOM_MIDDLE_AMPLITUDE + 4, div(quartic, square(span2)));
}
