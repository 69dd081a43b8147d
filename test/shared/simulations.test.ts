/** Three real simulations, against the values that the sxs package, SciPy and NumPy gave for them. */
import { copyFileSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { beforeAll, expect, test } from "vitest";
import { onBothParts, resampler } from "../../dist/base/math/curves.js";
import { readRecording } from "../../dist/families/simulations/find.js";
import { againstSimulation } from "../../dist/tasks/comparison.js";
import { useEngine } from "../support/engines.ts";
import { withHdf5 } from "../support/hdf5.ts";
import { relativeError, strainOf } from "../support/numbers.ts";
import { gwsur, scratchFolder } from "../support/processes.ts";

const shared = (path) => fileURLToPath(new URL(`../../../shared/simulations/${path}`, import.meta.url));
const EXPECTED = JSON.parse(readFileSync(shared("expected.json"), "utf8"));
const GW150914 = { q: 36 / 29, spin1z: 0.31, spin2z: -0.46 };
const [cpu, gpu] = ["cpu", "webgpu"].map((backend) => useEngine({ backend }));
const load = async (path, options) => (await cpu.engine()).loadSimulation(path, options);
let sxs;
let surrogate;

beforeAll(async () => {
  [sxs, surrogate] = [await load(shared("SXS_BBH_2325")), await cpu.load("NRSur7dq2")];
});

test.each(Object.entries(EXPECTED))("%s is read to 1e-8", async (path, { times, modes }) => {
  const recording = await readRecording(shared(path), {});
  for (const [mode, wanted] of Object.entries(modes)) {
    const { values } = recording.modes.find((each) => `${each.mode}` === mode);
    const got = onBothParts(values, resampler(recording.times, times));
    for (const [i, value] of wanted.flat().entries()) expect(Math.abs(got[i] - value)).toBeLessThan(1e-8);
  }
});

test("the SXS simulation has its peak, its energy, and NRSur7dq2's waveform", async () => {
  const { peakTime, energyAfterRelaxation } = EXPECTED["SXS_BBH_2325/Strain_N2.h5"];
  expect(sxs.peakTime).toBe(peakTime);
  expect((await sxs.geometric.radiation({})).energy[0]).toBeCloseTo(energyAfterRelaxation, 7);
  expect((await againstSimulation(sxs, surrogate, [-4200, 80], [[2, 2]])).mismatch).toBeLessThan(2 * 5.9e-6);
  expect((await againstSimulation(sxs, surrogate, [-4200, 80])).mismatch).toBeLessThan(2 * 6.5e-6);
  const { stdout } = await gwsur([
    "compare",
    shared("SXS_BBH_2325"),
    "--model",
    "NRSur7dq2",
    "--json",
    "--total-mass",
    60,
  ]);
  expect(JSON.parse(stdout).mismatch).toBeLessThan(2 * 6.5e-6);
});

test("its radiated energy is what the surrogate's own modes carry over the same frequencies", async () => {
  const [simulated, modelled] = [
    await sxs.geometric.radiation({ fLow: 0.0065 }),
    await surrogate.geometric.radiation({ q: 1, fLow: 0.0065 }),
  ];
  expect(Math.abs(modelled.energy[0] / simulated.energy[0] - 1)).toBeLessThan(0.01);
});

test("WebGPU gives the CPU's polarizations of its 77 modes", async () => {
  const [rows, grid] = [{ totalMass: 60, inclination: [0.3, 1.4, 2.9], phiRef: 1 }, { deltaT: 1 / 4096 }];
  const got = await (await (await gpu.engine()).loadSimulation(shared("SXS_BBH_2325"))).timeDomain(rows, grid);
  const wanted = await sxs.timeDomain(rows, grid);
  for (const row of [0, 1, 2]) expect(relativeError(strainOf(got, row), strainOf(wanted, row))).toBeLessThan(2e-4);
});

test.each([
  [100, 7e-4, 0.0369],
  [300, 5e-5, 0.0365],
  [500, 3e-5, 0.0364],
  // A difference that is linear in 1/r makes the mismatch a parabola, and that through the three above gives 7e-5.
  ["extrapolate", 7e-5, 0.0364],
])("the Einstein Toolkit's GW150914 at radius %s", async (radius, mismatch, energy) => {
  const simulation = await load(shared("ETK_GW150914"), { radius, binary: GW150914 });
  expect((await againstSimulation(simulation, surrogate, [-600, 60], [[2, 2]])).mismatch).toBeLessThan(2 * mismatch);
  expect(Math.abs((await simulation.geometric.radiation({})).energy[0] / energy - 1)).toBeLessThan(0.01);
  // With the other overall sign, this mismatch would be 1.
  const { byMode } = await againstSimulation(simulation, surrogate, [-600, 60]);
  expect(byMode.find(({ mode }) => `${mode}` === "3,3").mismatch).toBeLessThan(0.02);
});

test("a damaged or incomplete copy of the SXS simulation is refused with the cause", async () => {
  const folder = scratchFolder();
  const [strain, bytes] = [join(folder, "Strain_N2.h5"), readFileSync(shared("SXS_BBH_2325/Strain_N2.h5"))];
  copyFileSync(shared("SXS_BBH_2325/Strain_N2.json"), join(folder, "Strain_N2.json"));
  const refusal = async (content, message) => {
    if (content) writeFileSync(strain, content);
    await expect(load(folder)).rejects.toThrow(message);
  };
  const damaged = bytes.with(1e6, bytes[1e6] ^ 1);
  await refusal(damaged, /MD5 checksum is/);
  await refusal(bytes.subarray(0, 1e6), /truncated, with 1000000 of the 2157424 bytes/);
  await refusal(bytes, /no metadata.json beside it\. Supply q/);
  expect((await againstSimulation(await load(folder, { binary: { q: 1 } }), surrogate)).mismatch).toBeLessThan(
    2 * 6.5e-6,
  );
  rmSync(join(folder, "Strain_N2.json"));
  await refusal(damaged, /"data" is truncated or damaged/);
  for (const [count, message] of [
    [1000, /holds more than/],
    [1e9, /limit is/],
  ]) {
    writeFileSync(strain, bytes);
    const edit = (file) => {
      file.delete_attribute("n_times");
      file.create_attribute("n_times", count);
    };
    await withHdf5(strain, edit, "a");
    await refusal(undefined, message);
  }
});
