/**
 * The polarizations at the model's own times. The observer is turned, not the modes:
 * plus - i cross = sum of H_ln sqrt((2l + 1)/4 pi) D^l_2n(a, c), which is a polynomial in the spinor.
 */
import { PRECESSING_PIECES, PrecessingModel } from "../generated/layout";
import {
  add,
  factor,
  get,
  highLanes,
  integer,
  lowLanes,
  mul,
  neg,
  productIm,
  productRe,
  put,
  Real,
  slot,
  square,
  storedConstant,
  sub,
  times,
} from "../real";
import { modeIm, modeRe, TILE, tilePieces } from "./coorbital";
import { tileSpinors } from "./frame";
import { trackAt } from "./state";

/** The polynomial of D^l_2n, from three stored coefficients for each mode. */
// @inline
function harmonic(harmonics: usize, l: i32, n: i32, y: Real): Real {
  const first = 3 * (l * l + l - 4 + n);
  const degree = l - max(2, abs(n));
  if (degree === 0) return storedConstant(harmonics, first);
  const top = add(storedConstant(harmonics, first + degree - 1), times(y, factor(harmonics, first + degree)));
  return degree === 1 ? top : add(storedConstant(harmonics, first), mul(y, top));
}

let sumRe = f64x2(0, 0);
let sumIm = f64x2(0, 0);

/** Sums one n over l. Every call has a constant n, so the branches vanish. */
// @inline
function gather(pieces: usize, harmonics: usize, n: i32, y: Real): void {
  let weight = harmonic(harmonics, 4, n, y);
  let re = mul(weight, modeRe(pieces, 4, n));
  let im = mul(weight, modeIm(pieces, 4, n));
  if (abs(n) <= 3) {
    weight = harmonic(harmonics, 3, n, y);
    re = add(re, mul(weight, modeRe(pieces, 3, n)));
    im = add(im, mul(weight, modeIm(pieces, 3, n)));
  }
  if (abs(n) <= 2) {
    weight = harmonic(harmonics, 2, n, y);
    re = add(re, mul(weight, modeRe(pieces, 2, n)));
    im = add(im, mul(weight, modeIm(pieces, 2, n)));
  }
  sumRe = re;
  sumIm = im;
}

/** sum = (n's own sum) + sum w: one step of Horner's rule. */
// @inline
function gatherOnto(pieces: usize, harmonics: usize, n: i32, y: Real, wRe: Real, wIm: Real): void {
  const re = productRe(sumRe, sumIm, wRe, wIm);
  const im = productIm(sumRe, sumIm, wRe, wIm);
  gather(pieces, harmonics, n, y);
  sumRe = add(sumRe, re);
  sumIm = add(sumIm, im);
}

/** Writes each lane's (plus, cross) at each time of a tile: out[time][lane]. */
export function projectTile(pieces: usize, harmonics: usize, spinors: usize, out: usize): void {
  for (let i = 0; i < TILE; i++) {
    const at = slot(pieces, i);
    const spinor = slot(spinors, 4 * i);
    const aRe = get(spinor, 0);
    const aIm = get(spinor, 1);
    const cRe = get(spinor, 2);
    const cIm = get(spinor, 3);
    const y = sub(add(square(aRe), square(aIm)), add(square(cRe), square(cIm)));
    // With w = c a*, the factor of n is a^4 (-w*)^(n-2) from 2 up, a^(2+n) c^(2-n) between, c^4 w^(-n-2) from -2 down.
    const wRe = add(mul(cRe, aRe), mul(cIm, aIm));
    const wIm = sub(mul(cIm, aRe), mul(cRe, aIm));

    gather(at, harmonics, 4, y);
    gatherOnto(at, harmonics, 3, y, neg(wRe), wIm);
    gatherOnto(at, harmonics, 2, y, neg(wRe), wIm);
    const a2Re = productRe(aRe, aIm, aRe, aIm);
    const a2Im = productIm(aRe, aIm, aRe, aIm);
    const acRe = productRe(aRe, aIm, cRe, cIm);
    const acIm = productIm(aRe, aIm, cRe, cIm);
    const c2Re = productRe(cRe, cIm, cRe, cIm);
    const c2Im = productIm(cRe, cIm, cRe, cIm);
    let upperRe = productRe(sumRe, sumIm, a2Re, a2Im);
    let upperIm = productIm(sumRe, sumIm, a2Re, a2Im);
    gather(at, harmonics, 1, y);
    upperRe = add(upperRe, productRe(sumRe, sumIm, acRe, acIm));
    upperIm = add(upperIm, productIm(sumRe, sumIm, acRe, acIm));
    gather(at, harmonics, 0, y);
    upperRe = add(upperRe, productRe(sumRe, sumIm, c2Re, c2Im));
    upperIm = add(upperIm, productIm(sumRe, sumIm, c2Re, c2Im));
    let re = productRe(upperRe, upperIm, a2Re, a2Im);
    let im = productIm(upperRe, upperIm, a2Re, a2Im);

    gather(at, harmonics, -4, y);
    gatherOnto(at, harmonics, -3, y, wRe, wIm);
    gatherOnto(at, harmonics, -2, y, wRe, wIm);
    let lowerRe = productRe(sumRe, sumIm, c2Re, c2Im);
    let lowerIm = productIm(sumRe, sumIm, c2Re, c2Im);
    gather(at, harmonics, -1, y);
    lowerRe = add(lowerRe, productRe(sumRe, sumIm, acRe, acIm));
    lowerIm = add(lowerIm, productIm(sumRe, sumIm, acRe, acIm));
    re = add(re, productRe(lowerRe, lowerIm, c2Re, c2Im));
    im = neg(add(im, productIm(lowerRe, lowerIm, c2Re, c2Im)));

    put(out, 2 * i, lowLanes(re, im));
    put(out, 2 * i + 1, highLanes(re, im));
  }
}

const tileOfPieces = memory.data(PRECESSING_PIECES * TILE * 16, 16);
const tileOfSpinors = memory.data(4 * TILE * 16, 16);

export function tileCount(model: PrecessingModel): i32 {
  return (model.timeCount + TILE - 1) / TILE;
}

/** Fills out[vector][time][lane] from each vector's first tile on. Times are outermost, so a tile of the basis is read once. */
export function polarizations(
  model: PrecessingModel,
  ranges: usize,
  vectors: i32,
  tracks: usize,
  weights: usize,
  firstTiles: usize,
  out: usize,
): void {
  const tiles = tileCount(model);
  for (let tile = 0; tile < tiles; tile++) {
    for (let v = 0; v < vectors; v++) {
      if (tile < integer(firstTiles, v)) continue;
      tileSpinors(model, trackAt(model, tracks, v), tile, tileOfSpinors);
      tilePieces(model, ranges, slot(weights, v * model.basisSize), tile, tileOfPieces);
      projectTile(tileOfPieces, model.harmonics, tileOfSpinors, slot(out, (v * tiles + tile) * 2 * TILE));
    }
  }
}
