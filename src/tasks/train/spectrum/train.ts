/** Trains a surrogate of the dominant mode's spectrum. */
import { range } from "../../../base/arrays.js";
import { removeLine, resampler, spreadIndices, trapezoidWidths } from "../../../base/math/curves.js";
import { factorise, intervalOf } from "../../../base/math/spline.js";
import { addScaled, dot, sumOf } from "../../../base/math/vectors.js";
import { TRAINED } from "../../../families/trained/layout.js";
import { SPECTRUM_PIECES } from "../../../families/trained/surrogate.js";
import type { Outcome, Training } from "../context.js";
import { Dense } from "../dense.js";
import { fitPieces, sumBasis } from "../fit-pieces.js";
import { type Endings, findEndings, knotFrequencies, warp } from "./band.js";
import { mismatchesOfCut } from "./cut.js";
import { type NoiseOptions, noiseFor } from "./noise.js";
import { type Residuals, residualsOf } from "./residuals.js";

const INTERVALS = [12, 16, 24, 32, 48, 64, 90, TRAINED.slots - 3];
/** The binaries on which the knots are chosen. */
const PROBES = 32;
/** This share of the weight is spread over all the knots, so that the fit also holds outside the detector's band. */
const EVERYWHERE = 1e-5;

/** A set's residuals, and what it takes to hold them against splines. */
class Spectra {
  readonly #x: Float64Array;
  readonly #factors: Float64Array;
  readonly #residuals: Residuals;
  readonly #endings: Endings;
  /** For each mass, the Newtonian power in each bin. */
  readonly #powers: Float64Array[];

  constructor(x: Float64Array, residuals: Residuals, endings: Endings, powers: Float64Array[]) {
    this.#x = x;
    this.#factors = factorise(x);
    this.#residuals = residuals;
    this.#endings = endings;
    this.#powers = powers;
  }

  /** A binary's amplitude and phase at the knots. */
  atKnots(i: number, knots: Float64Array): Float64Array[] {
    const { band, ends } = this.#endings;
    const frequencies = knotFrequencies(band, ends[i], knots);
    const inside = frequencies.map((x) => Math.min(x, band.highest));
    const sample = resampler(this.#x, inside, this.#factors);
    const amplitudes = this.#residuals.amplitudes.row(i);
    const phases = this.#residuals.phases.row(i);
    const last = phases.length - 1;
    const slope = (phases[last] - phases[last - 1]) / (this.#x[last] - this.#x[last - 1]);
    return [sample(amplitudes), sample(phases).map((phase, k) => phase + slope * (frequencies[k] - inside[k]))];
  }

  /** Between a binary and the splines through `curves`, at the best time and phase, for the mass where it is worst. */
  mismatch(i: number, knots: Float64Array, curves: Float64Array[]): number {
    const x = this.#x;
    const { band, ends } = this.#endings;
    const { amplitudes, phases, lastBins } = this.#residuals;
    const reached = x.filter((value) => value <= ends[i] * (1 + 1e-12));
    const [amplitude, lag] = curves.map(resampler(knots, reached.map(warp(band, ends[i]))));
    const truth = amplitudes.row(i).subarray(0, lastBins[i] + 1);
    addScaled(lag, -1, phases.row(i).subarray(0, lag.length));
    const mismatches = this.#powers.map((power) => {
      const shared = truth.subarray(0, lag.length).map((value, j) => power[j] * value * amplitude[j]);
      removeLine(lag, x, shared.map(Math.abs));
      const [first, second] = [truth, amplitude].map((a) =>
        dot(
          a.map((value) => value * value),
          power,
        ),
      );
      return first > 0 ? 1 - dot(shared, lag.map(Math.cos)) / Math.sqrt(first * second) : 0;
    });
    return Math.max(0, ...mismatches);
  }
}

const evenKnots = (intervals: number): Float64Array => Float64Array.from(range(intervals + 1), (k) => k / intervals);

/** The fewest knots that do within the budget what the most can do. */
function chooseKnots({ set, budget }: Training, spectra: Spectra): Float64Array {
  const probes = spreadIndices(set.binaries.length, PROBES);
  const errors = INTERVALS.map(evenKnots).map(
    (knots) => sumOf(probes.map((i) => spectra.mismatch(i, knots, spectra.atKnots(i, knots)))) / probes.length,
  );
  return evenKnots(INTERVALS[errors.findIndex((error) => error <= Math.min(...errors) + budget)]);
}

/** The mismatch that errors of 1 in the amplitude and in the phase add at each knot, for a usual binary. */
function importanceAt(
  knots: Float64Array,
  x: Float64Array,
  power: Float64Array,
  { band, ends }: Endings,
  { amplitudes }: Residuals,
): Float64Array[] {
  const probes = spreadIndices(ends.length, PROBES);
  const importance = [0, 1].map(() => knots.map(() => EVERYWHERE / (2 * knots.length)));
  for (const i of probes) {
    const u = warp(band, ends[i]);
    const squares = amplitudes.row(i).map((value) => value * value);
    const norm = 2 * probes.length * dot(squares, power);
    for (let j = 0; x[j] <= ends[i]; j++) {
      const k = intervalOf(knots, u(x[j]) + knots[1] / 2);
      importance[0][k] += power[j] / norm;
      importance[1][k] += (power[j] * squares[j]) / norm;
    }
  }
  return importance;
}

export async function trainSpectrum(training: Training, options: NoiseOptions): Promise<Outcome> {
  const { set } = training;
  const { grid: x, binaries } = set;
  const noise = noiseFor(set, options);
  const widths = trapezoidWidths(x);
  const powers = noise.densities.map((density) => density.map((value, j) => value * widths[j]));
  const meanPower = new Float64Array(x.length);
  for (const power of powers) addScaled(meanPower, 1 / sumOf(power), power);

  const residuals = await residualsOf(training, training.step(`Reading ${binaries.length} spectra`, binaries.length));
  training.step("Aligning the rows");
  for (const i of binaries.keys()) {
    await training.pause();
    const amplitude = residuals.amplitudes.row(i).subarray(0, residuals.lastBins[i] + 1);
    const weights = amplitude.map((value, j) => value * value * meanPower[j]);
    if (weights.filter(Boolean).length < 2)
      throw set.errorAt("spectrum", i, "ends under the noise's band. Give a lower --total-mass or --f-low");
    removeLine(residuals.phases.row(i), x, weights);
  }
  const endings = await findEndings(training, residuals);

  training.step("Thinning the knots");
  const spectra = new Spectra(x, residuals, endings, powers);
  const knots = chooseKnots(training, spectra);
  const atKnots = binaries.map((_, i) => spectra.atKnots(i, knots));
  const importance = importanceAt(knots, x, meanPower, endings, residuals);
  const { pieces, weights, heldOut } = await fitPieces(
    training,
    SPECTRUM_PIECES.map((name, piece) => ({
      name,
      curves: Dense.ofRows(atKnots.map((curves) => curves[piece])),
      importance: importance[piece],
    })),
  );

  training.step("Measuring the error");
  const scratch = pieces.map(() => new Float64Array(knots.length));
  const ofFit = new Float64Array(binaries.length);
  for (const i of binaries.keys()) {
    await training.pause();
    const predicted = pieces.map(({ basis }, piece) => sumBasis(basis, heldOut(piece, i), scratch[piece]));
    ofFit[i] = spectra.mismatch(i, knots, predicted);
  }
  const ofCut = await mismatchesOfCut(training, noise, residuals.lastBins);
  const mismatches = ofFit.map((mismatch, i) => mismatch + ofCut[i] * (1 - mismatch));
  const { band, ending } = endings;
  return {
    fitted: { kind: "spectrum", knots, pieces, weights, band, ending },
    mismatches,
    ofCut,
    measure: noise.description,
  };
}
