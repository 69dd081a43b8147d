/**
 * Between spin components about the orbital angular momentum L, and angles about the total one, J
 * (Farr et al. 2014, Phys. Rev. D 90, 024018). In LAL's source frame L is z, and the observer is at azimuth pi/2 - phiRef.
 */
import { SOLAR_MASS_SECONDS } from "../../base/constants.js";

const { PI, atan2, cos, hypot, sin, sqrt } = Math;

export interface Orbit {
  mass1: number;
  mass2: number;
  phiRef: number;
  fRef: number;
}

interface SpinShape {
  a_1: number;
  a_2: number;
  tilt_1: number;
  tilt_2: number;
  phi_12: number;
}

export interface SpinAngles extends SpinShape {
  phi_jl: number;
  theta_jn: number;
}

export type SpinComponents = Record<`spin${1 | 2}${"x" | "y" | "z"}` | "inclination", number>;

/** sin(Math.PI) is not 0, and aligned-spin models refuse any in-plane spin. */
const inPlane = (size: number, tilt: number): number => (tilt === PI ? 0 : size * sin(tilt));

/** Each spin's parts across L and along it, and the angle between the two about L. */
interface SpinParts {
  across1: number;
  along1: number;
  across2: number;
  along2: number;
  cos12: number;
  sin12: number;
}

const partsOf = ({ a_1, a_2, tilt_1, tilt_2, phi_12 }: SpinShape): SpinParts => ({
  across1: inPlane(a_1, tilt_1),
  along1: a_1 * cos(tilt_1),
  across2: inPlane(a_2, tilt_2),
  along2: a_2 * cos(tilt_2),
  cos12: cos(phi_12),
  sin12: sin(phi_12),
});

const isAligned = ({ across1, across2 }: SpinParts): boolean => across1 === 0 && across2 === 0;

const wrap = (angle: number): number => angle - 2 * PI * Math.floor(angle / (2 * PI));

/** J's angle from L, and its azimuth from spin 1. L is taken to 1PN order without spin terms, as LAL takes it. */
function directionOfJ({ mass1, mass2, fRef }: Orbit, spins: SpinParts): { opening: number; azimuth: number } {
  const total = mass1 + mass2;
  const speed = fRef > 0 ? Math.cbrt(PI * total * SOLAR_MASS_SECONDS * fRef) : Number.NaN;
  const orbital = ((mass1 * mass2) / speed) * (1 + speed * speed * (1.5 + (mass1 * mass2) / (6 * total * total)));
  const x = mass1 * mass1 * spins.across1 + mass2 * mass2 * spins.across2 * spins.cos12;
  const y = mass2 * mass2 * spins.across2 * spins.sin12;
  const z = orbital + mass1 * mass1 * spins.along1 + mass2 * mass2 * spins.along2;
  return { opening: atan2(sqrt(x * x + y * y), z), azimuth: atan2(y, x) };
}

function turnAboutY(x: number, y: number, z: number, angle: number): { x: number; y: number; z: number } {
  const cosine = cos(angle);
  const sine = sin(angle);
  return { x: x * cosine + z * sine, y, z: z * cosine - x * sine };
}

/** Samplers call this for every point, so it takes each sine once and makes no arrays. */
export function spinComponents(orbit: Orbit, angles: SpinAngles): SpinComponents {
  const { phi_jl, theta_jn } = angles;
  const parts = partsOf(angles);
  const { across1, along1, across2, along2, cos12, sin12 } = parts;
  let inclination = theta_jn;
  let azimuth1 = 0;
  if (!isAligned(parts)) {
    const { opening, azimuth } = directionOfJ(orbit, parts);
    // The line of sight, first with J as z and L toward -x, then with L as z and J toward +x.
    const sine = sin(theta_jn);
    const { x, y, z } = turnAboutY(-sine * sin(phi_jl), -sine * cos(phi_jl), cos(theta_jn), opening);
    inclination = atan2(sqrt(x * x + y * y), z);
    azimuth1 = PI / 2 - orbit.phiRef - azimuth - atan2(y, x);
  }
  const cos1 = cos(azimuth1);
  const sin1 = sin(azimuth1);
  // Adding 0 turns -0 into 0.
  return {
    spin1x: across1 * cos1 + 0,
    spin1y: across1 * sin1 + 0,
    spin1z: along1 + 0,
    spin2x: across2 * (cos1 * cos12 - sin1 * sin12) + 0,
    spin2y: across2 * (sin1 * cos12 + cos1 * sin12) + 0,
    spin2z: along2 + 0,
    inclination,
  };
}

export function spinAngles(orbit: Orbit, components: SpinComponents): SpinAngles {
  const { spin1x, spin1y, spin1z, spin2x, spin2y, spin2z, inclination } = components;
  const azimuth1 = atan2(spin1y, spin1x);
  const shape = {
    a_1: hypot(spin1x, spin1y, spin1z),
    a_2: hypot(spin2x, spin2y, spin2z),
    tilt_1: atan2(hypot(spin1x, spin1y), spin1z + 0),
    tilt_2: atan2(hypot(spin2x, spin2y), spin2z + 0),
    phi_12: wrap(atan2(spin2y, spin2x) - azimuth1),
  };
  const parts = partsOf(shape);
  if (isAligned(parts)) return { ...shape, phi_12: 0, phi_jl: 0, theta_jn: inclination };
  const { opening, azimuth } = directionOfJ(orbit, parts);
  const fromJ = PI / 2 - orbit.phiRef - azimuth - azimuth1;
  const sine = sin(inclination);
  const { x, y, z } = turnAboutY(sine * cos(fromJ), sine * sin(fromJ), cos(inclination), -opening);
  return { ...shape, phi_jl: wrap(atan2(-x, -y)), theta_jn: atan2(hypot(x, y), z) };
}
