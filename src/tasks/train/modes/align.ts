/** Makes the pieces smooth from binary to binary. A source is free to turn each one about z, and to misplace its peak a little. */
import { range } from "../../../base/arrays.js";
import { resampler, spreadIndices, trapezoidWidths, weightedMean } from "../../../base/math/curves.js";
import { factorise } from "../../../base/math/spline.js";
import { dot, indexOfLargest, sumOf } from "../../../base/math/vectors.js";
import type { AlignedBinary } from "../../../families/trained/variables.js";
import type { Training } from "../context.js";
import { Dense } from "../dense.js";
import { reduce } from "../reduce.js";
import { RoughFit } from "../regression.js";

/** In M. The phase that is gained over these times tells whether shifts make the binaries more alike. */
const AROUND_MERGER = [-60, 10];
const ODD = { samples: 60, components: 8, rounds: 8 };

/** The centre of the square of the (2,2) mode's luminosity. Unlike the time of a peak, it is smooth in the parameters. */
function mergerTime(times: Float64Array, amplitude: Float64Array, phase: Float64Array): number {
  const weights = times.subarray(1).map((time, j) => {
    const interval = time - times[j];
    return interval * (((amplitude[j] + amplitude[j + 1]) * (phase[j + 1] - phase[j])) / interval) ** 4;
  });
  return weightedMean(
    weights.map((_, j) => (times[j] + times[j + 1]) / 2),
    weights,
  );
}

/**
 * Shifts each binary so that its merger lies where a smooth fit of all of them puts it. The source's t = 0 stays, but for
 * its jitter. If it has none, the shifts would only add that fit's own errors, and are not made.
 */
export async function alignTimes({ set, multiply, pause }: Training, pieces: Dense[]): Promise<void> {
  const { grid: times, binaries } = set;
  // Without a ringdown that centre depends on where the times end.
  if (!ringsDown(pieces[0])) return;
  const mergers = Float64Array.from(binaries, (_, i) => mergerTime(times, pieces[0].row(i), pieces[1].row(i)));
  const rough = new RoughFit(multiply, binaries);
  const smooth = rough.valuesOf((await rough.best([mergers]))[0].coefficients());
  const factors = factorise(times);
  const last = times.length - 1;
  const shifts = mergers.map((merger, i) => merger - smooth[i]);
  const gainAfter = (shift: number, i: number): number => {
    const at = AROUND_MERGER.map((time) => time + shift);
    const [before, after] = resampler(times, at, factors)(pieces[1].row(i));
    return after - before;
  };
  const [asGiven, moved] = await rough.best([shifts.map((_, i) => gainAfter(0, i)), shifts.map(gainAfter)]);
  if (moved.meanSquare > asGiven.meanSquare / 2) return;
  for (const [i, shift] of shifts.entries()) {
    await pause();
    const wanted = times.map((time) => time + shift);
    const shifted = resampler(
      times,
      wanted.map((time) => Math.max(times[0], Math.min(times[last], time))),
      factors,
    );
    for (const [piece, curves] of pieces.entries()) {
      const row = curves.row(i);
      const [early, late] = [1, last].map((j) => (row[j] - row[j - 1]) / (times[j] - times[j - 1]));
      row.set(shifted(row));
      // Beyond the samples a piece goes on straight. Only the phase does so after the ringdown.
      for (let j = 0; wanted[j] < times[0]; j++) row[j] += early * (wanted[j] - times[0]);
      for (let j = last; piece === 1 && wanted[j] > times[last]; j--) row[j] += late * (wanted[j] - times[last]);
    }
  }
}

/** Whether every binary's (2,2) mode has faded by the last time. */
export function ringsDown(amplitudes: Dense): boolean {
  return amplitudes.eachRow().every((row) => row[row.length - 1] < 0.1 * row[indexOfLargest(row)]);
}

/** What a mode of odd m is in proportion to early in the inspiral, where the speed is about 0.3 (arXiv:0810.5336). */
function asymmetry({ q, spin1z, spin2z }: AlignedBinary, m: number): number {
  const delta = (q - 1) / (q + 1);
  const chiS = (spin1z + spin2z) / 2;
  const chiA = (spin1z - spin2z) / 2;
  return m === 1 ? delta - 0.45 * (chiA + delta * chiS) : delta + 0.01 * chiA;
}

/**
 * phi22 fixes the orbital phase only up to pi, which is the sign of all the odd modes. The first guess is post-Newtonian.
 * Then each binary takes the sign that a fit of the others predicts, which settles those near equal masses.
 */
export async function alignOddModes({ set, multiply }: Training, pieces: Dense[]): Promise<void> {
  const { grid: times, binaries, modes } = set;
  const odd = range(pieces.length).filter((piece) => modes[piece >> 1][1] % 2 === 1);
  if (odd.length === 0) return;
  const orderOf = (piece: number): number => modes[piece >> 1][1];
  const flip = (i: number): void => {
    for (const piece of odd) pieces[piece].row(i).set(pieces[piece].row(i).map((value) => -value));
  };

  const inInspiral = trapezoidWidths(times).filter((_, j) => times[j] <= times[0] / 2);
  const early = binaries.map((_, i) => odd.map((piece) => weightedMean(pieces[piece].row(i), inInspiral)));
  const model = indexOfLargest(binaries.map((binary) => Math.abs(asymmetry(binary, 1) * asymmetry(binary, 3))));
  const perAsymmetry = odd.map((piece, k) => early[model][k] / (asymmetry(binaries[model], orderOf(piece)) || 1));
  // With the heavier body on the x axis, h21 is i times a positive number, and h33 is -i times one.
  const convention = dot(
    perAsymmetry,
    odd.map((piece) => ({ "2,1": 1, "3,3": -1 })[`${modes[piece >> 1]}`] ?? 0),
  );
  for (const [i, binary] of binaries.entries()) {
    const expected = odd.map((piece, k) => perAsymmetry[k] * asymmetry(binary, orderOf(piece)));
    if (dot(early[i], expected) < 0 !== convention < 0) flip(i);
  }

  const samples = spreadIndices(times.length, ODD.samples);
  const joined = Dense.ofRows(
    binaries.map((_, i) => odd.flatMap((piece) => samples.map((j) => pieces[piece].values[i * times.length + j]))),
  );
  const components = await reduce(multiply, joined, new Float64Array(joined.columns).fill(1), 0);
  const weights = components.slice(0, ODD.components).map((component) => component.weights);
  const rough = new RoughFit(multiply, binaries);
  for (let round = 0; round < ODD.rounds && weights.length > 0; round++) {
    const fits = await rough.best(weights);
    const agreement = (i: number): number => sumOf(weights.map((w, k) => w[i] * (w[i] - fits[k].misses[i])));
    const wrong = range(binaries.length).filter((i) => agreement(i) < 0);
    if (wrong.length === 0) return;
    for (const i of wrong) {
      flip(i);
      for (const w of weights) w[i] = -w[i];
    }
  }
}
