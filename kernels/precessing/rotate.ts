/**
 * The inertial modes at the model's own times: h(l, m) = sum over n of D^l_mn(a, c) H(l, n). Here H is co-orbital, and
 * D^l_mn = a^(m+n) c^(m-n) P(cos beta), with negative powers as in `fillPowers`; see src/base/math/wigner.ts.
 */
import { PRECESSING_MAX_DEGREE, PRECESSING_WIGNER_TERMS, PrecessingModel } from "../generated/layout";
import { addressOf, highLanes, lowLanes, put, Real, storedConstant } from "../real";
import { emptyPieces, modeIm, modeIndex, modeRe, PieceRange, TILE, tileCount, tilePieces } from "./coorbital";
import { tileSpinors } from "./frame";
import { Track } from "./state";
import { Complex, complexAt, spinorAt } from "./vectors";

const MAX_POWER: i32 = 2 * PRECESSING_MAX_DEGREE;
const ORDERS: i32 = 2 * PRECESSING_MAX_DEGREE + 1;
const POWERS_BYTES: i32 = (2 * MAX_POWER + 1) * 2 * 16;

/** Entry k is z^k. Entry -k is (z*)^k, or (-z*)^k if `alternates`. */
function fillPowers(z: Complex, alternates: bool, powers: usize): void {
  let re: Real = 1;
  let im: Real = 0;
  for (let k = 0; k <= MAX_POWER; k++) {
    const negates = alternates && (k & 1) === 1;
    complexAt(powers, -k).re = negates ? -re : re;
    complexAt(powers, -k).im = negates ? im : -im;
    complexAt(powers, k).re = re;
    complexAt(powers, k).im = im;
    const nextRe = re * z.re - im * z.im;
    im = re * z.im + im * z.re;
    re = nextRe;
  }
}

/** The polynomial P of D^l_mn, by Horner's rule. */
// @inline
function wignerPolynomial(wigner: usize, l: i32, m: i32, n: i32, cosBeta: Real): Real {
  const first = (modeIndex(l, m) * ORDERS + n + PRECESSING_MAX_DEGREE) * PRECESSING_WIGNER_TERMS;
  let k = l - max(abs(m), abs(n));
  let sum = storedConstant(wigner, first + k);
  while (k-- > 0) sum = sum * cosBeta + storedConstant(wigner, first + k);
  return sum;
}

/** Fills out[mode][time][lane] with (re, im), for every m of each l that has its bit in `degrees`. */
// @kernel values
export function inertialModes(
  model: PrecessingModel,
  ranges: PieceRange,
  degrees: i32,
  track: Track,
  weights: usize,
  out: usize,
): void {
  const spinors = memory.data(4 * TILE * 16, 16);
  const powersOfA = addressOf(memory.data(POWERS_BYTES, 16), 2 * MAX_POWER);
  const powersOfC = addressOf(memory.data(POWERS_BYTES, 16), 2 * MAX_POWER);
  const tiles = tileCount(model);
  const pieces = emptyPieces();
  const wigner = model.wigner;
  for (let time = 0; time < tiles * TILE; time++) {
    if (time % TILE === 0) {
      tileSpinors(model, track, time / TILE, spinors);
      tilePieces(model, ranges, weights, time / TILE, pieces);
    }
    const piecesNow = addressOf(pieces, time % TILE);
    const spinor = spinorAt(spinors, time % TILE);
    const cosBeta = spinor.cosBeta;
    fillPowers(spinor.a, false, powersOfA);
    fillPowers(spinor.c, true, powersOfC);
    let to = addressOf(out, 2 * time);
    for (let l = 2; l <= PRECESSING_MAX_DEGREE; l++) {
      if (!(degrees & (1 << l))) continue;
      for (let m = -l; m <= l; m++, to = addressOf(to, 2 * tiles * TILE)) {
        let re: Real = 0;
        let im: Real = 0;
        for (let n = -l; n <= l; n++) {
          const P = wignerPolynomial(wigner, l, m, n, cosBeta);
          const aPower = complexAt(powersOfA, m + n);
          const cPower = complexAt(powersOfC, m - n);
          const DRe = P * (aPower.re * cPower.re - aPower.im * cPower.im);
          const DIm = P * (aPower.re * cPower.im + aPower.im * cPower.re);
          const HRe = modeRe(piecesNow, l, n);
          const HIm = modeIm(piecesNow, l, n);
          re += DRe * HRe - DIm * HIm;
          im += DRe * HIm + DIm * HRe;
        }
        put(to, 0, lowLanes(re, im));
        put(to, 1, highLanes(re, im));
      }
    }
  }
}
