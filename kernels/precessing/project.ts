/**
 * The polarizations at the model's own times. Rotating the observer into the co-orbital frame is cheaper than rotating
 * every mode out of it, and gives
 *
 *   plus - i cross = sum over l and n of sqrt((2l + 1) / 4 pi) D^l_2n(a, c) H(l, n),
 *
 * where (a, c) is the spinor of frame.ts. D^l_2n is a polynomial in cos(beta), times a monomial in the spinor that
 * depends only on n (src/base/math/wigner.ts). So the sum over l comes first, and the monomials follow by Horner's rule.
 */
import { PrecessingModel } from "../generated/layout";
import {
  addressOf,
  Factor,
  get,
  highLanes,
  IS_DUAL,
  integer,
  lowLanes,
  productIm,
  productRe,
  put,
  Real,
} from "../real";
import { emptyPieces, modeIndex, PieceRange, piecesOf, TILE, tileCount, tilePieces } from "./coorbital";
import { tileSpinors } from "./frame";
import { trackAt } from "./state";
import { Complex, complexAt, spinorAt } from "./vectors";

/** Each mode's polynomial has three coefficients, and each is stored in every lane. */
// @inline
function coefficient(harmonics: usize, index: i32): Real {
  return IS_DUAL ? lowLanes(get(harmonics, index), 0) : get(harmonics, index);
}

/** The polynomial of sqrt((2l + 1) / 4 pi) D^l_2n. */
// @inline
function harmonic(harmonics: usize, l: i32, n: i32, cosBeta: Real): Real {
  const first = 3 * modeIndex(l, n);
  const degree = l - max(2, abs(n));
  if (degree === 0) return coefficient(harmonics, first);
  const leading: Factor = get(harmonics, first + degree);
  const linear = coefficient(harmonics, first + degree - 1) + cosBeta * leading;
  return degree === 1 ? linear : coefficient(harmonics, first) + cosBeta * linear;
}

/**
 * One time's sums S(n) over l, for n from -4 to 4. Keeping them in memory stops V8 from loading all pieces at once.
 * Every call has constant l and n, so the branches vanish.
 */
// @unmanaged
class Sums {
  // @inline
  at(n: i32): Complex {
    return complexAt(changetype<usize>(this), n + 4);
  }

  // @inline
  addRe(n: i32, replaces: bool, term: Real): void {
    this.at(n).re = replaces ? term : this.at(n).re + term;
  }

  // @inline
  addIm(n: i32, replaces: bool, term: Real): void {
    this.at(n).im = replaces ? term : this.at(n).im + term;
  }

  /** Adds H(l, n) and H(l, -n), each times its polynomial. The sums begin with l = 4. */
  // @inline
  addModes(pieces: usize, harmonics: usize, l: i32, n: i32, cosBeta: Real): void {
    const h = piecesOf(pieces, l, n);
    const positive = harmonic(harmonics, l, n, cosBeta);
    if (n === 0) {
      this.addRe(0, l === 4, positive * h.plusRe);
      this.addIm(0, l === 4, positive * h.plusIm);
      return;
    }
    const negative = harmonic(harmonics, l, -n, cosBeta);
    const plusRe = h.plusRe;
    const plusIm = h.plusIm;
    const minusRe = h.minusRe;
    const minusIm = h.minusIm;
    this.addRe(n, l === 4, positive * (plusRe - minusRe));
    this.addIm(n, l === 4, positive * (minusIm - plusIm));
    this.addRe(-n, l === 4, negative * (plusRe + minusRe));
    this.addIm(-n, l === 4, negative * (plusIm + minusIm));
  }

  /** S(to) += S(from) z. */
  // @inline
  addProduct(to: i32, from: i32, zRe: Real, zIm: Real): void {
    const re = this.at(from).re;
    const im = this.at(from).im;
    this.addRe(to, false, re * zRe - im * zIm);
    this.addIm(to, false, re * zIm + im * zRe);
  }

  /** S(n) *= z. */
  // @inline
  multiply(n: i32, zRe: Real, zIm: Real): void {
    const re = this.at(n).re;
    const im = this.at(n).im;
    this.at(n).re = re * zRe - im * zIm;
    this.at(n).im = re * zIm + im * zRe;
  }
}

/** Writes each lane's (plus, cross) at each time of a tile: out[time][lane]. */
export function projectTile(pieces: usize, harmonics: usize, spinors: usize, out: usize): void {
  const sums = changetype<Sums>(memory.data(9 * 2 * 16, 16));
  for (let time = 0; time < TILE; time++) {
    const piecesNow = addressOf(pieces, time);
    const spinor = spinorAt(spinors, time);
    const cosBeta = spinor.cosBeta;
    sums.addModes(piecesNow, harmonics, 4, 4, cosBeta);
    sums.addModes(piecesNow, harmonics, 4, 3, cosBeta);
    sums.addModes(piecesNow, harmonics, 4, 2, cosBeta);
    sums.addModes(piecesNow, harmonics, 4, 1, cosBeta);
    sums.addModes(piecesNow, harmonics, 4, 0, cosBeta);
    sums.addModes(piecesNow, harmonics, 3, 3, cosBeta);
    sums.addModes(piecesNow, harmonics, 3, 2, cosBeta);
    sums.addModes(piecesNow, harmonics, 3, 1, cosBeta);
    sums.addModes(piecesNow, harmonics, 3, 0, cosBeta);
    sums.addModes(piecesNow, harmonics, 2, 2, cosBeta);
    sums.addModes(piecesNow, harmonics, 2, 1, cosBeta);
    sums.addModes(piecesNow, harmonics, 2, 0, cosBeta);

    // With u = c a*, the monomial of n is a^4 (-u*)^(n-2) for n >= 2, and c^4 u^(-n-2) for n <= -2.
    const aRe = spinor.aRe;
    const aIm = spinor.aIm;
    const cRe = spinor.cRe;
    const cIm = spinor.cIm;
    const uRe = cRe * aRe + cIm * aIm;
    const uIm = cIm * aRe - cRe * aIm;
    sums.addProduct(3, 4, -uRe, uIm);
    sums.addProduct(-3, -4, uRe, uIm);
    sums.addProduct(2, 3, -uRe, uIm);
    sums.addProduct(-2, -3, uRe, uIm);

    // Between them it is a^(2+n) c^(2-n), which leaves
    // a^2 (S(1) a c + S(0) c^2 + S(2) a^2) + c^2 (S(-1) a c + S(-2) c^2). That total collects in S(-1).
    const acRe = productRe(aRe, aIm, cRe, cIm);
    const acIm = productIm(aRe, aIm, cRe, cIm);
    sums.multiply(1, acRe, acIm);
    sums.multiply(-1, acRe, acIm);
    const aaRe = productRe(aRe, aIm, aRe, aIm);
    const aaIm = productIm(aRe, aIm, aRe, aIm);
    const ccRe = productRe(cRe, cIm, cRe, cIm);
    const ccIm = productIm(cRe, cIm, cRe, cIm);
    sums.addProduct(1, 0, ccRe, ccIm);
    sums.addProduct(-1, -2, ccRe, ccIm);
    sums.addProduct(1, 2, aaRe, aaIm);
    sums.multiply(-1, ccRe, ccIm);
    sums.addProduct(-1, 1, aaRe, aaIm);
    const plus = sums.at(-1).re;
    const cross = -sums.at(-1).im;
    put(out, 2 * time, lowLanes(plus, cross));
    put(out, 2 * time + 1, highLanes(plus, cross));
  }
}

/** Fills out[vector][time][lane] from each vector's first tile on. Times are outermost, so a tile of the basis is read once. */
// @kernel values singles
export function polarizations(
  model: PrecessingModel,
  ranges: PieceRange,
  vectors: i32,
  tracks: usize,
  weights: usize,
  firstTiles: usize,
  out: usize,
): void {
  const tiles = tileCount(model);
  const spinors = memory.data(4 * TILE * 16, 16);
  const pieces = emptyPieces();
  for (let tile = 0; tile < tiles; tile++) {
    for (let v = 0; v < vectors; v++) {
      if (tile < integer(firstTiles, v)) continue;
      tileSpinors(model, trackAt(model, tracks, v), tile, spinors);
      tilePieces(model, ranges, addressOf(weights, v * model.basisSize), tile, pieces);
      projectTile(pieces, model.harmonics, spinors, addressOf(out, (v * tiles + tile) * 2 * TILE));
    }
  }
}
