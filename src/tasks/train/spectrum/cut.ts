/** What a surrogate lacks because its set's frequencies end before the signal does. */
import { rounded } from "../../../base/errors.js";
import { trapezoidWidths } from "../../../base/math/curves.js";
import { dot, quantile } from "../../../base/math/vectors.js";
import { scientific } from "../../../base/text.js";
import type { Training } from "../context.js";
import type { Noise } from "./noise.js";

/** As M f. Every ringdown has faded by then. */
const ABOVE_RINGDOWN = 0.3;
/** Of the frequencies under the cut, and of those above it. */
const POINTS = 200;
const ROWS_A_CALL = 1024;

const evenInLog = (from: number, to: number): Float64Array =>
  Float64Array.from({ length: POINTS }, (_, j) => from * (to / from) ** (j / (POINTS - 1)));

/**
 * For each binary, the mismatch that the missing part of its spectrum makes at the worst mass. The set cannot say how loud that
 * part is, so a built-in model stands in for the source. `lastBins` is where each spectrum ends.
 */
export async function mismatchesOfCut(
  { engine, set, pause }: Training,
  noise: Noise,
  lastBins: readonly number[],
): Promise<Float64Array> {
  const { grid, binaries, hasTides } = set;
  const highest = grid[grid.length - 1];
  const mismatches = new Float64Array(binaries.length);
  const cut = [...lastBins.keys()].filter((i) => lastBins[i] === grid.length - 1);
  if (cut.length === 0 || highest >= ABOVE_RINGDOWN) return mismatches;
  const model = await engine.load(hasTides ? "IMRPhenomD_NRTidalv2" : "IMRPhenomD");
  const bands = [evenInLog(grid[0], highest), evenInLog(highest, ABOVE_RINGDOWN)];
  const weights = bands.map((x) => {
    const widths = trapezoidWidths(x);
    return noise.weightsAt(x).map((ofMass) => ofMass.map((weight, j) => weight * widths[j]));
  });
  for (let from = 0; from < cut.length; from += ROWS_A_CALL) {
    await pause();
    const indices = cut.slice(from, from + ROWS_A_CALL);
    const rows = indices.map((i) => {
      const { q, spin1z, spin2z } = binaries[i];
      return hasTides ? binaries[i] : { q, spin1z, spin2z };
    });
    const squares: Float64Array[] = [];
    for (const frequencies of bands) {
      const { amplitude } = await model.geometric.amplitudePhase(rows, { frequencies });
      squares.push(Float64Array.from(amplitude, (value) => value * value));
    }
    for (const [row, i] of indices.entries()) {
      const [kept, lost] = squares.map((values, band) =>
        weights[band].map((ofMass) => dot(ofMass, values.subarray(row * POINTS, (row + 1) * POINTS))),
      );
      // A row that the stand-in cannot make is NaN, and counts as whole.
      mismatches[i] = Math.max(...kept.map((power, mass) => 1 - Math.sqrt(power / (power + lost[mass])) || 0));
    }
  }
  return mismatches;
}

export function describeCut(grid: Float64Array, mismatches: Float64Array): string {
  return `"frequencies" ends at M f = ${rounded(grid[grid.length - 1])}, before the signal does, and so does the model. The missing part is a mismatch of up to about ${scientific(quantile(mismatches, 1))}, which the reported errors include. Sample up to M f = ${ABOVE_RINGDOWN}, or give a lower --total-mass if the model is only for lighter binaries.`;
}
