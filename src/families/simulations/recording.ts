/** What a reader makes of a simulation's files, before it is put into gwsur's conventions. */
import { GwsurError } from "../../base/errors.js";
import type { Vector } from "../../base/math/rotation.js";
import type { Citations } from "../../contract/model.js";
import type { Mode } from "../../contract/parameters/modes.js";

export interface ModeSeries {
  /** With the sign of m. */
  readonly mode: Mode;
  /** r h_lm / M, as (re, im) pairs. */
  readonly values: Float64Array;
}

/** The binary at the reference time, in the simulation's own axes. */
export interface Orbit {
  readonly q: number;
  readonly spins: readonly [Vector, Vector];
  /** From body 2 to body 1, and along the orbital angular momentum. */
  readonly separation: Vector;
  readonly normal: Vector;
  /** Twice the orbit's, in cycles per M. */
  readonly frequency?: number;
  readonly eccentricity?: number;
}

export interface Recording {
  readonly name: string;
  readonly description: string;
  /** In M. */
  readonly times: Float64Array;
  /** In the simulation's own inertial frame, and with its own sign. */
  readonly modes: ModeSeries[];
  /** What makes h22 positive while body 1 is on the x axis, as it is in LAL. */
  readonly sign: 1 | -1;
  /** Given if files of its format have either sign: what can show which, in a file that has an orbit. */
  readonly signShownBy?: "modes" | "modes or orbit";
  /** The time up to which it is junk. */
  readonly junkUntil: number;
  /** Whether the format promises the peak at t = 0. */
  readonly isPeakAtZero?: boolean;
  /** Or what the files lack. */
  readonly orbit: Orbit | string;
  /** Of each file that was read. */
  readonly hashes: string[];
  readonly citations: Citations;
  readonly notes: string[];
}

/** No simulation may unpack to more numbers than fill this many bytes. */
export const MOST_BYTES = 2 ** 30;
export const LEAST_SAMPLES = 16;

export function badSimulation(name: string, problem: string): GwsurError {
  return new GwsurError("input-file", `Cannot read ${name} as a simulation: ${problem}.`);
}

export function checkSize(name: string, samples: number, modes: number): void {
  if (16 * samples * modes <= MOST_BYTES) return;
  throw new GwsurError(
    "limit",
    `${name} would unpack to ${modes} modes of ${samples} samples, and the limit is ${MOST_BYTES} bytes.`,
  );
}

export function findMode(modes: readonly ModeSeries[], l: number, m: number): ModeSeries | undefined {
  return modes.find(({ mode }) => mode[0] === l && mode[1] === m);
}
