/** From psi4 at finite radii to the strain, by fixed-frequency integration (Reisswig and Pollney, arXiv:1006.1632). */
import { range } from "../../base/arrays.js";
import { GwsurError, rounded } from "../../base/errors.js";
import { onBothParts, planckStep, polarOf, resampler } from "../../base/math/curves.js";
import { nextPowerOfTwo, transformPowerOfTwo } from "../../base/math/fft.js";
import { intervalOf } from "../../base/math/spline.js";
import { addScaled, dot, indexOfLargest, quantile } from "../../base/math/vectors.js";
import type { FileLocation } from "../../base/platform/source.js";
import { inWords } from "../../base/text.js";
import type { SimulationFileOptions } from "./options.js";
import { joinRestarts, type Psi4Series, withPsi4 } from "./psi4-files.js";
import { badSimulation, checkSize, findMode, type ModeSeries, type Recording } from "./recording.js";

/** In M of retarded time. The burst from the initial data has passed by the first, and psi4 is faded in up to the second. */
const JUNK = { passed: 50, usual: 150 };
/** In M. psi4 is faded out over its last samples, which are then left out. */
const END_TAPER = 20;
/** The default cut-off, over the orbit's frequency when the junk has gone. */
const CUTOFF_SHARE = 0.75;
/** In M after the peak. A radius that the ringdown has not passed by the end is of no use. */
const RINGDOWN = 70;
/** Cubic splines through the file's own steps would lose the higher modes' ringdown, so the transform gives this many more. */
const OVERSAMPLING = 4;
const EXTRAPOLATION_ORDER = 2;

const TOOLKIT = {
  "Loffler:2011ay": {
    author: 'L{\\"o}ffler, Frank and others',
    title: "The Einstein Toolkit: A Community Computational Infrastructure for Relativistic Astrophysics",
    journal: "Class. Quant. Grav.",
    volume: "29",
    pages: "115001",
    year: "2012",
    doi: "10.1088/0264-9381/29/11/115001",
    eprint: "1111.3344",
  },
};

/** r psi4 at one radius, by the time less the light's travel time. */
interface Extracted {
  readonly radius: number;
  readonly times: Float64Array;
  readonly modes: ModeSeries[];
}

/** For an isotropic radius around a unit mass. */
const arealRadius = (radius: number): number => radius * (1 + 1 / (2 * radius)) ** 2;

function extract(all: readonly Psi4Series[], radius: number, isExtrapolated: boolean): Extracted {
  const own = all.filter((series) => series.radius === radius);
  const joined = own.map(joinRestarts);
  const { times } = joined.reduce((a, b) => (b.times.length < a.times.length ? b : a));
  const short = joined.findIndex((each) => each.times.length > times.length + 1 || each.times[0] !== times[0]);
  if (short >= 0) {
    const spans = `its modes at r = ${radius} span different times, one to ${rounded(times[times.length - 1])}`;
    throw badSimulation(own[short].pieces[0].file, `${spans}. A restart's file is missing or truncated`);
  }
  const areal = arealRadius(radius);
  // Radii are compared by the tortoise coordinate. For one alone, any delay serves.
  const delay = isExtrapolated ? areal + 2 * Math.log(areal / 2 - 1) : radius;
  return {
    radius,
    times: times.map((time) => time - delay),
    modes: own.map(({ mode }, k) => ({
      mode,
      values: joined[k].values.subarray(0, 2 * times.length).map((value) => value * (isExtrapolated ? areal : radius)),
    })),
  };
}

function polar22({ modes, radius }: Extracted, name: string): ReturnType<typeof polarOf> {
  const mode22 = findMode(modes, 2, 2);
  if (!mode22) throw badSimulation(name, `it has no (2, 2) mode at r = ${radius}`);
  return polarOf(mode22.values);
}

function holdsRingdown(extracted: Extracted, name: string, junk: number): boolean {
  const { times } = extracted;
  const peak = indexOfLargest(polar22(extracted, name).amplitude.map((size, j) => (times[j] > junk ? size : 0)));
  return times[peak] > junk && times[times.length - 1] > times[peak] + RINGDOWN;
}

/** Half the (2,2) mode's angular frequency, over the first orbit after the junk. */
function firstOrbit(extracted: Extracted, name: string, junk: number): number {
  const { times } = extracted;
  const { phase } = polar22(extracted, name);
  const first = intervalOf(times, junk);
  let last = first + 1;
  while (last < times.length - 1 && Math.abs(phase[last] - phase[first]) < 2 * Math.PI) last++;
  return Math.abs(phase[last] - phase[first]) / (2 * (times[last] - times[first]));
}

const conjugate = (pairs: Float64Array): Float64Array => pairs.map((value, i) => (i & 1 ? -value : value));

/** Divides by -omega^2, with no |omega| under `least`. The result has OVERSAMPLING times the samples. */
function integrateTwice(psi4: Float64Array, step: number, least: number): Float64Array {
  const length = nextPowerOfTwo(psi4.length);
  const padded = new Float64Array(2 * length);
  const finer = new Float64Array(2 * length * OVERSAMPLING);
  padded.set(psi4);
  const spectrum = transformPowerOfTwo(padded);
  for (let i = 0; i < spectrum.length; i++) {
    const isNegative = i >= length;
    const omega = (2 * Math.PI * ((i >> 1) - (isNegative ? length : 0))) / (length * step);
    finer[isNegative ? finer.length - spectrum.length + i : i] =
      -spectrum[i] / (length * Math.max(Math.abs(omega), least) ** 2);
  }
  return conjugate(transformPowerOfTwo(conjugate(finer)));
}

/** The weights that give the value at 1/r = 0 of the least-squares polynomial in 1/r, from orthogonal polynomials. */
function extrapolationWeights(radii: readonly number[]): Float64Array {
  // The last point is infinity, which counts in no sum.
  const x = Float64Array.of(...radii.map((radius) => arealRadius(radii[0]) / arealRadius(radius)), 0);
  const weights = new Float64Array(radii.length);
  const earlier = [] as Float64Array[];
  const product = (a: Float64Array, b: Float64Array): number => dot(a.subarray(0, radii.length), b);
  for (let order = 0; order <= Math.min(EXTRAPOLATION_ORDER, radii.length - 1); order++) {
    const polynomial = x.map((value) => value ** order);
    for (const lower of earlier) addScaled(polynomial, -product(polynomial, lower) / product(lower, lower), lower);
    addScaled(
      weights,
      polynomial[radii.length] / product(polynomial, polynomial),
      polynomial.subarray(0, radii.length),
    );
    earlier.push(polynomial);
  }
  return weights;
}

function chooseRadii(
  all: Psi4Series[],
  name: string,
  { radius, junk = JUNK.usual }: SimulationFileOptions,
): Extracted[] {
  const radii = [...new Set(all.map((series) => series.radius))].sort((a, b) => b - a);
  if (radii.length === 0) throw badSimulation(name, "it has no psi4 of l = 2 or more");
  const listed = inWords(radii.toReversed().map(String));
  if (typeof radius === "number") {
    const nearest = radii.find((each) => Math.abs(each - radius) < 0.01);
    if (nearest) return [extract(all, nearest, false)];
    throw new GwsurError("invalid-argument", `${name} has no radius ${radius}. It has ${listed}.`);
  }
  const chosen: Extracted[] = [];
  for (const each of radii) {
    const extracted = extract(all, each, radius === "extrapolate");
    if (holdsRingdown(extracted, name, junk)) chosen.push(extracted);
    if (chosen.length > 0 && radius === undefined) return chosen;
  }
  if (chosen.length > 1) return chosen;
  const lack = radius === undefined ? "none of its radii" : "fewer than two of its radii";
  throw badSimulation(name, `the ringdown has passed ${lack}, ${listed}. If no restart is missing, choose one radius`);
}

export function readPsi4(
  name: string,
  files: readonly FileLocation[],
  options: SimulationFileOptions,
): Promise<Recording> {
  return withPsi4(files, (all, hashes) => {
    const { junk = JUNK.usual } = options;
    const chosen = chooseRadii(all, name, options);
    const [outer] = chosen;
    const passed = Math.min(JUNK.passed, junk / 3);
    const first = Math.max(passed, ...chosen.map(({ times }) => times[0]));
    const last = Math.min(...chosen.map(({ times }) => times[times.length - 1]));
    const rise = junk - passed;
    if (!(last - END_TAPER > first + rise)) throw badSimulation(name, "it ends before its junk radiation does");
    const cutoff = options.cutoff ?? Number((CUTOFF_SHARE * firstOrbit(outer, name, first + rise)).toPrecision(3));
    const step = quantile(
      outer.times.subarray(1).map((time, j) => time - outer.times[j]),
      0.5,
    );
    // On the file's own samples where they are even, so that nothing is interpolated.
    const start = outer.times[intervalOf(outer.times, first) + 1];
    const count = Math.floor((last - start) / step + 1e-6) + 1;
    checkSize(name, OVERSAMPLING * count, outer.modes.length);
    const even = Float64Array.from(range(count), (j) => start + j * step);
    const window = even.map((time) => planckStep((time - first) / rise) * planckStep((last - time) / END_TAPER));
    const weights = extrapolationWeights(chosen.map(({ radius }) => radius));
    const kept = Math.floor((OVERSAMPLING * (last - END_TAPER - start)) / step);
    const modes = outer.modes.flatMap(({ mode }) => {
      const psi4 = new Float64Array(2 * count);
      for (const [k, { times, modes: own }] of chosen.entries()) {
        const series = findMode(own, ...mode);
        if (!series) return [];
        addScaled(psi4, weights[k], onBothParts(series.values, resampler(times, even)));
      }
      // A mode of m = 0 does not turn with the orbit, and only its ringdown can be had.
      const least = cutoff * (Math.abs(mode[1]) || 2);
      const tapered = psi4.map((value, i) => value * window[i >> 1]);
      return { mode, values: integrateTwice(tapered, step, least).slice(0, 2 * kept) };
    });
    const radii = inWords(chosen.map(({ radius }) => String(radius)).reverse());
    const source = chosen.length > 1 ? `extrapolated in 1/r from r = ${radii}` : `at r = ${radii}`;
    return {
      name: name.replace(/[/\\]+$/, "").replace(/.*[/\\]/, "") || "psi4",
      modes,
      hashes,
      sign: 1,
      citations: TOOLKIT,
      description: "Simulation by the Einstein Toolkit",
      times: Float64Array.from(range(kept), (j) => start + (j * step) / OVERSAMPLING),
      junkUntil: first + rise,
      orbit: "psi4 does not say which binary it is of",
      notes: [
        `The strain is from psi4 ${source}, with a cut-off of ${cutoff} m / M. The total mass is taken to be 1 in the files' units.`,
      ],
    };
  });
}
