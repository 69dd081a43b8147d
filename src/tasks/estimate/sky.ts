/** The sky about the line between two detectors, where their delay fixes the zenith angle alone. */

import { cross, unit, type Vector } from "../../base/math/rotation.js";
import { RESPONSE } from "../../contract/layout/network.js";
import { detectorResponse, fillResponses, geometryOf } from "../../detectors/detectors.js";

const { PI, asin, atan2, cos, hypot, sin, sqrt } = Math;

const minus = (a: Vector, b: Vector): Vector => a.map((x, i) => x - b[i]);

/** In equatorial axes, and light-seconds. */
function siteOf(detector: string, geocentTime: number): Vector {
  const along = (ra: number, dec: number): number =>
    -detectorResponse(detector, { ra, dec, psi: 0, geocentTime }).delay;
  return [along(0, 0), along(PI / 2, 0), along(0, PI / 2)];
}

export function overhead(detector: string, time: number): { ra: number; dec: number } {
  const [x, y, z] = unit(siteOf(detector, time));
  return { ra: atan2(y, x), dec: asin(z) };
}

/** The baseline is the last axis. The second is normal to the plane of three sites, or as near to "up" at two as can be. */
function axesOf(sites: Vector[]): Vector[] {
  const [first, ...rest] = sites;
  const apart = rest.map((site) => minus(site, first)).filter((line) => hypot(...line) > 1e-4);
  const pole = unit(apart[0] ?? first);
  const normal = apart[1] ? cross(pole, apart[1]) : [0, 0, 0];
  const otherwise = apart[0] ? first : [0, 0, 1];
  const up = hypot(...normal) > 1e-4 ? normal : otherwise;
  const level = unit(cross(up, pole));
  return [level, cross(pole, level), pole];
}

export class Sky {
  readonly #axes: Vector[];
  readonly #loudest;
  readonly #time: number;

  /** The loudest detector comes first. */
  constructor(detectors: readonly string[], time: number) {
    this.#axes = axesOf(detectors.map((name) => siteOf(name, time)));
    this.#loudest = [geometryOf(detectors[0])];
    this.#time = time;
  }

  /** Uniform shares give an isotropic sky. An azimuth of 1 - a is the mirror image of a in the detectors' plane. */
  place(zenith: Float64Array, azimuth: Float64Array): { ra: Float64Array; dec: Float64Array } {
    const ra = new Float64Array(zenith.length);
    const dec = new Float64Array(zenith.length);
    const [a, b, c] = this.#axes;
    for (let row = 0; row < ra.length; row++) {
      const z = 2 * zenith[row] - 1;
      const across = sqrt(1 - z * z);
      const x = across * cos(2 * PI * azimuth[row]);
      const y = across * sin(2 * PI * azimuth[row]);
      ra[row] = PI + atan2(-(x * a[1] + y * b[1] + z * c[1]), -(x * a[0] + y * b[0] + z * c[0]));
      dec[row] = asin(Math.max(-1, Math.min(1, x * a[2] + y * b[2] + z * c[2])));
    }
    return { ra, dec };
  }

  /** At the loudest detector: the delay from the geocentre, and the psi at which it sees the plus polarization alone. */
  seen(ra: Float64Array, dec: Float64Array): { delay: Float64Array; plusAngle: Float64Array } {
    const delay = new Float64Array(ra.length);
    const plusAngle = new Float64Array(ra.length);
    const response = new Float64Array(RESPONSE.size);
    for (let row = 0; row < ra.length; row++) {
      fillResponses(this.#loudest, { ra: ra[row], dec: dec[row], psi: 0, geocentTime: this.#time }, false, response);
      delay[row] = response[RESPONSE.time];
      plusAngle[row] = atan2(response[RESPONSE.cross], response[RESPONSE.plus]) / 2;
    }
    return { delay, plusAngle };
  }
}
