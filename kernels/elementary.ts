/** Elementary functions of both lanes at once, good to about 1e-15: a table lookup, then a short Taylor series. */
import { add, chain, get, highLanes, IS_DUAL, lowLanes, neg, put, Real, scale, sub, times, valueLanes } from "./real";

export const TWO_PI: f64 = 2 * Math.PI;
export const TURNS_PER_RADIAN: f64 = 1 / TWO_PI;

/** Adding this rounds to an integer, which is then the low word of each lane. */
const ROUNDER: f64 = 6755399441055744;

const CIRCLE_STEPS: i32 = 256;
const CIRCLE: usize = memory.data(CIRCLE_STEPS * 16, 16);
for (let i = 0; i < CIRCLE_STEPS; i++) {
  // Built from one quadrant, so that the axes are exact.
  const angle = (TWO_PI * (i % (CIRCLE_STEPS / 4))) / CIRCLE_STEPS;
  const c = Math.cos(angle);
  const s = Math.sin(angle);
  const quadrant = i / (CIRCLE_STEPS / 4);
  const point = quadrant & 1 ? f64x2(-s, c) : f64x2(c, s);
  put(CIRCLE, i, quadrant & 2 ? neg(point) : point);
}

/** The results of `sincosTurns`; AssemblyScript cannot return two values. */
export let cosine: Real = f64x2(0, 0);
export let sine: Real = f64x2(0, 0);

export function sincosTurns(turns: Real): void {
  const steps = scale(valueLanes(turns), CIRCLE_STEPS);
  const rounded = add(steps, f64x2.splat(ROUNDER));
  const first = get(CIRCLE, i32x4.extract_lane(rounded, 0) & (CIRCLE_STEPS - 1));
  const second = IS_DUAL ? first : get(CIRCLE, i32x4.extract_lane(rounded, 2) & (CIRCLE_STEPS - 1));
  const r = scale(sub(steps, sub(rounded, f64x2.splat(ROUNDER))), TWO_PI / CIRCLE_STEPS);
  const r2 = times(r, r);
  const cosR = add(f64x2.splat(1), times(r2, add(f64x2.splat(-0.5), scale(r2, 1.0 / 24))));
  const sinR = add(r, times(times(r, r2), add(f64x2.splat(-1.0 / 6), scale(r2, 1.0 / 120))));
  const cosStep = lowLanes(first, second);
  const sinStep = highLanes(first, second);
  const c = sub(times(cosStep, cosR), times(sinStep, sinR));
  const s = add(times(sinStep, cosR), times(cosStep, sinR));
  cosine = chain(turns, c, scale(s, -TWO_PI));
  sine = chain(turns, s, scale(c, TWO_PI));
}

export function sincos(radians: Real): void {
  sincosTurns(scale(radians, TURNS_PER_RADIAN));
}

/** For per-row work: this one is scalar inside. */
export function log(x: Real): Real {
  const value = valueLanes(x);
  const logarithm = f64x2(Math.log(f64x2.extract_lane(value, 0)), Math.log(f64x2.extract_lane(value, 1)));
  return chain(x, logarithm, f64x2.div(f64x2.splat(1), value));
}
