/** Turns a simulation's modes into LAL's source frame: z along the orbit's angular momentum, and x from body 2 to body 1. */
import { GwsurError } from "../../base/errors.js";
import { polarOf } from "../../base/math/curves.js";
import { anglesToAxes, cross, unit } from "../../base/math/rotation.js";
import { dot, sumOf } from "../../base/math/vectors.js";
import type { SimulatedBinary } from "../../contract/model.js";
import { SPIN_NAMES } from "../../contract/parameters/names.js";
import { badSimulation, findMode, type ModeSeries, type Orbit } from "./recording.js";
import { rotateModes } from "./rotate.js";

/** Noise would give a mean cosine near 0. */
const CLEAR = 0.7;

type Given = Partial<SimulatedBinary>;
/** The frequency is left to the waveform where nothing gives it. */
export type Placed = Omit<SimulatedBinary, "fRef"> & Pick<Given, "fRef">;

export function turnByOrbit(name: string, modes: ModeSeries[], orbit: Orbit, given: Given): Placed {
  const z = unit(orbit.normal);
  const y = unit(cross(z, orbit.separation));
  if (!y.every(Number.isFinite)) throw badSimulation(name, "its separation and its orbital axis do not make a frame");
  const axes = [cross(y, z), y, z];
  const angles = anglesToAxes(axes[0], z);
  rotateModes(modes, () => angles);
  const spins = SPIN_NAMES.map((spin, i) => [spin, dot(orbit.spins[Math.floor(i / 3)], axes[i % 3])]);
  const { q, frequency, eccentricity } = orbit;
  return {
    q,
    ...Object.fromEntries(spins),
    fRef: frequency,
    ...(eccentricity !== undefined && { eccentricity }),
    ...given,
  };
}

/**
 * Codes give psi4 either sign, which a (2,2) mode alone cannot tell from a quarter turn. With LAL's sign, h44 / h22^2 and
 * h33^2 / h22^3 are negative in the inspiral. Undefined if neither mode is there and clear.
 */
export function signFromModes(modes: readonly ModeSeries[]): 1 | -1 | undefined {
  const { phase: phase22 } = polarOf(findMode(modes, 2, 2)?.values as Float64Array);
  for (const [l, power] of [
    [4, 1],
    [3, 2],
  ]) {
    const mode = findMode(modes, l, l);
    const cosines =
      mode && polarOf(mode.values).phase.map((phase, j) => Math.cos(power * (phase - (l / 2) * phase22[j])));
    const inspiral = cosines?.subarray(0, cosines.length >> 1) ?? [0];
    const mean = sumOf(inspiral) / inspiral.length;
    if (Math.abs(mean) > CLEAR) return mean < 0 ? 1 : -1;
  }
  return undefined;
}

/** Of a mode in the source frame, whose reference time is its first. With LAL's sign h22 is then positive. */
export function signFromOrbit(mode22: ModeSeries): 1 | -1 | undefined {
  const [re, im] = mode22.values;
  if (!(Math.abs(re) > CLEAR * Math.hypot(re, im))) return undefined;
  return re > 0 ? 1 : -1;
}

/**
 * Where nothing says where the bodies were, the orbital phase is taken from the (2,2) mode at sample `reference`. That
 * leaves a half turn open. The (3,3) mode settles it, since it is -i times mass1 - mass2 while body 1 is on the x axis.
 */
export function turnByWaveform(
  name: string,
  modes: ModeSeries[],
  lack: string,
  given: Given,
  reference: number,
): Placed {
  const { q } = given;
  if (q === undefined) {
    throw new GwsurError(
      "input-file",
      `The binary of ${name} is unknown, since ${lack}. Supply q (mass1 / mass2), spin1z and spin2z, and any in-plane spins: ` +
        "as the option binary: { q, spin1z, spin2z }, or with --binary q=1.2,spin1z=0.3,spin2z=0.",
    );
  }
  const phaseOf = (l: number): Float64Array | undefined => {
    const mode = findMode(modes, l, l);
    return mode && polarOf(mode.values).phase;
  };
  const whole = phaseOf(2) as Float64Array;
  // An orbit that turns clockwise has its angular momentum along -z.
  if (whole[whole.length >> 1] > whole[0]) rotateModes(modes, () => [0, Math.PI, 0]);
  const phase22 = phaseOf(2) as Float64Array;
  const phase33 = phaseOf(3);
  const inspiral = phase33?.subarray(0, phase33.length >> 1) ?? new Float64Array(0);
  const odd = inspiral.reduce((sum, phase, j) => sum + Math.sin(phase - 1.5 * phase22[j]), 0);
  const turn = phase22[reference] / 2 + (odd * (q - 1) > 0 ? Math.PI : 0);
  rotateModes(modes, () => [turn, 0, 0]);
  return { ...Object.fromEntries(SPIN_NAMES.map((spin) => [spin, 0])), ...given } as Placed;
}
