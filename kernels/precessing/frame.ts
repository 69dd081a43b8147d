/** The rotation from the co-orbital frame to the observer's, as a spinor (a, c); see src/math/wigner.ts. */
import { cosine, sincos, sincosTurns, sine, TURNS_PER_RADIAN } from "../elementary";
import { PRECESSING_TIME_TILE, PrecessingModel, RowLanes } from "../generated/layout";
import { azimuth } from "../lanes";
import { add, get, inverseSqrt, mul, neg, productIm, productRe, put, scale, slot, square, sub } from "../real";
import { applyTap, tapAt, tapInterval } from "../spline";
import { PHASE, STATE, slopeAt, stateAt } from "./state";

/** Replaces each quaternion of a splined track by the spinor seen from the observer. That is linear, so splines follow. */
export function turnObserver(model: PrecessingModel, row: RowLanes, track: usize): void {
  sincos(scale(row.inclination, 0.5));
  const cosTilt = cosine;
  const sinTilt = sine;
  sincos(scale(azimuth(row), 0.5));
  const cos = cosine;
  const sin = sine;
  for (let node = 0; node < 2 * model.nodeCount; node++) {
    const state = stateAt(track, node);
    // The quaternion's spinor is a = w - i z, c = -y - i x. Undo the azimuth, then the inclination.
    const aRe = productRe(get(state, 0), neg(get(state, 3)), cos, sin);
    const aIm = productIm(get(state, 0), neg(get(state, 3)), cos, sin);
    const cRe = neg(productRe(get(state, 2), get(state, 1), cos, sin));
    const cIm = neg(productIm(get(state, 2), get(state, 1), cos, sin));
    put(state, 0, sub(mul(cosTilt, aRe), mul(sinTilt, cRe)));
    put(state, 1, add(mul(cosTilt, aIm), mul(sinTilt, cIm)));
    put(state, 2, add(mul(cosTilt, cRe), mul(sinTilt, aRe)));
    put(state, 3, sub(mul(cosTilt, cIm), mul(sinTilt, aIm)));
    put(state, PHASE, scale(get(state, PHASE), 0.5 * TURNS_PER_RADIAN));
  }
}

/** Writes (aRe, aIm, cRe, cIm) for each time of a tile, with the orbital phase turned in. */
export function tileSpinors(model: PrecessingModel, track: usize, tile: i32, out: usize): void {
  const states = stateAt(track, 0);
  const toSecond = slopeAt(model, track, 0) - states;
  const taps = model.timeTaps;
  for (let i = 0; i < PRECESSING_TIME_TILE; i++) {
    const tap = tapAt(taps, tile * PRECESSING_TIME_TILE + i);
    const values = slot(states, tapInterval(tap) * STATE);
    const second = values + toSecond;
    sincosTurns(applyTap(tap, values, second, STATE, PHASE));
    const aRe = applyTap(tap, values, second, STATE, 0);
    const aIm = applyTap(tap, values, second, STATE, 1);
    const cRe = applyTap(tap, values, second, STATE, 2);
    const cIm = applyTap(tap, values, second, STATE, 3);
    const gain = inverseSqrt(add(add(square(aRe), square(aIm)), add(square(cRe), square(cIm))));
    const cos = mul(cosine, gain);
    const sin = mul(sine, gain);
    const spinor = slot(out, 4 * i);
    put(spinor, 0, add(mul(aRe, cos), mul(aIm, sin)));
    put(spinor, 1, sub(mul(aIm, cos), mul(aRe, sin)));
    put(spinor, 2, productRe(cRe, cIm, cos, sin));
    put(spinor, 3, productIm(cRe, cIm, cos, sin));
  }
}
