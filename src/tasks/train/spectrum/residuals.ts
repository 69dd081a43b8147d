/** Divides each spectrum of a set by TaylorF2, which leaves a slow amplitude and a phase that can be unwrapped. */
import type { Model } from "../../../api/model.js";
import { rounded } from "../../../base/errors.js";
import { continueStraight, removeLine, wrapped } from "../../../base/math/curves.js";
import { addScaled, dot } from "../../../base/math/vectors.js";
import type { AmplitudePhase } from "../../../engine/frequency-domain.js";
import { surrogateBytes } from "../../../families/trained/format.js";
import type { Series } from "../../../families/trained/surrogate.js";
import type { Training } from "../context.js";
import { boxOf } from "../coverage.js";
import { Dense } from "../dense.js";

/** A spectrum ends where it falls under this share of TaylorF2's amplitude. */
const FAINT = 1e-3;
/** Under this share, a phase that cannot be followed only ends the spectrum. */
const WEAK = 3e-2;
/** In radians: the most by which a phase may leave the line through the two before it. */
const LARGEST_BEND = 1.5;
const FIRST_AMPLITUDE = { least: 0.3, most: 3 };
/** In the inspiral, the phase may differ from TaylorF2's by this share of it. */
const INSPIRAL = { share: 1 / 3, mostDeviation: 0.25 };
const LEAST_BINS = 16;
const ROWS_A_CALL = 256;

/** As [binary][frequency]. After a binary's end, its amplitude stays as it was and its phase goes on straight. */
export interface Residuals {
  readonly amplitudes: Dense;
  readonly phases: Dense;
  /** Each binary's last bin. */
  readonly lastBins: number[];
}

const BASELINE_KNOTS = Float64Array.from({ length: 8 }, (_, k) => k / 7);

const constant = (value: number): Series => ({
  variables: [{ kind: "logQ", shift: 0, centre: 0, halfWidth: 1 }],
  degrees: [[0]],
  coefficients: [Float64Array.of(value)],
});

/** The post-Newtonian waveform, as a surrogate whose splines add nothing. So it is just what the finished one adds back. */
async function loadBaseline({ engine, set }: Training): Promise<Model> {
  const lowest = set.grid[0];
  const highest = set.grid[set.grid.length - 1];
  const name = "Baseline";
  const file = await surrogateBytes({
    kind: "spectrum",
    box: boxOf(set.binaries, set.hasTides),
    band: { lowest, highest, perLogX: 1 / Math.log(highest / lowest), mergerShare: 1 },
    knots: BASELINE_KNOTS,
    pieces: [
      { name: "amplitude", basis: [BASELINE_KNOTS.map(() => 1)] },
      { name: "phase", basis: [] },
    ],
    weights: constant(1),
    ending: constant(Math.log(highest)),
    about: {
      name,
      source: "",
      citations: "",
      trainedBy: "",
      setSha256: "",
      measure: "",
      warnings: "",
      rows: 0,
      tolerance: 0,
      medianMismatch: 0,
      mismatch95: 0,
      worstMismatch: 0,
    },
  });
  return engine.load(name, { file });
}

/** Returns the last bin that it could follow. */
function unwrap(x: Float64Array, phase: Float64Array, last: number): number {
  phase[1] = phase[0] + wrapped(phase[1] - phase[0]);
  for (let j = 2; j <= last; j++) {
    const expected = phase[j - 1] + ((phase[j - 1] - phase[j - 2]) * (x[j] - x[j - 1])) / (x[j - 1] - x[j - 2]);
    const bend = wrapped(phase[j] - expected);
    if (Math.abs(bend) > LARGEST_BEND) return j - 1;
    phase[j] = expected + bend;
  }
  return last;
}

/** What is left of the inspiral's part of a curve without its best line. */
function bentPart(values: ArrayLike<number>, x: Float64Array, last: number): Float64Array {
  const bent = Float64Array.from({ length: Math.ceil(INSPIRAL.share * last) }, (_, j) => values[j]);
  removeLine(
    bent,
    x,
    bent.map(() => 1),
  );
  return bent;
}

/** A large time shift adds whole turns to every step. On uneven frequencies those are no line in x, and can be counted. */
function removeWholeTurns(x: Float64Array, phase: Float64Array, last: number): void {
  const turns = x.map((_, j) => 2 * Math.PI * j);
  const pattern = bentPart(turns, x, last);
  const norm = dot(pattern, pattern);
  if (norm > 100 * pattern.length) addScaled(phase, -Math.round(dot(bentPart(phase, x, last), pattern) / norm), turns);
}

export async function residualsOf(training: Training, onRow: () => void): Promise<Residuals> {
  const { set } = training;
  const { grid: x, binaries } = set;
  const [amplitudes, phases] = [0, 1].map(() => new Dense(binaries.length, x.length));
  const lastBins: number[] = [];
  const model = await loadBaseline(training);
  const rows = set.hasTides ? binaries : binaries.map(({ q, spin1z, spin2z }) => ({ q, spin1z, spin2z }));
  const baselineFrom = (i: number): Promise<AmplitudePhase> =>
    model.geometric.amplitudePhase(rows.slice(i, i + ROWS_A_CALL), { frequencies: x }, { strict: true });
  let baseline = await baselineFrom(0);
  for (const [i, h] of set.waveforms("spectrum")) {
    if (i > 0 && i % ROWS_A_CALL === 0) baseline = await baselineFrom(i);
    const amplitude = amplitudes.row(i);
    const phase = phases.row(i);
    const at = (i % ROWS_A_CALL) * x.length;
    for (let j = 0; j < x.length; j++) {
      amplitude[j] = Math.sqrt(h[2 * j] ** 2 + h[2 * j + 1] ** 2) / baseline.amplitude[at + j];
      phase[j] = wrapped(-Math.atan2(h[2 * j + 1], h[2 * j]) - baseline.phase[at + j]);
    }
    const refuse = (problem: string): never => {
      throw set.errorAt("spectrum", i, problem);
    };
    if (!(amplitude[0] > FIRST_AMPLITUDE.least && amplitude[0] < FIRST_AMPLITUDE.most))
      refuse(
        `starts at ${rounded(amplitude[0])} times the Newtonian amplitude. It must be the face-on plus as r h / M^2, at M f, with no taper at the start`,
      );
    const end = amplitude.findLastIndex((value) => value > FAINT);
    if (end < LEAST_BINS) refuse(`ends after ${end + 1} frequencies, and needs over ${LEAST_BINS}`);
    const last = unwrap(x, phase, end);
    if (last < end && amplitude.subarray(last + 1).some((value) => value > WEAK))
      refuse(
        `cannot be unwrapped at M f = ${rounded(x[last + 1])}. Either "frequencies" is too coarse there, or the row is not the waveform of its parameters, as A exp(-i phase) with LAL's sign`,
      );
    removeWholeTurns(x, phase, last);
    const [deviation, chirp] = [phase, baseline.phase.subarray(at)].map((values) => bentPart(values, x, last));
    if (dot(deviation, deviation) > INSPIRAL.mostDeviation ** 2 * dot(chirp, chirp) + deviation.length)
      refuse(
        `does not chirp as a binary of its parameters does. Check its q, and that it is not the complex conjugate`,
      );
    amplitude.fill(amplitude[last], last);
    continueStraight(phase, x, last);
    lastBins.push(last);
    onRow();
    await training.pause();
  }
  return { amplitudes, phases, lastBins };
}
