import { expect, test } from "vitest";
import { fromBilby, Status } from "../../dist/index.js";
import { readTable } from "../../dist/io/index.js";
import { useEngine } from "../support/engines.ts";

const cpu = useEngine({ backend: "cpu" });
const model = "IMRPhenomD_NRTidalv2";
const read = async (text) => (await readTable(Buffer.from(text), {}, { model })).binaries;
const asText = (row) => `${Object.keys(row)}\n${Object.values(row)}`;
const MASSES = { mass_1: 4.2, mass_2: 1.5 };

// bilby's combinations for lambda_1 = 0 and lambda_2 = 110.
const COMBINATIONS = { lambda_tilde: 5.911904789938332, delta_lambda_tilde: 2.973338217623347 };
const printed = (digits) =>
  Object.fromEntries(Object.entries(COMBINATIONS).map(([name, value]) => [name, Number(value.toPrecision(digits))]));

test("a lambda that is negative by rounding is 0 in tables, conversions and calls", async () => {
  const row = { ...MASSES, lambda_1: -6e-15, lambda_2: 110, ...COMBINATIONS };
  for (const { lambda1 } of [await read(asText(row)), fromBilby(row), fromBilby([row])]) expect(lambda1[0]).toBe(0);
  const binaries = { mass1: 4.2, mass2: 1.5, lambda1: [0, -6e-15, -0.01], lambda2: 110, fLow: 30 };
  const { plus, status } = await (await cpu.load(model)).frequencyDomain(binaries, { deltaF: 16, fMax: 112 });
  expect([...status].map((bits) => (bits & Status.Failed) > 0)).toEqual([false, false, true]);
  expect(plus.subarray(16, 32)).toEqual(plus.subarray(0, 16));
});

test.each([3, 4, 5, 6, 7, 8, 12])("combinations of %i digits leave a black hole's lambda at 0", async (digits) => {
  const row = { ...MASSES, ...printed(digits) };
  for (const { lambda1 } of [await read(asText(row)), ...(digits >= 6 ? [fromBilby(row)] : [])]) {
    expect(lambda1[0]).toBeGreaterThanOrEqual(0);
    expect(lambda1[0]).toBeLessThan(1000 * 10 ** -digits);
  }
});

test("combinations that no rounding explains keep their negative lambda", async () => {
  const row = { ...MASSES, lambda_tilde: 5.91, delta_lambda_tilde: 3.02 };
  for (const { lambda1 } of [await read(asText(row)), fromBilby(row)]) expect(lambda1[0]).toBeLessThan(0);
});

test.each([
  [{ a_1: -0.3, tilt_1: 0 }, -0.3],
  [{ a_1: -0.3, tilt_1: Math.PI }, 0.3],
  [{ a_1: -0.3 }, -0.3],
  [{ a_1: -0.3, chi_1: -0.3 }, -0.3],
  [{ a_1: -0.3, tilt_1: 1, reference_frequency: 20 }, Number.NaN],
  [{ a_1: -1.1, tilt_1: 0 }, Number.NaN],
])("%j is a spin1z of %f", async (spin, spin1z) => {
  const row = { ...MASSES, ...spin, theta_jn: 0.4 };
  for (const binaries of [await read(asText(row)), fromBilby(row), fromBilby([row])])
    expect(binaries.spin1z[0]).toBe(spin1z);
});

test.each([
  "a_1\n0.2\n-0.3",
  "a_1,spin1_polar\n0.2,0\n-0.3,0",
  "a_1,cos_tilt_1\n-0.2,-1\n-0.3,1",
  `a_1,tilt_1,spin_1x,spin_1y,spin_1z\n-0.2,${Math.PI},0,0,0.2\n-0.3,0,0,0,-0.3`,
])("a signed magnitude in a table: %j", async (text) => {
  const { binaries } = await readTable(Buffer.from(text), { mass1: 30, mass2: 20 });
  expect([...binaries.spin1z, ...binaries.spin1x]).toEqual([0.2, -0.3, 0, 0]);
});

test.each([
  "mass1_det,mass2_det,d_lum,f22_ref_spin,coa_phase,spin1z\n36,29,410,20,1,0.1",
  "mass1_detector,mass2_detector,luminosity_distance,f22_ref,coalescence_phase,spin1_magnitude,spin1_polar_angle\n36,29,410,20,1,0.1,0",
  "detmass1,detmass2,srcmass1,srcmass2,distance,f_ref,coa_phase,spin1z\n36,29,33,26.6,410,20,1,0.1",
])("the names of the LVK's injections and of 4-OGC: %#", async (text) => {
  const { mass1, mass2, distance, fRef, phiRef, spin1z } = await read(text);
  expect([mass1, mass2, distance, fRef, phiRef, spin1z].map(([value]) => value)).toEqual([36, 29, 410, 20, 1, 0.1]);
});

test("a row of dashes under the header is one of units, also beside a column of names", async () => {
  expect([...(await read("name,m1,m2\n,-,-\nfirst,3,2")).mass1]).toEqual([3]);
});
