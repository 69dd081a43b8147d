/**
 * The overlap over a window of times, from its terms at each frequency; see src/base/math/marginal/time-window.ts. The grid's
 * transform is done at half its length: one lane gives the even samples, and the other the odd ones.
 */
import { addressOf, factor, get, highLanes, integer, lowLanes, put, timesI } from "./real";

/** Spreads complex terms [from, to) over six cells each, and clears them. Neighbours mostly share their cells. */
// @kernel values
export function spreadTerms(terms: usize, firstCells: usize, weights: usize, from: i32, to: i32, cells: usize): void {
  for (let k = from; k < to; ) {
    const cell = integer(firstCells, k);
    const at = addressOf(cells, cell);
    let s0 = get(at, 0);
    let s1 = get(at, 1);
    let s2 = get(at, 2);
    let s3 = get(at, 3);
    let s4 = get(at, 4);
    let s5 = get(at, 5);
    do {
      const term = get(terms, k);
      const own = addressOf(weights, 3 * k);
      s0 += term * factor(own, 0);
      s1 += term * factor(own, 1);
      s2 += term * factor(own, 2);
      s3 += term * factor(own, 3);
      s4 += term * factor(own, 4);
      s5 += term * factor(own, 5);
      put(terms, k++, 0);
    } while (k < to && integer(firstCells, k) === cell);
    put(at, 0, s0);
    put(at, 1, s1);
    put(at, 2, s2);
    put(at, 3, s3);
    put(at, 4, s4);
    put(at, 5, s5);
  }
}

/** The first pass of a transform of 2 `half` cells, whose two halves go to the two lanes of `elements`. Clears the cells. */
// @kernel values
export function foldCells(cells: usize, half: i32, roots: usize, elements: usize): void {
  for (let n = 0; n < half; n++) {
    const even = get(cells, n) + get(cells, n + half);
    const difference = get(cells, n) - get(cells, n + half);
    const odd = difference * factor(roots, 2 * n) + timesI(difference) * factor(roots, 2 * n + 1);
    put(elements, 2 * n, lowLanes(even, odd));
    put(elements, 2 * n + 1, highLanes(even, odd));
    put(cells, n, 0);
    put(cells, n + half, 0);
  }
}

/** Writes two complex samples from each of `count` elements, each times its complex factor. */
// @kernel values
export function unfoldSamples(elements: usize, count: i32, factors: usize, samples: usize): void {
  for (let i = 0; i < 2 * count; i += 2) {
    const cos = lowLanes(get(factors, i), get(factors, i + 1));
    const sin = highLanes(get(factors, i), get(factors, i + 1));
    const re = get(elements, i) * cos - get(elements, i + 1) * sin;
    const im = get(elements, i) * sin + get(elements, i + 1) * cos;
    put(samples, i, lowLanes(re, im));
    put(samples, i + 1, highLanes(re, im));
  }
}
