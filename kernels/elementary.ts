/** Elementary functions of both lanes at once, good to about 1e-15: a table lookup, then a short Taylor series. */
import {
  add,
  chain,
  choose,
  get,
  highLanes,
  IS_DUAL,
  lowLanes,
  neg,
  put,
  putNumber,
  Real,
  scale,
  sub,
  times,
  valueLanes,
} from "./real";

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

// @inline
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

/** x^exponent, for per-row work. */
export function power(x: Real, exponent: f64): Real {
  const value = valueLanes(x);
  const first = Math.pow(f64x2.extract_lane(value, 0), exponent);
  const same = f64x2.extract_lane(value, 0) === f64x2.extract_lane(value, 1);
  const result = f64x2(first, same ? first : Math.pow(f64x2.extract_lane(value, 1), exponent));
  return chain(x, result, scale(f64x2.div(result, value), exponent));
}

/** A table's entries at each lane's rounded index. */
// @inline
function lookUp(table: usize, rounded: v128, mask: i32): v128 {
  const first = v128.load64_splat(table + ((<usize>(i32x4.extract_lane(rounded, 0) & mask)) << 3));
  return IS_DUAL ? first : v128.load64_lane(table + ((<usize>(i32x4.extract_lane(rounded, 2) & mask)) << 3), first, 1);
}

const OCTAVE_BITS: i32 = 10;
const OCTAVE_STEPS: i32 = 1 << OCTAVE_BITS;
const OCTAVE: usize = memory.data(OCTAVE_STEPS * 8, 16);
// Adding an index's bits at the exponent's place is undone here for the bits that lie inside the octave.
for (let i = 0; i < OCTAVE_STEPS; i++) {
  store<i64>(OCTAVE + 8 * i, reinterpret<i64>(Math.pow(2, <f64>i / OCTAVE_STEPS)) - ((<i64>i) << (52 - OCTAVE_BITS)));
}

export const EXP_STEPS_PER_UNIT: f64 = OCTAVE_STEPS * Math.LOG2E;

/** exp(steps / EXP_STEPS_PER_UNIT), for results below 1e300. Anything under 1e-150 gives that, and so no subnormal. */
// @inline
export function expSteps(steps: Real): Real {
  const x = f64x2.pmax(valueLanes(steps), f64x2.splat(-500 * OCTAVE_STEPS));
  const rounded = add(x, f64x2.splat(ROUNDER));
  const base = i64x2.add(lookUp(OCTAVE, rounded, OCTAVE_STEPS - 1), i64x2.shl(rounded, 52 - OCTAVE_BITS));
  const r = sub(x, sub(rounded, f64x2.splat(ROUNDER)));
  const unit: f64 = Math.LN2 / OCTAVE_STEPS;
  const tail = add(
    f64x2.splat(unit),
    times(r, add(f64x2.splat((unit * unit) / 2), scale(r, (unit * unit * unit) / 6))),
  );
  const result = add(base, times(times(base, r), tail));
  return chain(steps, result, scale(result, unit));
}

const SLOPE_STEPS: i32 = 16;
const ANGLES: usize = memory.data(2 * SLOPE_STEPS * 8, 16);
for (let i = 0; i <= SLOPE_STEPS; i++) putNumber(ANGLES, i, Math.atan(<f64>i / SLOPE_STEPS));

// @inline
export function arctangent(x: Real): Real {
  const value = valueLanes(x);
  const one = f64x2.splat(1);
  const size = f64x2.abs(value);
  const z = f64x2.div(f64x2.pmin(size, one), f64x2.pmax(size, one));
  const rounded = add(scale(z, SLOPE_STEPS), f64x2.splat(ROUNDER));
  const nearest = scale(sub(rounded, f64x2.splat(ROUNDER)), 1.0 / SLOPE_STEPS);
  const r = f64x2.div(sub(z, nearest), add(one, times(z, nearest)));
  const r2 = times(r, r);
  const tail = add(f64x2.splat(-1.0 / 3), times(r2, add(f64x2.splat(1.0 / 5), scale(r2, -1.0 / 7))));
  const small = add(add(lookUp(ANGLES, rounded, 2 * SLOPE_STEPS - 1), r), times(times(r, r2), tail));
  const angle = choose(f64x2.gt(size, one), sub(f64x2.splat(Math.PI / 2), small), small);
  return chain(x, v128.xor(angle, v128.xor(size, value)), f64x2.div(one, add(one, times(value, value))));
}
