import { SOLAR_MASS_SECONDS } from "../base/constants.js";

/**
 * Seconds from the (2,2) frequency `fLow` to the peak, on the long side: the Newtonian chirp time, with a margin for
 * what aligned spins add to the inspiral and to the plunge.
 */
export function generousChirpTime(mass1: number, mass2: number, fLow: number): number {
  const total = (mass1 + mass2) * SOLAR_MASS_SECONDS;
  const eta = (mass1 * mass2) / (mass1 + mass2) ** 2;
  return total * ((1.2 * 5) / (256 * eta * (Math.PI * total * fLow) ** (8 / 3)) + 100 / eta);
}
