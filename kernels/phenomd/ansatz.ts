/** IMRPhenomD's three stretches of amplitude and phase (arXiv:1508.07253), from a row's coefficients. */
import { arctangent, EXP_STEPS_PER_UNIT, expSteps } from "../elementary";
import {
  PHENOM_INSPIRAL_AMPLITUDE,
  PHENOM_INSPIRAL_PHASE,
  PHENOM_JOIN_AMPLITUDE,
  PHENOM_LATE_AMPLITUDE,
  PHENOM_LATE_PHASE,
  PHENOM_MIDDLE_AMPLITUDE,
  PHENOM_MIDDLE_PHASE,
  PHENOM_RINGDOWN,
} from "../generated/layout";
import { add, div, get, mul, plus, Real, scale, square, sub } from "../real";

// @inline all

function line(c: usize, first: i32, x: Real): Real {
  return add(get(c, first), mul(get(c, first + 1), x));
}

/** Estrin's scheme: shorter chains than Horner's. */
function cubic(c: usize, first: i32, x: Real, x2: Real): Real {
  return add(line(c, first, x), mul(line(c, first + 2, x), x2));
}

/** Equation 28. `u` is 1 / v. The v^-4 term is always zero. */
export function inspiralPhase(c: usize, v: Real, u: Real, logF: Real): Real {
  const first = PHENOM_INSPIRAL_PHASE;
  const v2 = square(v);
  const u2 = square(u);
  const rising = add(
    cubic(c, first + 5, v, v2),
    mul(square(v2), add(line(c, first + 9, v), mul(get(c, first + 11), v2))),
  );
  const far = add(get(c, first + 2), mul(get(c, first), u2));
  const near = add(get(c, first + 4), mul(get(c, first + 3), u));
  return add(add(rising, mul(line(c, first + 12, v), logF)), mul(add(near, mul(far, u2)), u));
}

/** Equation 16. */
export function middlePhase(c: usize, f: Real, inverseF: Real, logF: Real): Real {
  const first = PHENOM_MIDDLE_PHASE;
  const tail = mul(mul(get(c, first + 3), inverseF), square(inverseF));
  return add(add(line(c, first, f), mul(get(c, first + 2), logF)), tail);
}

export function ringing(c: usize, x: Real): Real {
  return arctangent(mul(sub(x, get(c, PHENOM_LATE_PHASE + 5)), get(c, PHENOM_LATE_PHASE + 6)));
}

/** Equation 14, where `angle` is the `ringing`. */
export function latePhase(c: usize, f: Real, inverseF: Real, threeQuarters: Real, angle: Real): Real {
  const first = PHENOM_LATE_PHASE;
  const powers = add(mul(get(c, first + 2), inverseF), mul(get(c, first + 3), threeQuarters));
  return add(add(line(c, first, f), powers), mul(get(c, first + 4), angle));
}

/** Equation 30, in w = x^(1/3). */
export function inspiralAmplitude(c: usize, w: Real): Real {
  const w2 = square(w);
  const low = cubic(c, PHENOM_INSPIRAL_AMPLITUDE + 2, w, w2);
  const high = cubic(c, PHENOM_INSPIRAL_AMPLITUDE + 6, w, w2);
  return plus(mul(w2, add(low, mul(high, square(w2)))), 1);
}

/** Equation 21. */
export function middleAmplitude(c: usize, x: Real): Real {
  const y = plus(x, -PHENOM_JOIN_AMPLITUDE);
  const y2 = square(y);
  return add(cubic(c, PHENOM_MIDDLE_AMPLITUDE, y, y2), mul(get(c, PHENOM_MIDDLE_AMPLITUDE + 4), square(y2)));
}

/** Equation 19. */
export function lateAmplitude(c: usize, x: Real): Real {
  const y = mul(sub(x, get(c, PHENOM_RINGDOWN)), get(c, PHENOM_LATE_AMPLITUDE + 1));
  const decay = expSteps(mul(y, scale(get(c, PHENOM_LATE_AMPLITUDE + 2), -EXP_STEPS_PER_UNIT)));
  return mul(div(get(c, PHENOM_LATE_AMPLITUDE), plus(square(y), 1)), decay);
}
