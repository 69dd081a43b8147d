import { checkKeys, refuse, show } from "../../base/errors.js";
import type { SimulatedBinary } from "../../contract/model.js";
import { SPIN_NAMES } from "../../contract/parameters/names.js";

export interface SimulationFileOptions {
  /** The binary, or those of its numbers that the files lack or have wrong. */
  binary?: Partial<SimulatedBinary>;
  /** For psi4: one extraction radius, by default the largest, or "extrapolate" to take them all to infinity. */
  radius?: number | "extrapolate";
  /** For psi4: a mode is integrated with no angular frequency under m times this, in 1/M. By default it is under the first orbit's. */
  cutoff?: number;
  /** The time up to which the signal is junk, in M. It is the file's own time, less the radius for psi4. */
  junk?: number;
}

export function checkFileOptions(options: SimulationFileOptions): void {
  checkKeys("option", options, ["binary", "radius", "cutoff", "junk"]);
  const { binary = {}, radius, cutoff, junk } = options;
  checkKeys("field of binary", binary, ["q", ...SPIN_NAMES, "fRef", "eccentricity"]);
  const numbers = { ...binary, cutoff, junk, radius: radius === "extrapolate" ? undefined : radius };
  for (const [name, value] of Object.entries(numbers)) {
    if (value === undefined) continue;
    if (!Number.isFinite(value)) refuse(`${name} must be a finite number, not ${show(value)}.`);
    if (/^(q|fRef|cutoff|radius)$/.test(name) && !(value > 0)) refuse(`${name} must be above 0, not ${value}.`);
  }
}
