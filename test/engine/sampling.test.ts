/** A spectrum does not depend on where its band ends, nor a time series on which part of it is asked for. */
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { advancedLigoPsd, detectorResponse } from "../../dist/index.js";
import { onBothBackends, useEngine } from "../support/engines.ts";
import { MODELS, modelsThat } from "../support/models.ts";
import { peakOf, relativeError, rowOf } from "../support/numbers.ts";

const SOLAR_SECONDS = 4.925490947641267e-6;
const SKY = { ra: 1.3, dec: -0.4, psi: 0.7, geocentTime: 1126259462 };
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

/** Noise-free data at SNR 25, from a spectrum that was sampled far faster than any mode rings. */
async function exactData(model, source, fMax) {
  const grid = { deltaF: 0.125, fMax };
  const { plus, cross } = await model.frequencyDomain(source, grid, { sampleRate: 16384 });
  const [psd, response, startTime] = [advancedLigoPsd(grid), detectorResponse("H1", SKY), SKY.geocentTime - 6];
  const strain = new Float64Array(plus.length);
  let power = 0;
  for (let bin = 160; bin < psd.length; bin++) {
    const [re, im] = [0, 1].map(
      (part) => response.plus * plus[2 * bin + part] + response.cross * cross[2 * bin + part],
    );
    const angle = -2 * Math.PI * bin * grid.deltaF * (6 + response.delay);
    strain.set([re * Math.cos(angle) - im * Math.sin(angle), re * Math.sin(angle) + im * Math.cos(angle)], 2 * bin);
    power += (4 * grid.deltaF * (re * re + im * im)) / psd[bin];
  }
  const distance = Math.sqrt(power) / 25;
  const detectors = [{ name: "H1", psd, strain: strain.map((value) => value / distance) }];
  return { data: { ...grid, startTime, fLow: 20, detectors }, binary: { ...source, ...SKY, distance } };
}

onBothBackends(({ load, tolerance }) => {
  test.each([
    ["NRHybSur3dq8", { mass1: 14, mass2: 8, fLow: 25 }, 512],
    ["NRHybSur3dq8", { mass1: 14, mass2: 8, fLow: 25 }, 972.8],
    ["NRSur7dq2", { mass1: 36, mass2: 29 }, 256],
    ["NRSur7dq2", { mass1: 45, mass2: 23, spin1z: 0.6, spin1x: 0.5, spin2z: 0.8 }, 300.1],
  ])("%s gives the true binary half its SNR squared (%o up to %d Hz)", async (name, source, fMax) => {
    const model = await load(name);
    const { data, binary } = await exactData(model, { ...source, inclination: 1.1 }, fMax);
    const likelihood = await model.likelihood(data);
    for (const result of [await likelihood.evaluate(binary), await likelihood.gradient(binary, { wrt: ["mass1"] })]) {
      expect(Math.abs(result.logLikelihoodRatio[0] - 312.5)).toBeLessThan(0.05);
      expect(result.warnings).toEqual([]);
    }
  });

  test("each row has its own sample rate, and a heavy one keeps twice fMax", async () => {
    const model = await load("NRSur7dq2");
    const [masses, grid] = [[20, 200, Number.NaN, 35, 150], { deltaF: 0.0625, fMax: 256 }];
    const binaries = { mass1: masses, mass2: masses, inclination: 1 };
    const together = await model.frequencyDomain(binaries, grid);
    for (const row of [0, 1, 3, 4]) {
      const alone = await model.frequencyDomain({ ...binaries, mass1: masses[row], mass2: masses[row] }, grid);
      expect(relativeError(rowOf(together, "plus", row), alone.plus)).toBeLessThan(tolerance);
    }
    expect(rowOf(together, "plus", 2).every(Number.isNaN)).toBe(true);
    const atTwiceFMax = await model.frequencyDomain(binaries, grid, { sampleRate: 512 });
    expect(relativeError(rowOf(together, "plus", 1), rowOf(atTwiceFMax, "plus", 1))).toBeLessThan(1e-3 * tolerance);
    expect(atTwiceFMax.warnings).toMatchObject([{ code: "aliased", rows: [0, 3] }]);
  });

  describe("IMRPhenomD in time", () => {
    test.each([
      [300, 0.3, 0],
      [300, 0.3, 0.95],
      [300, 1.5, -0.9],
    ])("holds the merger of %d + %d with spin %d, and all its energy", async (mass1, mass2, spin1z) => {
      const model = await load("IMRPhenomD");
      const binary = { mass1, mass2, spin1z, fLow: 14 };
      const { plus, starts } = await model.timeDomain(binary, { deltaT: 1 / 512 });
      expect(peakOf(plus.subarray(-20))).toBeLessThan(1e-3 * peakOf(plus));
      // By stationary phase, the ringdown frequency is passed at the slope of the phase over 2 pi.
      const [ringdown] = (await model.remnant(binary)).ringdownFrequency;
      const { phase } = await model.amplitudePhase(binary, { frequencies: [ringdown - 0.1, ringdown + 0.1] });
      const end = starts[0] + plus.length / 512;
      expect(end).toBeGreaterThan((phase[1] - phase[0]) / (0.4 * Math.PI) + 100 * mass1 * SOLAR_SECONDS);
    });

    test("the last second of a signal of hours is that of a short one", async () => {
      const model = await load("IMRPhenomD");
      const binary = { mass1: 1.4, mass2: 1.4, fRef: 100, inclination: 0.6 };
      const window = await model.timeDomain({ ...binary, fLow: 5 }, { start: -0.875, deltaT: 1 / 8192, length: 8192 });
      const whole = await model.timeDomain({ ...binary, fLow: 70 }, { deltaT: 1 / 8192 });
      const from = Math.round((-0.875 - whole.starts[0]) * 8192);
      expect(window.problems).toEqual([]);
      expect(relativeError(window.cross, whole.cross.subarray(from, from + 8192))).toBeLessThan(1e-5 + tolerance);
    });
  });
});

const { load } = useEngine({ backend: "cpu" });

test("any short grid is a window on IMRPhenomD's whole signal", async () => {
  const model = (await load("IMRPhenomD")).geometric;
  const between = (min, max) => fc.double({ min, max, noNaN: true });
  const cases = fc.tuple(between(1, 30), between(-0.95, 0.95), fc.integer({ min: 0, max: 100 }));
  for (const [q, spin1z, percent] of fc.sample(cases, { seed: 3, numRuns: 25 })) {
    const binary = { q, spin1z, fLow: 0.0035 };
    const whole = await model.timeDomain(binary, { deltaT: 2 });
    const from = Math.round(((percent / 100) ** 0.2 * -whole.starts[0]) / 2);
    const window = await model.timeDomain(binary, { start: whole.starts[0] + 2 * from, deltaT: 2, length: 200 });
    const errors = window.plus.map((value, i) => value - whole.plus[from + i]);
    expect(peakOf(errors)).toBeLessThan(3e-5 * peakOf(whole.plus));
  }
});

test("IMRPhenomD without fLow fills the grid at any mass ratio", async () => {
  const model = (await load("IMRPhenomD")).geometric;
  const [binary, grid] = [
    { q: 300, spin1z: -0.9, fRef: 0.02 },
    { start: -6000, deltaT: 2, length: 3500 },
  ];
  const fromLow = await model.timeDomain({ ...binary, fLow: 0.006 }, grid);
  expect(relativeError((await model.timeDomain(binary, grid)).plus, fromLow.plus)).toBeLessThan(1e-3);
});

describe("a warning comes", () => {
  test.each(modelsThat(({ span }) => span.ringsDown))(
    "from %s of a grid that ends while the ringdown is above about 1% of the peak",
    async (name) => {
      const model = await load(name);
      const totals = [60, 200, 500, 1000];
      const binaries = { mass1: totals.map((total) => 0.6 * total), mass2: totals.map((total) => 0.4 * total) };
      const result = await model.timeDomain(binaries, { start: -0.4, deltaT: 1 / 2048, length: 1024 });
      const lastAmplitude = (row) => Math.hypot(rowOf(result, "plus", row).at(-1), rowOf(result, "cross", row).at(-1));
      const loud = [...totals.keys()].filter((row) => lastAmplitude(row) > 0.01 * peakOf(rowOf(result, "plus", row)));
      expect(loud).toEqual([2, 3]);
      expect(result.warnings).toMatchObject([{ code: "cut-short", rows: loud }]);
      expect((await model.timeDomain(binaries, { start: -0.4, deltaT: 1 / 2048, length: 512 })).warnings).toEqual([]);
    },
  );

  test.each(MODELS)("from %s of a grid or a band that holds none of the signal", async (name) => {
    const model = await load(name);
    const binaries = { mass1: 40, mass2: 35, fLow: [25, 70] };
    const spectra = await model.frequencyDomain(binaries, { deltaF: 0.5, fMax: 64 });
    expect(spectra.warnings).toMatchObject([{ code: "no-signal", rows: [1] }]);
    expect(codesOf(await model.timeDomain(binaries, { start: 30, deltaT: 1 / 1024, length: 64 }))).toEqual([
      "no-signal",
    ]);
  });
});

test("warnings count rows over all blocks, and leave out rows that failed", async () => {
  const model = await load("IMRPhenomD");
  const mass1 = new Float64Array(5000).fill(30);
  const fLow = new Float64Array(5000).fill(20);
  for (const row of [7, 2500, 4999]) mass1[row] = 100;
  fLow[2500] = 5000;
  const { warnings, problems } = await model.frequencyDomain({ mass1, mass2: 3, fLow }, { deltaF: 8, fMax: 64 });
  expect(problems.map(({ row }) => row)).toEqual([2500]);
  expect(warnings).toEqual([{ code: "extrapolated", rows: [7, 4999], message: expect.stringMatching(/q <= 18/) }]);
});
