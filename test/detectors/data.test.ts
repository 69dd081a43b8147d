import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Random } from "../../dist/base/math/random.js";
import { DETECTOR_NAMES } from "../../dist/detectors/detectors.js";
import {
  advancedLigoPsd,
  dataFromStrain,
  designPsd,
  interpolatePsd,
  simulateData,
  strainSpectrum,
  welchPsd,
} from "../../dist/index.js";
import { fixture, useEngine } from "../support/engines.js";
import { MODELS } from "../support/models.ts";
import { relativeError } from "../support/numbers.js";

const reference = JSON.parse(readFileSync(fixture("data-reference.json"), "utf8"));
const { load } = useEngine({ backend: "cpu" });
const mean = (values) => values.reduce((a, b) => a + b) / values.length;

function whiteNoise(length, deltaT) {
  const random = new Random(1);
  return { name: "H1", startTime: 1000, deltaT, strain: new Float64Array(length).map(() => random.normal()) };
}

test.each(reference.welch)("Welch's estimate agrees with SciPy: $options", ({ options, psd }) => {
  const series = { name: "H1", startTime: 0, deltaT: 1 / 16, strain: reference.strain };
  expect(relativeError(welchPsd(series, options).psd, psd)).toBeLessThan(1e-12);
});

test("a spectrum of any length and start is the Fourier sum", () => {
  const series = whiteNoise(100, 1 / 8);
  const check = (length, lag) => {
    const want = new Float64Array(2 * (length >> 1) + 2).map((_, i) => {
      const part = i % 2 ? Math.sin : Math.cos;
      const term = (value, n) => value * part((-2 * Math.PI * (i >> 1) * (n - lag)) / length);
      return series.strain.slice(8, 8 + length).reduce((sum, value, n) => sum + term(value, n) / 8, 0);
    });
    const got = strainSpectrum(series, { startTime: 1001 + lag / 8, duration: length / 8, alpha: 0 });
    expect(relativeError(got, want)).toBeLessThan(1e-12);
  };
  fc.assert(fc.property(fc.integer({ min: 2, max: 90 }), fc.constantFrom(0, 0.25, -0.375), check), { seed: 1 });
});

test("the design curve's fit is within 5% of LAL's table from 20 Hz", () => {
  const { frequencies, psd } = reference.design;
  for (const [i, value] of advancedLigoPsd({ frequencies }).entries())
    expect(Math.abs(value / psd[i] - 1)).toBeLessThan(0.05);
});

test("a PSD is interpolated inside its table, and infinite outside", () => {
  const table = { frequencies: [1, 3, 4], psd: [2, 6, 1] };
  expect([...interpolatePsd(table, { deltaF: 1, fMax: 5 })]).toEqual([Infinity, 2, 4, 6, 1, Infinity]);
  expect(() => interpolatePsd({ ...table, psd: [2, -6, 1] }, { deltaF: 1, fMax: 5 })).toThrow(/-6 at 3 Hz/);
});

const segment = { startTime: 1030, duration: 2, fLow: 10, fMax: 100 };

test("the PSD comes from off the source, unless it is given", () => {
  const series = whiteNoise(64 * 256, 1 / 256);
  const [quiet] = dataFromStrain([series], segment).detectors;
  expect(mean(quiet.psd.slice(10)) / (2 * series.deltaT)).toBeCloseTo(1, 1);
  series.strain[31 * 256] = 1e6;
  expect(dataFromStrain([series], segment).detectors[0].psd).toEqual(quiet.psd);
  const psds = { H1: { frequencies: [0, 100], psd: [7, 7] } };
  expect(dataFromStrain([series], { ...segment, psds }).detectors[0].psd[50]).toBeCloseTo(7, 12);
});

test("strain that cannot serve is refused with the cause", () => {
  const series = whiteNoise(64 * 256, 1 / 256);
  const make = (change) => () => dataFromStrain([series], { ...segment, ...change });
  expect(make({ startTime: 1063 })).toThrow(/covers GPS 1000 to 1064, but 1063 to 1065/);
  expect(make({ fMax: 200 })).toThrow(/reaches only 128 Hz/);
  expect(make({ duration: 1.001 })).toThrow(/whole number/);
  expect(make({ offSource: 0.5 })).toThrow(/no stretch of 4 s/);
  expect(make({ psds: { h1: {} } })).toThrow(/Did you mean "H1"/);
  series.strain.fill(Number.NaN, 256, 512);
  expect(make({ startTime: 1000 })).toThrow(/gap \(NaN\) from GPS 1001 to 1002.*for the segment/);
  expect(() => welchPsd(series, { duration: 2 })).toThrow(/gap.*for the PSD/);
  expect(make({})).not.toThrow();
  series.strain.fill(0);
  expect(make({})).toThrow(/no noise from 10 to 100 Hz/);
});

const layout = { detectors: ["H1", "V1"], startTime: 1126259460, duration: 4, fLow: 20, fMax: 1024 };

test("simulated noise follows its PSD and its seed", async () => {
  const [data, again, other] = await Promise.all([1, 1, 2].map((noise) => simulateData({ ...layout, noise })));
  const [first, second] = data.detectors.map(({ strain, psd }) =>
    strain.map((value, i) => value * Math.sqrt((4 * data.deltaF) / psd[i >> 1])).slice(160),
  );
  expect(mean(first.map((value) => value ** 2))).toBeCloseTo(1, 1);
  expect(mean(first.map((value, i) => value * second[i]))).toBeCloseTo(0, 1);
  expect(again).toEqual(data);
  expect(other.detectors[0].strain).not.toEqual(data.detectors[0].strain);
});

test.each(MODELS)("%s's injection without noise has ln L = SNR^2 / 2", async (name) => {
  const model = await load(name);
  const sky = { ra: 1, dec: -0.5, psi: 0.3, geocentTime: 1126259462.4 };
  const binary = { mass1: 40, mass2: 30, distance: 900, inclination: 1, fRef: 25, ...sky };
  const data = await simulateData({ ...layout, noise: "zero", injection: { model, binary } });
  const { logLikelihoodRatio, optimalSnr } = await (await model.likelihood(data)).evaluate(binary);
  expect(logLikelihoodRatio[0] / optimalSnr[0] ** 2).toBeCloseTo(0.5, 9);
  const late = { model, binary: { ...binary, geocentTime: 2 } };
  await expect(simulateData({ ...layout, noise: 1, injection: late })).rejects.toThrow(/within the data/);
});

test("each detector is simulated with its own curve, and one of the user's with Advanced LIGO's", async () => {
  const geometry = { vertex: [0, 0, 6e6], xArm: [1, 0, 0], yArm: [0, 1, 0] };
  const { detectors } = await simulateData({
    ...layout,
    detectors: [...DETECTOR_NAMES, { name: "X", geometry }],
    noise: 1,
  });
  const grid = { deltaF: 1 / 4, fMax: 1024 };
  expect(detectors.pop().psd).toEqual(advancedLigoPsd(grid));
  for (const { name, psd } of detectors) {
    expect(psd).toEqual(designPsd(name, grid));
    expect(psd[400] === detectors[0].psd[400], name).toBe(["H1", "L1"].includes(name));
  }
  expect(() => designPsd("V2", grid)).toThrow(/Unknown detector "V2"/);
});

test("an injection that is longer than the data says so", async () => {
  const model = await load("IMRPhenomD");
  const warningsOf = async (mass, duration) => {
    const binary = { mass1: mass, mass2: mass, distance: 100, ra: 1, dec: 1, psi: 1, geocentTime: 1126259462 };
    const data = await simulateData({ ...layout, fLow: 20, duration, noise: "zero", injection: { model, binary } });
    return data.warnings.map(({ message }) => message);
  };
  // 1.4 + 1.4 last 158 s from 20 Hz, and the time goes as the mass to the power -5/3.
  expect(await warningsOf(3, 4)).toEqual([expect.stringContaining("lasts about 44 s")]);
  expect(await warningsOf(3, 64)).toEqual([]);
  expect(await warningsOf(30, 4)).toEqual([]);
});

test("an injection takes modes, and passes its warnings on", async () => {
  const model = await load("NRSur7dq2");
  const binary = {
    mass1: 70,
    mass2: 30,
    distance: 900,
    inclination: 1.4,
    ra: 1,
    dec: 1,
    psi: 1,
    geocentTime: 1126259462,
  };
  const modes = [[2, 2]];
  const data = await simulateData({ ...layout, noise: "zero", injection: { model, binary, modes } });
  const fitOf = async (options) => {
    const { logLikelihoodRatio, optimalSnr } = await (await model.likelihood(data, options)).evaluate(binary);
    return logLikelihoodRatio[0] / optimalSnr[0] ** 2;
  };
  expect(await fitOf({ modes })).toBeCloseTo(0.5, 9);
  expect(await fitOf({})).toBeLessThan(0.49);
  expect(data.warnings.map(({ code }) => code)).toContain("extrapolated");
});

test.each([
  ["zeros", (f, psd) => (f < 30 || f > 200 ? 0 : psd), (f) => f < 30 || f > 200],
  ["stop band", (f, psd) => (f > 200 ? psd * 1e-8 : psd), (f) => f > 200],
  ["notch", (f, psd) => (Math.abs(f - 100) < 1 ? psd * 1e-4 : psd), (f) => Math.abs(f - 100) < 1],
])("every call gives a PSD's %s no weight", async (name, changed, isOut) => {
  const model = await load("IMRPhenomD");
  const binary = { mass1: 20, mass2: 15, distance: 500, fLow: 20 };
  const placed = { ...binary, ra: 1, dec: 1, psi: 1, geocentTime: 1126259462 };
  const grid = { deltaF: 1 / 4, fMax: 1024 };
  const reference = await model.frequencyDomain({ ...binary, mass1: 21 }, grid);
  const results = async (change) => {
    const psd = advancedLigoPsd(grid).map((value, bin) => change(bin / 4, value));
    const psds = { H1: { frequencies: psd.map((_, bin) => bin / 4), psd } };
    const simulated = await simulateData({
      ...layout,
      detectors: ["H1"],
      psds,
      noise: 1,
      injection: { model, binary: placed },
    });
    const data = { ...simulated, detectors: [{ ...simulated.detectors[0], psd }] };
    return [
      (await (await model.likelihood(simulated)).evaluate(placed)).logLikelihoodRatio[0],
      (await (await model.likelihood(data)).evaluate(placed)).logLikelihoodRatio[0],
      (await model.matchedFilter(binary, data)).snr[0],
      (await model.match(binary, reference, psd)).match[0],
      (await model.fisher(binary, { psd, deltaF: 1 / 4 })).snr[0],
    ];
  };
  const want = await results((f, psd) => (isOut(f) ? Infinity : psd));
  // A few bins beside a stop band go with it.
  for (const [i, value] of (await results(changed)).entries())
    expect(value / want[i]).toBeCloseTo(1, name === "stop band" ? 2 : 9);
});
