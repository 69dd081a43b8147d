/**
 * Natural cubic splines, held as values and second derivatives with `width` Reals at each knot. src/base/math/spline.ts
 * prepares what depends only on the knots: the factors of the tridiagonal system, and for each point at which a spline
 * is wanted a "tap", which is the point's interval and its four weights.
 */
import {
  FACTOR_INVERSE_STEP,
  FACTOR_LOWER,
  FACTOR_SIZE,
  FACTOR_UPPER,
  FACTOR_WEIGHT,
  TAP_SIZE,
} from "./generated/layout";
import { addressOf, FACTOR_BYTES, Factor, factor, get, IS_SINGLE, number, put, Real, ROUNDER } from "./real";

// @inline
function factorsAt(factors: usize, knot: i32): usize {
  return factors + <usize>(knot * FACTOR_SIZE * FACTOR_BYTES);
}

/**
 * Finds the second derivatives of two splines, a and b, through the first two Reals of each knot. The processor works on
 * one while it waits for the other. Knots before `from` are ignored; the error from that halves, at least, at each knot.
 */
// @kernel values singles
export function solveSplines(factors: usize, from: i32, count: i32, width: i32, values: usize, second: usize): void {
  const stride = (<usize>width) << 4;
  let y = addressOf(values, (from + 1) * width);
  let out = addressOf(second, from * width);
  const firstStep = factor(factorsAt(factors, from), FACTOR_INVERSE_STEP);
  let slopeA = (get(y, 0) - get(y - stride, 0)) * firstStep;
  let slopeB = (get(y, 1) - get(y - stride, 1)) * firstStep;
  let a: Real = 0;
  let b = a;
  put(out, 0, a);
  put(out, 1, b);
  for (let j = from + 1; j < count - 1; j++) {
    const knot = factorsAt(factors, j);
    const nextA = (get(y + stride, 0) - get(y, 0)) * factor(knot, FACTOR_INVERSE_STEP);
    const nextB = (get(y + stride, 1) - get(y, 1)) * factor(knot, FACTOR_INVERSE_STEP);
    a = (nextA - slopeA) * factor(knot, FACTOR_WEIGHT) - a * factor(knot, FACTOR_LOWER);
    b = (nextB - slopeB) * factor(knot, FACTOR_WEIGHT) - b * factor(knot, FACTOR_LOWER);
    slopeA = nextA;
    slopeB = nextB;
    y += stride;
    out += stride;
    put(out, 0, a);
    put(out, 1, b);
  }
  a = 0;
  b = a;
  put(out + stride, 0, a);
  put(out + stride, 1, b);
  for (let j = count - 2; j > from; j--, out -= stride) {
    const upper = factor(factorsAt(factors, j), FACTOR_UPPER);
    a = get(out, 0) - a * upper;
    b = get(out, 1) - b * upper;
    put(out, 0, a);
    put(out, 1, b);
  }
}

// @inline
export function tapAt(taps: usize, point: i32): usize {
  return taps + <usize>(point * TAP_SIZE * FACTOR_BYTES);
}

// @inline
export function tapInterval(tap: usize): i32 {
  return <i32>reinterpret<i64>((IS_SINGLE ? <f64>load<f32>(tap, 16) : number(tap, 4)) + ROUNDER);
}

/** Evaluates a spline at a tap. `values` and `second` point at the knot that starts the tap's interval. */
// @inline
export function applyTap(tap: usize, values: usize, second: usize, width: i32, column: i32): Real {
  return blendKnots(values, second, width, column, factor(tap, 0), factor(tap, 1), factor(tap, 2), factor(tap, 3));
}

/** Does what `applyTap` does, for a loop that loads the four weights once and uses them for several columns. */
// @inline
export function blendKnots(
  values: usize,
  second: usize,
  width: i32,
  column: i32,
  w0: Factor,
  w1: Factor,
  w2: Factor,
  w3: Factor,
): Real {
  const line = w0 * get(values, column) + w1 * get(values, width + column);
  return line + (w2 * get(second, column) + w3 * get(second, width + column));
}

/** The interval that holds x, or the nearest one. */
export function intervalOf(knots: usize, count: i32, x: f64): i32 {
  let low = 0;
  let high = count - 1;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (number(knots, middle) <= x) low = middle;
    else high = middle;
  }
  return low;
}
