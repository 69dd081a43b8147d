/** Trains a surrogate of modes in time. */

import { resampler, spreadIndices, trapezoidWidths, weightedMean } from "../../../base/math/curves.js";
import { addScaled, dot, indexOfLargest, quantile } from "../../../base/math/vectors.js";
import type { Mode } from "../../../contract/parameters/modes.js";
import { taylorT3Phase } from "../../../families/hybrid/basis.js";
import { thinKnots } from "../../../families/hybrid/thinning.js";
import { pieceNames } from "../../../families/trained/surrogate.js";
import type { Outcome, Training } from "../context.js";
import { Dense } from "../dense.js";
import { type FittedPieces, fitPieces, sumBasis } from "../fit-pieces.js";
import { alignOddModes, alignTimes, ringsDown } from "./align.js";
import { etaOf, splitModes } from "./split.js";

/** In M after the last time. The baseline's frequency then stays finite and smooth through the ringdown. */
const TAYLOR_T3_DELAY = 1000;
/** The binaries on which the knots are thinned. */
const PROBES = 16;
/** The phase counts for at least this share of its weight at the peak, so that the late ringdown is fitted too. */
const LEAST_POWER = 1e-3;
/** Leaves room above the trained binaries' first frequencies, for those in the corners of the box. */
const START_MARGIN = 1.03;

/** A mode of m > 0 stands for its negative m too. */
const multiplicity = ([, m]: Mode): number => (m === 0 ? 1 : 2);

/** The sum over the modes of |h_lm|^2 (m / 2)^exponent at each time. With 2, that is what an error of phi22 acts on. */
function powerOf(modes: readonly Mode[], curves: readonly Float64Array[], exponent: number): Float64Array {
  const power = new Float64Array(curves[0].length);
  for (const [piece, curve] of curves.entries()) {
    const weight = multiplicity(modes[piece >> 1]) * (modes[piece >> 1][1] / 2) ** exponent;
    if (piece !== 1) for (let j = 0; j < power.length; j++) power[j] += weight * curve[j] * curve[j];
  }
  return power;
}

/** The mismatch of two waveforms that are given as pieces, at the best rotation about z. */
function mismatchOf(modes: readonly Mode[], widths: Float64Array, a: Float64Array[], b: Float64Array[]): number {
  const lag = b[1].map((value, j) => value - a[1][j]);
  const meanLag = weightedMean(
    lag,
    powerOf(modes, a, 2).map((power, j) => power * widths[j]),
  );
  const [normA, normB] = [a, b].map((curves) => dot(powerOf(modes, curves, 0), widths));
  let overlap = 0;
  for (const [index, mode] of modes.entries()) {
    const aRe = a[2 * index];
    const aIm = a[2 * index + 1];
    const bRe = b[2 * index];
    const bIm = b[2 * index + 1];
    for (let j = 0; j < widths.length; j++) {
      const angle = (mode[1] / 2) * (lag[j] - meanLag);
      const re = aRe[j] * bRe[j] + (index === 0 ? 0 : aIm[j] * bIm[j]);
      const im = index === 0 ? 0 : aRe[j] * bIm[j] - aIm[j] * bRe[j];
      overlap += multiplicity(mode) * widths[j] * (re * Math.cos(angle) + im * Math.sin(angle));
    }
  }
  return Math.max(0, 1 - overlap / Math.sqrt(normA * normB));
}

async function heldOutMismatches(
  { set, pause }: Training,
  pieces: Dense[],
  knots: Float64Array,
  { pieces: fitted, heldOut }: FittedPieces,
): Promise<Float64Array> {
  const onTimes = resampler(knots, set.grid);
  const widths = trapezoidWidths(set.grid);
  const bases = fitted.map(({ basis }) => basis.map(onTimes));
  const scratch = bases.map(() => new Float64Array(set.grid.length));
  const mismatches = new Float64Array(set.binaries.length);
  for (const i of set.binaries.keys()) {
    await pause();
    const given = pieces.map((curves) => curves.row(i));
    const predicted = bases.map((basis, piece) => sumBasis(basis, heldOut(piece, i), scratch[piece]));
    mismatches[i] = mismatchOf(set.modes, widths, given, predicted);
  }
  return mismatches;
}

/** The indices of the times whose splines give every piece of some binaries, and the baseline, within the budget. */
function chooseKnots({ set, budget }: Training, pieces: Dense[], baseline: Float64Array): number[] {
  const columns = spreadIndices(set.binaries.length, PROBES).flatMap((i) => {
    const amplitude = pieces[0].row(i);
    const typical = quantile(amplitude, 0.5) || amplitude[indexOfLargest(amplitude)];
    return pieces.map((curves, piece) => [{ values: curves.row(i), importance: piece === 1 ? 1 : 1 / typical }]);
  });
  const steepest = Math.min(...set.binaries.map(({ q }) => etaOf(q))) ** (-3 / 8);
  return thinKnots(set.grid, [...columns, [{ values: baseline, importance: steepest }]], Math.sqrt(budget));
}

export async function trainModes(training: Training): Promise<Outcome> {
  const { set } = training;
  const { grid: times, binaries, modes } = set;
  const pieces = await splitModes(
    training,
    training.step(`Reading ${modes.length} modes of ${binaries.length} rows`, modes.length),
  );
  training.step("Aligning the rows");
  await alignTimes(training, pieces);
  await alignOddModes(training, pieces);
  const isWhole = ringsDown(pieces[0]);
  if (!isWhole)
    training.warn(`"times" ends before the signal has faded, so waveforms stop abruptly, and their spectra ring.`);
  const firstFrequencies = pieces[1].eachRow().map((phase) => (phase[1] - phase[0]) / (times[1] - times[0]));
  const latestStart = (START_MARGIN * quantile(firstFrequencies, 1)) / (2 * Math.PI);

  const taylorT3Time = times[times.length - 1] + TAYLOR_T3_DELAY;
  const baseline = taylorT3Phase(times, taylorT3Time, times[0]);
  const widths = trapezoidWidths(times);
  const phasePower = new Float64Array(times.length);
  let meanInverseNorm = 0;
  for (const [i, { q }] of binaries.entries()) {
    await training.pause();
    const curves = pieces.map((piece) => piece.row(i));
    const power = powerOf(modes, curves, 2);
    const norm = dot(powerOf(modes, curves, 0), widths);
    addScaled(curves[1], -(etaOf(q) ** (-3 / 8)), baseline);
    addScaled(phasePower, 1 / (norm * binaries.length), power);
    meanInverseNorm += 1 / (norm * binaries.length);
  }
  // The rotation that takes the mean off the phase is the one at which errors are measured. All rows share the weights,
  // since a row's own would carry any roughness of its amplitude into a phase of hundreds of radians.
  const phaseWeights = phasePower.map((power, j) => power * widths[j]);
  for (const phase of pieces[1].eachRow()) {
    const mean = weightedMean(phase, phaseWeights);
    for (let j = 0; j < times.length; j++) phase[j] -= mean;
  }

  training.step("Thinning the knots");
  const kept = chooseKnots(training, pieces, baseline);
  const pick = (values: Float64Array): Float64Array => Float64Array.from(kept, (j) => values[j]);
  const knots = pick(times);
  const floor = LEAST_POWER * quantile(phasePower, 1);
  const knotWidths = trapezoidWidths(knots);
  const fit = await fitPieces(
    training,
    modes.flatMap(pieceNames).map((name, piece) => ({
      name,
      curves: Dense.ofRows(pieces[piece].eachRow().map(pick)),
      importance: knotWidths.map(
        (width, k) =>
          (width / 2) * (piece === 1 ? phasePower[kept[k]] + floor : multiplicity(modes[piece >> 1]) * meanInverseNorm),
      ),
    })),
  );

  training.step("Measuring the error");
  const mismatches = await heldOutMismatches(training, pieces, knots, fit);
  // Without an fRef, the orbital phase is zero at the first time.
  for (const values of fit.pieces[1].basis) values.set(values.map((value) => value - values[0]));
  return {
    fitted: {
      kind: "modes",
      modes,
      knots,
      pieces: fit.pieces,
      weights: fit.weights,
      taylorT3Time,
      latestStart,
      ringsDown: isWhole,
    },
    mismatches,
    measure: "all modes in white noise, at the best rotation",
  };
}
