/**
 * Between spin components about the orbital angular momentum L, and angles about the total one, J
 * (Farr et al. 2014, Phys. Rev. D 90, 024018). In LAL's source frame L is z, and the observer is at azimuth pi/2 - phiRef.
 */
import { SOLAR_MASS_SECONDS } from "../base/constants.js";

const { PI, atan2, cos, hypot, sin } = Math;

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

const isAligned = ({ a_1, a_2, tilt_1, tilt_2 }: SpinShape): boolean =>
  inPlane(a_1, tilt_1) === 0 && inPlane(a_2, tilt_2) === 0;

const wrap = (angle: number): number => angle - 2 * PI * Math.floor(angle / (2 * PI));

/** J's angle from L, and its azimuth from spin 1. L is taken to 1PN order without spin terms, as LAL takes it. */
function directionOfJ({ mass1, mass2, fRef }: Orbit, spins: SpinShape): { opening: number; azimuth: number } {
  const total = mass1 + mass2;
  const speed = fRef > 0 ? Math.cbrt(PI * total * SOLAR_MASS_SECONDS * fRef) : Number.NaN;
  const orbital = ((mass1 * mass2) / speed) * (1 + speed ** 2 * (1.5 + (mass1 * mass2) / (6 * total ** 2)));
  const [size1, size2] = [mass1 ** 2 * spins.a_1, mass2 ** 2 * spins.a_2];
  const x = inPlane(size1, spins.tilt_1) + inPlane(size2, spins.tilt_2) * cos(spins.phi_12);
  const y = inPlane(size2, spins.tilt_2) * sin(spins.phi_12);
  const z = orbital + size1 * cos(spins.tilt_1) + size2 * cos(spins.tilt_2);
  return { opening: atan2(hypot(x, y), z), azimuth: atan2(y, x) };
}

function turnAboutY([x, y, z]: readonly number[], angle: number): number[] {
  return [x * cos(angle) + z * sin(angle), y, z * cos(angle) - x * sin(angle)];
}

export function spinComponents(orbit: Orbit, angles: SpinAngles): SpinComponents {
  const { a_1, a_2, tilt_1, tilt_2, phi_12, phi_jl, theta_jn } = angles;
  let [inclination, azimuth1] = [theta_jn, 0];
  if (!isAligned(angles)) {
    const { opening, azimuth } = directionOfJ(orbit, angles);
    // The line of sight, first with J as z and L toward -x, then with L as z and J toward +x.
    const aboutJ = [-sin(theta_jn) * sin(phi_jl), -sin(theta_jn) * cos(phi_jl), cos(theta_jn)];
    const [x, y, z] = turnAboutY(aboutJ, opening);
    inclination = atan2(hypot(x, y), z);
    azimuth1 = PI / 2 - orbit.phiRef - azimuth - atan2(y, x);
  }
  // Adding 0 turns -0 into 0.
  return {
    spin1x: inPlane(a_1, tilt_1) * cos(azimuth1) + 0,
    spin1y: inPlane(a_1, tilt_1) * sin(azimuth1) + 0,
    spin1z: a_1 * cos(tilt_1) + 0,
    spin2x: inPlane(a_2, tilt_2) * cos(azimuth1 + phi_12) + 0,
    spin2y: inPlane(a_2, tilt_2) * sin(azimuth1 + phi_12) + 0,
    spin2z: a_2 * cos(tilt_2) + 0,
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
  if (isAligned(shape)) return { ...shape, phi_12: 0, phi_jl: 0, theta_jn: inclination };
  const { opening, azimuth } = directionOfJ(orbit, shape);
  const fromJ = PI / 2 - orbit.phiRef - azimuth - azimuth1;
  const aboutL = [sin(inclination) * cos(fromJ), sin(inclination) * sin(fromJ), cos(inclination)];
  const [x, y, z] = turnAboutY(aboutL, -opening);
  return { ...shape, phi_jl: wrap(atan2(-x, -y)), theta_jn: atan2(hypot(x, y), z) };
}
