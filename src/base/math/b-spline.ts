/** Interpolating splines of any degree, with the knots that FITPACK, and so SciPy's UnivariateSpline, chooses. */
import { intervalOf } from "./spline.js";

/** The first of the `degree` + 1 B-splines that are not zero at x. Their values go to `out`, by de Boor's recurrence. */
function bSplinesAt(knots: Float64Array, degree: number, x: number, out: Float64Array): number {
  const span = degree + intervalOf(knots.subarray(degree, knots.length - degree), x);
  out[0] = 1;
  for (let k = 1; k <= degree; k++) {
    let carried = 0;
    for (let r = 0; r < k; r++) {
      const left = knots[span + 1 - k + r];
      const right = knots[span + 1 + r];
      const share = out[r] / (right - left);
      out[r] = carried + (right - x) * share;
      carried = (x - left) * share;
    }
    out[k] = carried;
  }
  return span - degree;
}

/** Needs more points than the degree. */
export function splineThrough(x: Float64Array, y: Float64Array, degree: number): (at: number) => number {
  const count = x.length;
  const knots = new Float64Array(count + degree + 1).map((_, i) => {
    if (i <= degree || i >= count) return x[i <= degree ? 0 : count - 1];
    const place = i - (degree + 1) / 2;
    return (x[Math.floor(place)] + x[Math.ceil(place)]) / 2;
  });
  // The system is banded and totally positive, so elimination needs no pivots. Row i holds columns i - degree to i + degree.
  const width = 2 * degree + 1;
  const band = new Float64Array(count * width);
  const values = new Float64Array(degree + 1);
  const coefficients = y.slice();
  const at = (row: number, column: number): number => row * width + column - row + degree;
  for (let i = 0; i < count; i++) band.set(values, at(i, bSplinesAt(knots, degree, x[i], values)));
  for (let i = 0; i < count; i++) {
    const last = Math.min(count - 1, i + degree);
    for (let row = i + 1; row <= last; row++) {
      const factor = band[at(row, i)] / band[at(i, i)];
      for (let column = i; column <= last; column++) band[at(row, column)] -= factor * band[at(i, column)];
      coefficients[row] -= factor * coefficients[i];
    }
  }
  for (let i = count - 1; i >= 0; i--) {
    for (let column = i + 1; column <= Math.min(count - 1, i + degree); column++)
      coefficients[i] -= band[at(i, column)] * coefficients[column];
    coefficients[i] /= band[at(i, i)];
  }
  return (point) => {
    const first = bSplinesAt(knots, degree, point, values);
    let sum = 0;
    for (let k = 0; k <= degree; k++) sum += values[k] * coefficients[first + k];
    return sum;
  };
}
