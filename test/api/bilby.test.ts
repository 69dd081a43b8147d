import { readFileSync } from "node:fs";
import fc from "fast-check";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { fromBilby, toBilby } from "../../dist/index.js";
import { fixture } from "../support/engines.js";

const read = (path) => readFileSync(fixture(path), "utf8");
const table = (path) => Papa.parse(read(path), { header: true, dynamicTyping: true, skipEmptyLines: true }).data;
const samples = table("banks/bilby-samples.csv").map(({ "": _index, log_likelihood, log_prior, ...row }) => ({
  ...row,
  reference_frequency: 20,
}));
const expected = table("banks/bilby-expected.csv");

function expectRows(columns, rows, tolerance = 1e-9) {
  expect(rows.length).toBeGreaterThan(0);
  rows.forEach((row, i) => {
    for (const name in row) expect(Math.abs(columns[name][i] - row[name]), `${name}[${i}]`).toBeLessThan(tolerance);
  });
}

test("both directions agree with bilby's samples", () => {
  const binaries = fromBilby(samples);
  expectRows(binaries, expected);
  expectRows(toBilby(binaries), samples);
  expect(binaries.geocentTime[1]).toBe(samples[1].geocent_time);
  expect(toBilby(expected)).not.toHaveProperty("ra");
});

test("zero, aligned and extreme spins, and a lighter first body, agree with bilby", () => {
  for (const { bilby, lal } of JSON.parse(read("data-reference.json")).spins) {
    const binary = fromBilby(bilby);
    expectRows(binary, [lal]);
    for (const name in lal) if (lal[name] === 0) expect(binary[name][0], name).toBe(0);
  }
});

test("aligned spins need no reference frequency, and numbers are shared by all rows", () => {
  const binaries = fromBilby({ total_mass: 60, mass_ratio: [0.5, 2], chi_1: -0.4, chi_2: [0.1, 0] });
  expect([...binaries.mass1, ...binaries.spin1z, ...binaries.spin2z]).toEqual([40, 20, -0.4, -0.4, 0.1, 0]);
  expect([...binaries.spin1x, ...binaries.spin1y]).toEqual([0, 0, 0, 0]);
});

test("any binary survives a round trip", () => {
  const steps = (min, max) => fc.integer({ min: 0, max: 1e6 }).map((i) => min + ((max - min) * i) / 1e6);
  const spin = fc.oneof(fc.constant(0), steps(-0.57, 0.57));
  const binary = fc.record({
    ...{ mass1: steps(1, 100), mass2: steps(1, 100), distance: steps(1, 1e4), fRef: steps(5, 100) },
    ...{ spin1x: spin, spin1y: spin, spin1z: spin, spin2x: spin, spin2y: spin, spin2z: spin },
    ...{ inclination: steps(0.001, 3.14), phiRef: steps(0, 6.28) },
  });
  fc.assert(
    fc.property(binary, (row) => expectRows(fromBilby(toBilby([{ ...row }])), [row])),
    { seed: 1, numRuns: 1000 },
  );
});

test("a bad row is NaN, and costs no other", () => {
  const changes = [{ a_1: 1.1 }, { a_2: -0.1 }, { mass_ratio: 0 }, { phi_jl: Number.NaN }, { reference_frequency: 0 }];
  for (const change of changes) {
    const binaries = fromBilby([samples[0], { ...samples[1], ...change }]);
    expectRows(binaries, [expected[0]]);
    for (const name in expected[0]) expect(binaries[name][1]).toBeNaN();
  }
  const { chirp_mass } = toBilby({ mass1: [30, -1, 30], mass2: 30, spin1x: 0.1, fLow: [20, 20, 0] });
  expect([...chirp_mass].map(Number.isNaN)).toEqual([false, true, true]);
});

test("names that cannot make a binary are refused", () => {
  const masses = { mass_1: 30, mass_2: 20 };
  expect(() => fromBilby({ chirp_mass: 30 })).toThrow(/mass_ratio/);
  expect(() => fromBilby({ ...masses, a_1: 0.5 })).toThrow(/tilt_1/);
  expect(() => fromBilby({ ...masses, a_1: 0.5, tilt_1: 1 })).toThrow(/reference_frequency/);
  expect(() => fromBilby({ ...masses, thetaJn: 1 })).toThrow(/Did you mean "theta_jn"/);
});
