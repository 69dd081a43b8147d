/** Gaussian quadrature for any positive weight. */

export interface Rule {
  readonly points: readonly number[];
  readonly weights: readonly number[];
}

const HALF_POINTS = [0.1834346424956498, 0.525532409916329, 0.7966664774136267, 0.9602898564975363];
const HALF_WEIGHTS = [0.362683783378362, 0.3137066458778873, 0.2223810344533745, 0.1012285362903763];

/** Gauss and Legendre's eight points on [0, 1]. */
export const GAUSS_LEGENDRE: Rule = {
  points: HALF_POINTS.flatMap((x) => [(1 - x) / 2, (1 + x) / 2]),
  weights: HALF_WEIGHTS.flatMap((weight) => [weight / 2, weight / 2]),
};

/** The recurrence p_(k+1) = (x - a_k) p_k - b_k p_(k-1) of the rule's orthogonal polynomials, by Stieltjes's procedure. */
function recurrenceOf({ points, weights }: Rule, count: number): { a: number[]; b: number[] } {
  const [a, b]: number[][] = [[], []];
  let before = points.map(() => 0);
  let now = points.map(() => 1);
  let norm = 1;
  for (let k = 0; k < count; k++) {
    const squares = now.map((value, i) => weights[i] * value * value);
    const next = squares.reduce((sum, value) => sum + value, 0);
    // A weight that sits on fewer points than were asked for has no more polynomials.
    if (k > 0 && !(next > 1e-20 * norm)) break;
    a.push(squares.reduce((sum, value, i) => sum + value * points[i], 0) / next);
    b.push(next / norm);
    [before, now, norm] = [now, now.map((value, i) => (points[i] - a[k]) * value - b[k] * before[i]), next];
  }
  return { a, b };
}

/** The `count` points that integrate polynomials up to degree 2 count - 1 as a longer rule on [0, 1] does. */
export function condense(rule: Rule, count: number): Rule {
  const { a, b } = recurrenceOf(rule, count);
  /** Sturm's count of the last polynomial's roots under x. */
  function rootsUnder(x: number): number {
    let found = 0;
    for (let k = 0, ratio = 1; k < a.length; k++) {
      ratio = a[k] - x - (k > 0 ? b[k] / ratio : 0) || Number.MIN_VALUE;
      if (ratio < 0) found++;
    }
    return found;
  }
  const points = a.map((_, index) => {
    let low = 0;
    let high = 1;
    for (let step = 0; step < 50; step++) {
      if (rootsUnder((low + high) / 2) > index) high = (low + high) / 2;
      else low = (low + high) / 2;
    }
    return low;
  });
  // Christoffel's numbers.
  const weights = points.map((x) => {
    let before = 0;
    let now = 1;
    let norm = 1;
    let sum = 0;
    for (let k = 0; k < a.length; k++) {
      norm *= b[k];
      sum += (now * now) / norm;
      [before, now] = [now, (x - a[k]) * now - b[k] * before];
    }
    return 1 / sum;
  });
  return { points, weights };
}
