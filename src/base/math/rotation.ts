/** Rotations of vectors, and of the modes of one degree. */
import { range } from "../arrays.js";
import { smallD } from "./wigner.js";

export type Vector = readonly number[];
/** The rotation Rz(alpha) Ry(beta) Rz(gamma). */
export type EulerAngles = readonly [alpha: number, beta: number, gamma: number];

export const cross = (a: Vector, b: Vector): Vector =>
  [0, 1, 2].map((i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);
export const unit = (a: Vector): Vector => a.map((value) => value / Math.hypot(...a));

export function anglesOfQuaternion(w: number, x: number, y: number, z: number): EulerAngles {
  const sum = Math.atan2(z, w);
  const difference = Math.atan2(-x, y);
  return [sum + difference, 2 * Math.atan2(Math.hypot(x, y), Math.hypot(w, z)), sum - difference];
}

/** The rotation that takes these two perpendicular unit vectors to the x and the z axis. */
export function anglesToAxes(x: Vector, z: Vector): EulerAngles {
  const azimuth = Math.atan2(z[1], z[0]);
  const tilt = Math.atan2(Math.hypot(z[0], z[1]), z[2]);
  const cos = Math.cos(azimuth);
  const sin = Math.sin(azimuth);
  const along = cos * x[0] + sin * x[1];
  const across = cos * x[1] - sin * x[0];
  return [-Math.atan2(across, Math.cos(tilt) * along - Math.sin(tilt) * x[2]), -tilt, -azimuth];
}

/** Multiplies each (re, im) of m = -l to l by exp(-i m angle). */
function turnAboutZ(values: Float64Array, l: number, angle: number): void {
  const stepRe = Math.cos(angle);
  const stepIm = -Math.sin(angle);
  let re = Math.cos(l * angle);
  let im = Math.sin(l * angle);
  for (let at = 0; at < values.length; at += 2) {
    const a = values[at];
    const b = values[at + 1];
    const before = re;
    values[at] = a * re - b * im;
    values[at + 1] = a * im + b * re;
    re = before * stepRe - im * stepIm;
    im = before * stepIm + im * stepRe;
  }
}

/**
 * Rotates a field that is given by its modes of m = -l to l, as (re, im) pairs: h_m becomes the sum of D_mn h_n. A turn
 * about y is one about z between two quarter turns, whose matrix is fixed, so no Wigner matrix is made for each rotation.
 */
export function rotator(l: number): (values: Float64Array, angles: EulerAngles) => void {
  const size = 2 * l + 1;
  const quarter = Float64Array.from(range(size * size), (i) =>
    smallD(l, Math.floor(i / size) - l, (i % size) - l)(Math.SQRT1_2, Math.SQRT1_2),
  );
  const between = new Float64Array(2 * size);
  const multiply = (from: Float64Array, to: Float64Array, rowStep: number, columnStep: number): void => {
    for (let m = 0; m < size; m++) {
      let re = 0;
      let im = 0;
      for (let n = 0, at = m * rowStep; n < size; n++, at += columnStep) {
        re += quarter[at] * from[2 * n];
        im += quarter[at] * from[2 * n + 1];
      }
      to[2 * m] = re;
      to[2 * m + 1] = im;
    }
  };
  return (values, [alpha, beta, gamma]) => {
    turnAboutZ(values, l, gamma - Math.PI / 2);
    multiply(values, between, 1, size);
    turnAboutZ(between, l, beta);
    multiply(between, values, size, 1);
    turnAboutZ(values, l, alpha + Math.PI / 2);
  };
}
