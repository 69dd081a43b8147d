/** From the unit cube to binaries, in coordinates along which the posterior is simple. */
import { detectorResponse, fromBilby, type Model } from "gwsur";

const { PI, acos, asin, atan2, cos, hypot, sin, sqrt } = Math;

export const F_REF = 25;
/** Where the detectors measure a heavy binary best. */
const F_BEST = 100;
const MAX_SPIN = 0.8;
const TIME_WINDOW = 0.2;

export interface PriorOptions {
  precessing: boolean;
  chirpMass: readonly number[];
  minMassRatio: number;
  /** GPS seconds, within 0.1 s of the peak's arrival at the first detector. */
  time: number;
  detectors: string[];
  /** IMRPhenomD, which predicts a binary's time and phase at F_BEST. */
  guide: Model;
}

export type Point = Record<
  | `${"a" | "tilt"}_${1 | 2}`
  | `phi_${"12" | "jl"}`
  | "chirp_mass"
  | "mass_ratio"
  | "theta_jn"
  | "phase"
  | "luminosity_distance"
  | "reference_frequency"
  | "ra"
  | "dec"
  | "psi"
  | "geocent_time",
  number
>;

const SHARED = ["chirpMass", "massRatio", "spin1", "spin2", "thetaJn", "psi", "zenith", "azimuth", "arrival"] as const;
const PRECESSING = ["tilt1", "tilt2", "phi12", "phiJl", "signalPhase", "halfTurn"] as const;
const PERIODIC = ["psi", "azimuth", "arrival", "phi12", "phiJl", "signalPhase", "halfTurn"];
type Unit = Record<(typeof SHARED)[number] | (typeof PRECESSING)[number], number>;

/** The sky about the line between the first two detectors: the delay between them fixes the zenith angle alone. */
function baselineSky({ detectors, time }: PriorOptions): (unit: Unit) => { ra: number; dec: number } {
  const lag = (ra: number, dec: number): number => {
    const [first, second] = detectors.map((name) => detectorResponse(name, { ra, dec, psi: 0, geocentTime: time }));
    return first.delay - (second?.delay ?? 0);
  };
  const [x, y, z] = [lag(0, 0), lag(PI / 2, 0), lag(0, PI / 2)];
  const [tilt, turn] = [atan2(hypot(x, y), z), atan2(y, x)];
  return ({ zenith, azimuth }) => {
    const along = 2 * zenith - 1;
    const [u, v] = [cos, sin].map((part) => sqrt(1 - along ** 2) * part(2 * PI * azimuth));
    const ra = turn + atan2(v, u * cos(tilt) + along * sin(tilt));
    return { ra: (ra + 2 * PI) % (2 * PI), dec: asin(along * cos(tilt) - u * sin(tilt)) };
  };
}

function spinsOf(unit: Unit, precessing: boolean) {
  const spin = (size: number, tilt: number): number[] =>
    precessing ? [MAX_SPIN * size, acos(2 * tilt - 1)] : [MAX_SPIN * Math.abs(2 * size - 1), size < 0.5 ? PI : 0];
  const [[a_1, tilt_1], [a_2, tilt_2]] = [spin(unit.spin1, unit.tilt1), spin(unit.spin2, unit.tilt2)];
  return { a_1, a_2, tilt_1, tilt_2, phi_12: 2 * PI * unit.phi12, phi_jl: 2 * PI * unit.phiJl };
}

const fraction = (value: number): number => value - Math.floor(value);

/**
 * The data fix a signal's time and phase at F_BEST in the first detector, not its peak's time at the geocentre or its
 * orbit's phase at F_REF. So the former are sampled, and this subtracts an estimate of the differences. Shifts that
 * wrap round keep the prior uniform, however rough the estimate is.
 */
async function shiftToSource(points: Point[], { guide, detectors, time, precessing }: PriorOptions): Promise<void> {
  const { mass1, mass2, spin1z, spin2z, inclination } = fromBilby(points);
  const frequencies = [F_REF - 0.5, F_REF + 0.5, F_BEST - 0.5, F_BEST + 0.5];
  const { phase } = await guide.amplitudePhase({ mass1, mass2, spin1z, spin2z, fRef: F_REF }, { frequencies });
  points.forEach((point, row) => {
    const [belowRef, aboveRef, belowBest, aboveBest] = phase.subarray(4 * row, 4 * row + 4);
    const { ra, dec, psi } = point;
    const { plus, cross, delay } = detectorResponse(detectors[0], { ra, dec, psi, geocentTime: time });
    const unwrapped = point.geocent_time - time - (aboveBest - belowBest) / (2 * PI);
    const peak = TIME_WINDOW * (fraction(unwrapped / TIME_WINDOW + 0.5) - 0.5);
    point.geocent_time = time + peak - delay;
    if (!precessing) return;
    const evolution = (belowRef + aboveRef - belowBest - aboveBest) / 2 - F_REF * (aboveRef - belowRef);
    const facing = cos(inclination[row]);
    const response = atan2(-cross * facing, (plus * (1 + facing ** 2)) / 2);
    point.phase = 2 * PI * fraction((point.phase - (evolution + response) / 2 + PI * F_BEST * peak) / (2 * PI));
  });
}

export function createPrior(options: PriorOptions): { periodic: boolean[]; at(cube: number[][]): Promise<Point[]> } {
  const { precessing, chirpMass, minMassRatio, time } = options;
  const names = [...SHARED, ...PRECESSING];
  const skyOf = baselineSky(options);

  function pointAt(coordinates: number[]): Point {
    const unit = Object.fromEntries(names.map((name, i) => [name, coordinates[i] ?? 0])) as Unit;
    const sky = { ...skyOf(unit), psi: PI * unit.psi };
    return {
      chirp_mass: chirpMass[0] + (chirpMass[1] - chirpMass[0]) * unit.chirpMass,
      mass_ratio: minMassRatio + (1 - minMassRatio) * unit.massRatio,
      ...spinsOf(unit, precessing),
      theta_jn: acos(2 * unit.thetaJn - 1),
      phase: PI * (unit.signalPhase + Math.floor(2 * unit.halfTurn)),
      luminosity_distance: 1000,
      reference_frequency: F_REF,
      ...sky,
      geocent_time: time + TIME_WINDOW * (unit.arrival - 0.5),
    };
  }

  return {
    periodic: (precessing ? names : SHARED).map((name) => PERIODIC.includes(name)),
    async at(cube) {
      const points = cube.map(pointAt);
      await shiftToSource(points, options);
      return points;
    },
  };
}
