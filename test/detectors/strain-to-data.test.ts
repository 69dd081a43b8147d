import fc from "fast-check";
import { expect, test } from "vitest";
import { median } from "../../dist/base/math/medians.js";
import { realTransform } from "../../dist/base/math/real-fft.js";
import { testResidual } from "../../dist/detectors/data-checks.js";
import { dataFromStrain, interpolatePsd } from "../../dist/index.js";
import {
  addGlitch,
  chirpEndingAt,
  filtered,
  floorAt,
  optimalSnr,
  RATE,
  START,
  strainOf,
  tableOf,
  withLines,
} from "../support/noise.ts";

const BAND = { fLow: 20, fMax: 500 };
const SEGMENT = { ...BAND, startTime: START + 14, duration: 4 };
const mean = (values) => values.reduce((a, b) => a + b) / values.length;
const codesOf = (warnings) => warnings.map(({ code }) => code);

test("a real transform of any length is undone by its inverse, and a median is the middle of the sorted list", () => {
  const check = (samples) => {
    const transform = realTransform(samples.length);
    const back = transform.inverse(transform.forward(Float64Array.from(samples)));
    for (const [i, value] of samples.entries()) expect(back[i]).toBeCloseTo(value, 9);
    const sorted = samples.toSorted((a, b) => a - b);
    expect(median(samples)).toBe((sorted[(samples.length - 1) >> 1] + sorted[samples.length >> 1]) / 2);
  };
  const lists = fc.array(fc.integer({ min: -9, max: 9 }), { minLength: 2, maxLength: 130, size: "max" });
  fc.assert(fc.property(lists, check), { seed: 1 });
});

// An amplitude's error, over the width that the likelihood gives it, is the filter's output in noise. So is the error
// of any parameter, to first order.
test.each([
  ["32 s", { trials: 30 }],
  ["32 s with glitches", { trials: 30, glitches: [3.1, 22.6] }],
  ["32 s and a segment of 8 s", { trials: 16, duration: 8 }],
  ["256 s with glitches", { trials: 4, seconds: 256, duration: 32, glitches: [60, 95.5, 170, 171, 230] }],
  ["a given PSD with narrow lines", { trials: 30, psds: { H1: tableOf(withLines, 1 / 256) } }],
])(
  "from %s, intervals cover as they should, and little SNR is lost",
  (_, { trials, seconds, glitches = [], ...options }) => {
    const layout = { ...SEGMENT, ...options };
    const errors = [];
    const norms = [];
    for (let seed = 0; seed < trials; seed++) {
      const series = strainOf({ seed, seconds });
      for (const [i, time] of glitches.entries()) addGlitch(series, time, i % 2 ? 25 : 300);
      const data = dataFromStrain([series], layout);
      expect(data.warnings).toEqual([]);
      expect(testResidual(data, data.detectors[0])).toEqual([]);
      for (let time = 1.5; time < layout.duration - 0.3; time += 0.1 + layout.duration / 400) {
        const { re, im, norm } = filtered(data, chirpEndingAt(time));
        errors.push(re, im);
        norms.push(norm);
      }
    }
    // There are over 1,000 errors, so chance moves the coverage by 0.01 and their size by 2%.
    expect(Math.abs(mean(errors.map((error) => Number(Math.abs(error) < 1.645))) - 0.9)).toBeLessThan(0.03);
    expect(Math.abs(mean(norms) / optimalSnr(chirpEndingAt(0)) - 1)).toBeLessThan(0.035);
  },
);

test.each([
  ["amid other strain", 4, 14, 1],
  ["that starts with its strain", 16, 0, 8],
  ["that is all of its strain", 32, 0, 16],
  ["that starts between samples", 4, 14.0004, 1],
])("a segment %s keeps a signal whole", (_, duration, offset, length) => {
  const series = strainOf({ psdAt: () => 0, signalAt: chirpEndingAt(offset + duration - 1, length) });
  const psds = { H1: tableOf(floorAt, 1 / 4) };
  const data = dataFromStrain([series], { ...BAND, startTime: START + offset, duration, psds });
  const { re, norm } = filtered(data, chirpEndingAt(duration - 1, length));
  expect(re / norm).toBeCloseTo(1, 2.5);
  expect(data.warnings).toEqual([]);
});

const lowPass = (corner, order) => (f) => 1 / (1 + (f / corner) ** (2 * order));
const notch = (at, width) => (f) => (f - at) ** 2 / ((f - at) ** 2 + width ** 2);
const FILTERS = [
  ["a low pass", lowPass(200, 8)],
  ["a band pass", (f) => lowPass(250, 8)(f) * (1 - lowPass(45, 8)(f))],
  // The top of so gentle a flank cannot be told from the detector's own curve.
  ["a gentle band pass", (f) => lowPass(250, 4)(f) * (1 - lowPass(45, 4)(f)), 0.25],
  ["a high pass", (f) => 1 - lowPass(50, 8)(f)],
  ["a brick wall", (f) => Number(f > 40 && f < 150)],
  ["a wide stop band", (f) => 1 - lowPass(180, 16)(f) + lowPass(90, 16)(f)],
  ["notches", (f) => notch(60, 1)(f) * notch(120, 2)(f) * notch(180, 3)(f)],
];

test.each(FILTERS)("after %s, a signal keeps the SNR of the frequencies that pass", (_, gainAt, bias = 0.1) => {
  const loud = (time) => (f) => chirpEndingAt(time)(f).map((value) => 20 * value);
  const series = strainOf({ psdAt: floorAt, signalAt: loud(17), gainAt });
  const passed = optimalSnr(loud(0), (f) => (gainAt(f) > 0.9 ? floorAt(f) : Infinity));
  expect(passed).toBeGreaterThan(100);
  for (const psds of [undefined, { H1: tableOf((f) => floorAt(f) * gainAt(f) ** 2, 1 / 4) }]) {
    const data = dataFromStrain([series], { ...SEGMENT, psds });
    const { re, norm } = filtered(data, loud(3));
    expect(re / passed).toBeGreaterThan(0.93);
    // This is the distance that the data give, over the true one.
    expect(Math.abs(norm / re - 1)).toBeLessThan(bias);
  }
});

test("lines, walls, padding and raised bands are no stop bands", () => {
  for (const psdAt of [
    withLines,
    (f) => (f < 60 || f > 400 ? 1 : floorAt(f)),
    (f) => floorAt(f) * (f > 300 ? 1e3 : 1),
    (f) => floorAt(f) * (f > 60 && f < 130 ? 1e3 : 1),
    (f) => (1 + f) ** -7,
    (f) => 1 + f ** 4,
  ]) {
    const table = tableOf(psdAt, 1 / 4);
    expect(interpolatePsd(table, { deltaF: 1 / 4, fMax: RATE / 2 }).indexOf(Infinity), String(psdAt)).toBe(-1);
  }
});

test.each([
  ["too low", (f) => floorAt(f) / 4, /has (1\.9|2|2\.1) times the amplitude/],
  ["too high", (f) => floorAt(f) * 2, /has 0\.[67]\d* times the amplitude/],
  ["too low at low frequencies", (f) => floorAt(f) / (f < 80 ? 9 : 1), /From 20 to 79.75 Hz/],
])("a PSD that is %s is a misfit, and no glitch", (_, psdAt, message) => {
  const data = dataFromStrain([strainOf({ psdAt: floorAt })], { ...SEGMENT, psds: { H1: tableOf(psdAt, 1 / 4) } });
  expect(data.warnings).toEqual([{ code: "psd-misfit", detector: "H1", message: expect.stringMatching(message) }]);
  expect(testResidual(data, data.detectors[0])).toEqual([]);
});

test.each([
  ["a blip", 80, 0.01],
  ["scattered light", 30, 0.2],
  ["a whistle", 400, 0.01],
])("%s is found at its time, and is no misfit", (_, frequency, width) => {
  const series = strainOf({ psdAt: floorAt });
  addGlitch(series, 16.2, 14, frequency, width);
  const data = dataFromStrain([series], SEGMENT);
  const [{ code, message }] = testResidual(data, data.detectors[0]);
  expect([code, data.warnings]).toEqual(["glitch", []]);
  expect(Math.abs(/GPS ([\d.]+)/.exec(message)[1] - START - 16.2)).toBeLessThan(0.02 + width);
});

test.each([0, 1e-3])("a gate that leaves %f of the strain is found", (depth) => {
  const series = strainOf({ psdAt: floorAt });
  series.strain.forEach((value, i) => {
    const rise = Math.min(1, Math.max(0, (Math.abs(i / RATE - 16) - 0.15) / 0.25));
    series.strain[i] = value * (depth + (1 - depth) * Math.sin((Math.PI / 2) * rise) ** 2);
  });
  const { message } = dataFromStrain([series], SEGMENT).warnings.find(({ code }) => code === "gate");
  expect(Math.abs(/GPS ([\d.]+)/.exec(message)[1] - START - 16)).toBeLessThan(0.2);
});

test("short strain, and the flags on the segment, are warned of", () => {
  const flag = (kind, name, from) => ({ kind, name, spans: [[START + from, START + from + 2]] });
  const warned = (...flags) => codesOf(dataFromStrain([{ ...strainOf({}), flags }], SEGMENT).warnings);
  expect(warned(flag("injection", "CBC_HW_INJ", 15), flag("quality", "CBC_CAT2", 17))).toEqual([
    "hardware-injection",
    "data-quality",
  ]);
  expect(warned(flag("injection", "CBC_HW_INJ", 18), flag("injection", "CW_HW_INJ", 15))).toEqual([]);
  const short = dataFromStrain([strainOf({ seconds: 8 })], { ...SEGMENT, startTime: START + 2 });
  expect(codesOf(short.warnings)).toEqual(["noisy-psd"]);
});

test("a signal with an SNR of 1,000 neither passes for a misfit nor spoils the estimate", () => {
  const scale = 1000 / optimalSnr(chirpEndingAt(0));
  const signalAt = (f) => chirpEndingAt(16)(f).map((value) => scale * value);
  const data = dataFromStrain([strainOf({ signalAt })], SEGMENT);
  expect(data.warnings).toEqual([]);
  expect(Math.abs(filtered(data, chirpEndingAt(2)).re / 1000 - 1)).toBeLessThan(0.05);
});

test("a curve is narrow only if it leaves out much of an inspiral", () => {
  const series = strainOf({ psdAt: floorAt });
  const warnedOf = (from, to) => {
    const H1 = tableOf((f) => (f < from || f > to ? 0 : floorAt(f)), 1 / 4);
    return codesOf(dataFromStrain([series], { ...SEGMENT, psds: { H1 } }).warnings);
  };
  expect([warnedOf(22, 400), warnedOf(10, 90), warnedOf(60, 500)]).toEqual([[], ["narrow-noise"], ["narrow-noise"]]);
});
