import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { createEngine } from "../../dist/index.js";
import { asHardware, corrupt, softwareDevice } from "../support/devices.ts";
import { loadModel, useEngine } from "../support/engines.ts";
import { drawInSky, GRID, inject } from "../support/network.ts";
import { draw, relativeError } from "../support/numbers.ts";

const grid = { start: -0.3, deltaT: 1 / 1024, length: 320 };
const cpu = useEngine({ backend: "cpu", threads: 1 });

/** One device for all tests, whose driver makes the fault that the running test sets. */
let fault;
const device = corrupt(asHardware(await softwareDevice()), (value) => fault(value));
afterAll(() => device.destroy());

async function engineWith(change, options = {}) {
  fault = change;
  const warnings = [];
  const engine = await createEngine({
    device,
    threads: 1,
    logger: { warn: (text) => warnings.push(text) },
    ...options,
  });
  onTestFinished(() => engine.close());
  return { engine, warnings };
}

async function dataFor() {
  const model = await cpu.load("IMRPhenomD");
  return inject(model, Object.fromEntries(Object.entries(drawInSky(model, 1)).map(([k, v]) => [k, v[0] ?? v])));
}

const CALLS = [
  ["strain", "NRHybSur3dq8", async (model) => (await model.timeDomain(draw(model, 5), grid)).plus],
  ["modes", "NRHybSur3dq8", async (model) => (await model.modes(draw(model, 5), grid)).data],
  ["radiation", "NRHybSur3dq8", async (model) => (await model.radiation(draw(model, 2))).energy],
  ["dynamics", "NRSur7dq4", async (model) => (await model.dynamics(draw(model, 2))).quaternion],
  ["spectrum", "IMRPhenomD", async (model) => (await model.frequencyDomain(draw(model, 5), GRID)).plus],
  ["amplitudePhase", "IMRPhenomD", async (model) => (await model.amplitudePhase(draw(model, 5), GRID)).phase],
  [
    "likelihood",
    "IMRPhenomD",
    async (model) => (await (await model.likelihood(await dataFor())).evaluate(drawInSky(model, 5))).logLikelihoodRatio,
  ],
  ["filter", "IMRPhenomD", async (model) => (await model.matchedFilter(draw(model, 5), await dataFor())).snr],
  ["matmul", "IMRPhenomD", async (_, engine) => (await engine.matmul({ a: [1, 2], b: [3, 4], inner: 2 })).values],
  [
    "interpolate",
    "IMRPhenomD",
    async (_, engine) => (await engine.interpolate({ knots: [0, 1, 2], values: [1, 3, 2], points: [0.5] })).values,
  ],
];

describe.each(CALLS)("%s", (kind, name, call) => {
  test("stays on an honest device, and goes to the CPU from one that is 1% off", async () => {
    const want = await call(await cpu.load(name), await cpu.engine());
    for (const [factor, backend] of [
      [1, "webgpu"],
      [1.01, "cpu"],
    ]) {
      const { engine, warnings } = await engineWith((value) => factor * value);
      expect(relativeError(await call(await loadModel(engine, name), engine), want)).toBeLessThan(2e-4);
      expect(engine.backend).toBe(backend);
      if (backend === "webgpu") continue;
      const reason = new RegExp(`fell back.*test-card gives wrong numbers: its ${kind} differs`);
      expect([engine.info.reason, ...warnings]).toEqual([expect.stringMatching(reason), expect.stringMatching(reason)]);
    }
  });
});

const spectra = async (engine, calls = (model) => model) => {
  const model = await engine.load("IMRPhenomD");
  return calls(model).frequencyDomain(draw(model, 5), GRID);
};

test.each([0, Number.NaN])("calls that start together all leave a device that gives %d", async (value) => {
  const { engine } = await engineWith(() => value);
  const want = await spectra(await cpu.engine());
  for (const got of await Promise.all([spectra(engine), spectra(engine)]))
    expect(relativeError(got.plus, want.plus)).toBeLessThan(1e-6);
});

test("wrong numbers are an error where the CPU may not take over", async () => {
  const refusal = { code: "backend-unavailable", message: expect.stringMatching(/wrong numbers/) };
  for (const backend of ["auto", "webgpu"]) {
    const { engine } = await engineWith((value) => -value, { backend, requireHardware: true });
    for (let call = 0; call < 2; call++) await expect(spectra(engine)).rejects.toMatchObject(refusal);
  }
  const { engine } = await engineWith((value) => -value);
  await expect(spectra(engine, (model) => model.onDevice)).rejects.toMatchObject(refusal);
});

test("a first call that sees no signal neither blames a device nor clears it", async () => {
  const { engine } = await engineWith((value) => value);
  const model = await engine.load("IMRPhenomD");
  const binary = { mass1: 36, mass2: 29, fLow: 20 };
  await model.timeDomain(binary, { start: 0.08, deltaT: 1 / 4096, length: 16 });
  expect(engine.backend).toBe("webgpu");
  fault = (value) => 2 * value;
  await model.timeDomain(binary, grid);
  expect(engine.backend).toBe("cpu");
});
