/** Marginalising takes bounded work and memory for any sums, and stays right where it saves them. */
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Finisher, OUTCOME } from "../../dist/backends/likelihood.js";
import { AmplitudeMarginal } from "../../dist/base/math/marginal/amplitude.js";
import { Cell, Density } from "../../dist/base/math/marginal/distance-prior.js";
import { TimeMarginal } from "../../dist/base/math/marginal/time.js";
import { Interpolator, TAPS, timeWindow } from "../../dist/base/math/marginal/time-window.js";
import { Random } from "../../dist/base/math/random.js";
import { logMean, midpoints } from "../support/analyses.ts";

const WINDOW = timeWindow(midpoints(20, 512, 8), 0, 0.1, (Type, length) => new Type(length));
const VOLUME = { min: 50, max: 3000 };
const GAPPED = { distances: [0, 100, 101, 900, 901, 4000], density: [0, 1, 0, 0, 2, 1] };

/** Counts the calls of some methods while `work` runs. A spy would keep each call's arguments. */
function counted(methods, work) {
  const counts = {};
  const undo = Object.entries(methods).map(([label, [object, name]]) => {
    const original = object[name];
    counts[label] = 0;
    object[name] = function (...values) {
      counts[label]++;
      return original.apply(this, values);
    };
    return () => Object.assign(object, { [name]: original });
  });
  try {
    work();
  } finally {
    for (const restore of undo) restore();
  }
  return counts;
}

/** Every step of the integral over distance takes a logarithm. */
const WORK = {
  interpolations: [Interpolator.prototype, "evaluate"],
  newCells: [Density.prototype, "ruleOver"],
  logarithms: [Math, "log"],
};

/** Noise's overlap with a template of <h|h> = 1, whose power falls above 150 Hz, at any position. */
function noiseOverlap(seed) {
  const random = new Random(seed);
  const frequencies = [...midpoints(20, 512, 120)];
  const powers = frequencies.map((f) => 1 / (1 + (f / 150) ** 3));
  const total = powers.reduce((sum, power) => sum + power);
  const terms = powers.map((power) => [random.normal(), random.normal()].map((x) => x * Math.sqrt(power / total)));
  return (position) => {
    let re = 0;
    let im = 0;
    for (const [k, [a, b]] of terms.entries()) {
      const angle = -2 * Math.PI * frequencies[k] * position * WINDOW.step;
      re += a * Math.cos(angle) - b * Math.sin(angle);
      im += a * Math.sin(angle) + b * Math.cos(angle);
    }
    return [re, im];
  };
}

const seriesOf = (overlapAt) =>
  Float64Array.from(Array.from({ length: WINDOW.samples }, (_, j) => overlapAt(j - TAPS / 2)).flat());

describe.each([
  ["the time", false, undefined],
  ["the time and the phase", true, undefined],
  ["the time and the distance", false, VOLUME],
  ["all three", true, GAPPED],
])("with %s integrated out", (_, phase, distance) => {
  test("a row far from the signal needs few new points, and is the sum over a fine grid", () => {
    const amplitude = new AmplitudeMarginal(phase, distance);
    const time = new TimeMarginal(WINDOW, amplitude);
    const snr = 4;
    let settled = 0;
    let uniform = 0;
    for (const seed of [1, 2, 3, 4]) {
      const noise = noiseOverlap(seed);
      const overlapAt = (position) => noise(position).map((part) => snr * part);
      const series = seriesOf(overlapAt);
      let got = 0;
      const { interpolations } = counted(WORK, () => {
        got = time.integrate(series, snr ** 2, 1500);
      });
      const values = midpoints(0, WINDOW.steps, 12 * WINDOW.steps).map((position) => {
        const [re, im] = overlapAt(position);
        return amplitude.evaluate(phase ? Math.hypot(re, im) : re, snr ** 2, 1500).value;
      });
      expect(Math.abs(got - logMean(values))).toBeLessThan(2e-3);
      settled += interpolations;
      // The gradient's points come from halving every step alike.
      uniform += counted(WORK, () => {
        expect(time.points(got).shares.reduce((sum, share) => sum + share)).toBeCloseTo(1, 2);
      }).interpolations;
    }
    expect(settled).toBeLessThan(uniform / 2);
  });

  const size = fc.oneof(
    fc.double(),
    fc.integer({ min: -40, max: 40 }).map((power) => 3 * 10 ** power),
    fc.integer({ min: -2, max: 12 }).map((power) => 7 * 10 ** power),
  );
  const SHAPES = {
    white: (random) => random.normal(),
    constant: () => 1,
    tone: (_random, at) => Math.cos(0.7 * (at >> 1) + (Math.PI / 2) * (at & 1)),
    spike: (_random, at) => Number(at === 200),
    ramp: (_random, at) => at,
    sizes: (random) => random.normal() * 10 ** random.uniform(-30, 30),
    holed: (random, at) => (at === 3 ? Number.NaN : random.normal()),
  };
  const sums = fc.record({
    shape: fc.constantFrom(...Object.keys(SHAPES)),
    seed: fc.nat(),
    overlap: size,
    power: size,
    own: fc.oneof(fc.constant(500), size),
  });

  test.each([
    ["integrating", undefined, { interpolations: 8 * WINDOW.steps + 513, newCells: 4000, logarithms: 2e5 }],
    ["drawing", 1, { interpolations: 2 ** 16, newCells: 4000, logarithms: 2e6 }],
  ])("%s takes bounded work for any sums", (_name, drawSeed, most) => {
    const finishers = [WINDOW, undefined].map((window) => new Finisher({ phase, distance, window }));
    const bounded = fc.property(sums, ({ shape, seed, overlap, power, own }) => {
      const random = new Random(seed);
      const series = new Float64Array(2 * WINDOW.samples).map((_, at) => overlap * SHAPES[shape](random, at));
      for (const finisher of finishers) {
        const outcome = Float64Array.of(0, 0, 0, 0, 0, series[200], series[3], power);
        const work = counted(WORK, () => finisher.finish(outcome, Float64Array.of(own, 0, 0), series, drawSeed));
        for (const name of Object.keys(most)) expect(work[name], name).toBeLessThan(most[name]);
        const value = outcome[OUTCOME.logLikelihood];
        if (finisher.time && series.some(Number.isNaN)) expect(value).toBeNaN();
        const isTame = [overlap, power, own].every((x) => x > 1e-30 && x < 1e30) && !series.some(Number.isNaN);
        if (isTame) expect(Number.isFinite(value)).toBe(true);
      }
    });
    fc.assert(bounded, { seed: 1, numRuns: drawSeed ? 60 : 500 });
  });
});

test("a prior keeps a bounded number of cells, however narrow the likelihood", () => {
  function keptUnder(cell) {
    const { halves } = cell;
    return halves === cell.halves ? 2 + keptUnder(halves[0]) + keptUnder(halves[1]) : 0;
  }
  expect(keptUnder(Cell.of({ min: 500, max: 510 }))).toBeLessThan(100);
});

describe("a likelihood far narrower than the finest cell", () => {
  const densityAt = (distance) => (3 * distance ** 2) / (3000 ** 3 - 50 ** 3);

  test.each([3e3, 1e4, 1e5, 1e6])("is Laplace's integral at SNR %d, and so are its draws", (snr) => {
    const amplitude = new AmplitudeMarginal(false, VOLUME);
    const width = 700 / snr;
    const { value, byOverlap } = amplitude.evaluate(snr ** 2, snr ** 2, 700);
    expect(value - snr ** 2 / 2).toBeCloseTo(Math.log(densityAt(700) * width * Math.sqrt(2 * Math.PI)), 3);
    expect(byOverlap).toBeCloseTo(1, 5);
    const random = new Random(1);
    const squares = midpoints(0, 1, 200).map(
      () => ((amplitude.drawDistance(snr ** 2, snr ** 2, 700, random) - 700) / width) ** 2,
    );
    expect(Math.abs(squares.reduce((sum, square) => sum + square) / 200 - 1)).toBeLessThan(0.3);
  });

  test.each([1e5, 1e8, 1e11])("is an exponential's integral against the prior's end, for <h|h> = %d", (power) => {
    const { value } = new AmplitudeMarginal(false, VOLUME).evaluate(0, power, 3000);
    expect(value + power / 2).toBeCloseTo(Math.log((densityAt(3000) * 3000) / power), 3);
  });
});
