/** How an interferometer on the rotating Earth sees a source, in the limit of long waves. */
import { SPEED_OF_LIGHT } from "../base/constants.js";
import { GwsurError, unknownName } from "../base/errors.js";
import { RESPONSE } from "../contract/layout/network.js";
import { TABLES } from "../generated/detectors.js";

/** In Earth-fixed axes: the vertex in metres, and the arms' directions. */
export interface DetectorGeometry {
  vertex: ArrayLike<number>;
  xArm: ArrayLike<number>;
  yArm: ArrayLike<number>;
}

/** Angles in radians, and GPS seconds. */
export interface SkyPosition {
  ra: number;
  dec: number;
  psi: number;
  geocentTime: number;
}

type Vector = ArrayLike<number>;

const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** From bilby's names to LAL's. Its ET1 to ET3 are not E1 to E3: the two programs number the arms in opposite senses. */
const USUAL_NAMES = new Map([
  ["GEO600", "G1"],
  ["A1", "I1"],
]);

/** The one name of a detector that has two. */
export const usualName = (name: string): string => USUAL_NAMES.get(name) ?? name;

const SITES = new Map(Object.entries(TABLES.detectors).map(([name, site]) => [usualName(name), site]));

export const DETECTOR_NAMES: readonly string[] = [...SITES.keys(), ...USUAL_NAMES.keys()];

export function geometryOf(detector: string | DetectorGeometry): DetectorGeometry {
  if (typeof detector === "string") {
    const site = SITES.get(usualName(detector));
    if (site) return site;
    throw unknownName("detector", detector, DETECTOR_NAMES);
  }
  const [vertex, xArm, yArm] = (["vertex", "xArm", "yArm"] as const).map((name) => {
    const vector = Array.from(detector?.[name] ?? []);
    const length = name === "vertex" ? 1 : Math.hypot(...vector);
    if (vector.length === 3 && vector.every(Number.isFinite) && length > 0)
      return vector.map((value) => value / length);
    throw new GwsurError(
      "invalid-data",
      `A detector's ${name} must be three finite numbers${name === "vertex" ? "" : ", not all 0"}.`,
    );
  });
  return { vertex, xArm, yArm };
}

const DAY = 86400;
const CENTURY = 36525 * DAY;
/** The GPS time of J2000, less its leap seconds. */
const EPOCH = 630763200;
const RADIANS_PER_SECOND = (2 * Math.PI) / DAY;

/** UT1, taken as UTC, in seconds since J2000. */
function secondsSinceEpoch(gps: number): number {
  let leaps = TABLES.leapSeconds.length;
  while (leaps > 0 && !(TABLES.leapSeconds[leaps - 1] <= gps)) leaps--;
  return gps - leaps - EPOCH;
}

/** Greenwich mean sidereal time as an angle. */
function siderealAngle(seconds: number): number {
  const t = seconds / CENTURY;
  const ofDay = seconds - DAY * Math.trunc(seconds / DAY);
  return RADIANS_PER_SECOND * (67310.54841 + ofDay + t * (8640184.812866 + t * (0.093104 - 6.2e-6 * t)));
}

function siderealRate(seconds: number): number {
  const t = seconds / CENTURY;
  return RADIANS_PER_SECOND * (1 + (8640184.812866 + t * (0.186208 - 18.6e-6 * t)) / CENTURY);
}

/** The detector's tensor, contracted with two directions. */
function tensor({ xArm, yArm }: DetectorGeometry, a: Vector, b: Vector): number {
  return (dot(xArm, a) * dot(xArm, b) - dot(yArm, a) * dot(yArm, b)) / 2;
}

function delay({ vertex }: DetectorGeometry, direction: Vector): number {
  return -dot(vertex, direction) / SPEED_OF_LIGHT;
}

/**
 * Writes each detector's RESPONSE, with `time` the delay from the geocentre. With `derivatives`, each is followed by its
 * derivatives by ra, dec, psi and geocentTime.
 */
export function fillResponses(
  detectors: readonly DetectorGeometry[],
  { ra, dec, psi, geocentTime }: SkyPosition,
  derivatives: boolean,
  out: Float64Array,
): void {
  const seconds = secondsSinceEpoch(geocentTime);
  const longitude = ra - siderealAngle(seconds);
  const cosLon = Math.cos(longitude);
  const sinLon = Math.sin(longitude);
  const cosDec = Math.cos(dec);
  const sinDec = Math.sin(dec);
  const toward = [cosDec * cosLon, cosDec * sinLon, sinDec];
  const south = [sinDec * cosLon, sinDec * sinLon, -cosDec];
  const east = [-sinLon, cosLon, 0];
  let end = 0;
  for (const detector of detectors) {
    const plus = tensor(detector, east, east) - tensor(detector, south, south);
    const cross = 2 * tensor(detector, south, east);
    end = putResponse(out, end, plus, cross, delay(detector, toward));
    if (!derivatives) continue;
    const inward = [-cosLon, -sinLon, 0];
    const rate = siderealRate(seconds);
    const byRa = [
      2 * tensor(detector, east, inward) - sinDec * cross,
      2 * (sinDec * tensor(detector, east, east) + tensor(detector, south, inward)),
      cosDec * delay(detector, east),
    ];
    const byDec = [-2 * tensor(detector, south, toward), 2 * tensor(detector, toward, east), -delay(detector, south)];
    const byTime = [-rate * byRa[0], -rate * byRa[1], 1 - rate * byRa[2]];
    for (const by of [byRa, byDec, [2 * cross, -2 * plus, 0], byTime]) end = putResponse(out, end, by[0], by[1], by[2]);
  }
  // Those are F+ and Fx at psi = 0, which turn by twice the polarization angle.
  const cos2Psi = Math.cos(2 * psi);
  const sin2Psi = Math.sin(2 * psi);
  for (let at = 0; at < end; at += RESPONSE.size) {
    const plus = out[at + RESPONSE.plus];
    const cross = out[at + RESPONSE.cross];
    out[at + RESPONSE.plus] = plus * cos2Psi + cross * sin2Psi;
    out[at + RESPONSE.cross] = cross * cos2Psi - plus * sin2Psi;
  }
}

/** Returns where the next one goes. */
function putResponse(out: Float64Array, at: number, plus: number, cross: number, time: number): number {
  out[at + RESPONSE.plus] = plus;
  out[at + RESPONSE.cross] = cross;
  out[at + RESPONSE.time] = time;
  return at + RESPONSE.size;
}

/** The antenna factors F+ and Fx, and the signal's delay from the geocentre in seconds. */
export function detectorResponse(
  detector: string | DetectorGeometry,
  sky: SkyPosition,
): { plus: number; cross: number; delay: number } {
  const response = new Float64Array(RESPONSE.size);
  fillResponses([geometryOf(detector)], sky, false, response);
  return { plus: response[RESPONSE.plus], cross: response[RESPONSE.cross], delay: response[RESPONSE.time] };
}
