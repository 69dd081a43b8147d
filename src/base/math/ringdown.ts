/** A rough ringdown, good to a few percent: enough to choose a sample rate, and to tell when a signal has faded. */

export interface Progenitor {
  /** The heavier mass over the lighter. */
  readonly q: number;
  readonly spin1x: number;
  readonly spin1y: number;
  readonly spin1z: number;
  readonly spin2x: number;
  readonly spin2y: number;
  readonly spin2z: number;
}

/** The final spin, by the fit of Barausse and Rezzolla 2009 (arXiv:0904.2577). It is negative if it opposes the orbit. */
function finalSpin({ q, spin1x, spin1y, spin1z, spin2x, spin2y, spin2z }: Progenitor): number {
  const weight1 = (q / (1 + q)) ** 2;
  const weight2 = 1 / (1 + q) ** 2;
  const eta = q / (1 + q) ** 2;
  const x = weight1 * spin1x + weight2 * spin2x;
  const y = weight1 * spin1y + weight2 * spin2y;
  const z = weight1 * spin1z + weight2 * spin2z;
  const withoutSpin = 2 * Math.sqrt(3) - 3.5171 * eta + 2.5763 * eta ** 2;
  const bySpin = (-0.1229 * (x * x + y * y + z * z)) / (weight1 + weight2) ** 2;
  const byAlignedSpin = ((0.4537 * eta - 2.8904 + 2) * z) / (weight1 + weight2);
  const along = z + eta * (withoutSpin + bySpin + byAlignedSpin);
  const size = Math.min(0.99, Math.sqrt(x * x + y * y + along * along));
  return along < 0 && x === 0 && y === 0 ? -size : size;
}

/** The (2,2) mode's frequency in cycles per M, and its damping time in M: Berti, Cardoso and Will 2006 (gr-qc/0512160). */
export function roughRingdown(binary: Progenitor): { frequency: number; dampingTime: number } {
  // A spin against the orbit would lower the frequency. Taking it as zero overestimates the sample rate, which is safe.
  const spin = Math.max(0, finalSpin(binary));
  const eta = binary.q / (1 + binary.q) ** 2;
  // Up to a tenth of the mass is radiated, at equal masses and the highest spins.
  const finalMass = 1 - eta * (0.1 + 0.3 * spin ** 3);
  const omega = (1.5251 - 1.1568 * (1 - spin) ** 0.1292) / finalMass;
  const quality = 0.7 + 1.4187 * (1 - spin) ** -0.499;
  return { frequency: omega / (2 * Math.PI), dampingTime: (2 * quality) / omega };
}

/**
 * Above this M f a surrogate has under 1e-5 of its power. A mode of degree l rings at about 1.08 l / 2 times the (2,2)
 * frequency. The (2,2) mode is so much louder that its tail, measured in widths of its peak, can reach further.
 */
export function highestFrequency(binary: Progenitor, degree: number): number {
  const { frequency, dampingTime } = roughRingdown(binary);
  const width = 1 / (2 * Math.PI * dampingTime);
  return Math.max(0.54 * degree * frequency + 3 * width, frequency + 14 * width);
}
