/** The workers do the host's work for a GPU. Results must not show it. */
import { Worker } from "node:worker_threads";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { createEngine } from "../../dist/index.js";
import { nullDevice, softwareDevice } from "../support/devices.ts";
import { loadModel } from "../support/engines.ts";
import { drawInSky, GRID, inject, START } from "../support/network.ts";
import { draw, one, sameBits } from "../support/numbers.ts";

const times = { start: -0.2, deltaT: 1 / 1024, length: 1024 };
const { postMessage } = Worker.prototype;
/** Each test sets what happens to a message. */
let onPost;
vi.spyOn(Worker.prototype, "postMessage").mockImplementation(function (message, moved) {
  if (onPost?.(message, this) !== "dropped") postMessage.call(this, message, moved);
});

/** The calling thread does the work itself until the workers have started. */
async function warmEngine(options) {
  const engine = await createEngine(options);
  const model = await engine.load("IMRPhenomD");
  let isWarm = options.threads === 1;
  onPost = ({ task }) => {
    isWarm ||= task === "prepare";
  };
  while (!isWarm) await model.remnant(draw(model, 1000));
  return engine;
}

let alone;
let helped;
beforeAll(async () => {
  const device = await softwareDevice();
  alone = await warmEngine({ backend: "webgpu", device, threads: 1 });
  helped = await warmEngine({ backend: "webgpu", device, threads: 3 });
});
afterAll(() => Promise.all([alone.close(), helped.close()]));

/** Every few rows fail, are extrapolated or are too light for the segment. */
function troubled(binaries) {
  for (let row = 5; row < binaries.mass1.length; row += 97) {
    binaries.mass1[row] = Number.NaN;
    binaries.spin1z[row + 1] = 0.99;
    binaries.mass1[row + 3] = 9 * binaries.mass2[row + 3];
    binaries.mass1[row + 2] /= 2;
  }
  return binaries;
}

const OVER_TIME = { time: { min: START + 1.2, max: START + 1.3 }, distance: { min: 100, max: 5000, power: 2 } };

const likelihoodOf = (options) => async (model) => {
  const binaries = troubled(drawInSky(model, 1500));
  return (await model.likelihood(await inject(model, one(binaries)), options)).evaluate(binaries);
};

const CALLS = [
  ["spectra", "IMRPhenomD", (model) => model.frequencyDomain(troubled(draw(model, 1500)), GRID)],
  ["amplitudes of odd length", "IMRPhenomD", (model) => model.amplitudePhase(troubled(draw(model, 1501)), GRID)],
  ["series", "NRSur7dq4", (model) => model.timeDomain(troubled(draw(model, 700)), times)],
  ["aligned series", "NRHybSur3dq8", (model) => model.timeDomain(troubled(draw(model, 900)), times)],
  ["likelihoods", "IMRPhenomD", likelihoodOf({})],
  ["marginalised likelihoods", "IMRPhenomD", likelihoodOf({ marginalize: OVER_TIME })],
];

test.each(CALLS)("%s are prepared, packed and delivered by workers, with the same result", async (_, name, call) => {
  const want = await call(await loadModel(alone, name));
  const tasks = new Set();
  onPost = ({ task }) => tasks.add(task);
  const got = await call(await loadModel(helped, name));
  expect([...tasks]).toEqual(["prepare", "pack", "deliver"]);
  expect(want.problems.length).toBeGreaterThan(3);
  expect(want.warnings.length).toBeGreaterThan(0);
  for (const [field, value] of Object.entries(want)) {
    if (ArrayBuffer.isView(value) && field !== "status") expect(sameBits(got[field], value), field).toBe(true);
    else expect(got[field], field).toEqual(value);
  }
});

test("a device that is destroyed while a worker reads its results lives until the worker is done", async () => {
  const device = await nullDevice();
  const engine = await warmEngine({ backend: "webgpu", device, threads: 2 });
  onTestFinished(() => engine.close());
  const model = await engine.load("IMRPhenomD");
  onPost = ({ task }) => task === "deliver" && device.destroy();
  const call = model.frequencyDomain(draw(model, 8000), { deltaF: 0.25, fMax: 1024 });
  await expect(call).rejects.toMatchObject({ code: "device-lost" });
  expect(Object.hasOwn(device, "destroy")).toBe(false);
});

test('under "auto", results that died with a worker are computed again', async () => {
  const engine = await warmEngine({ device: await softwareDevice(), threads: 2 });
  onTestFinished(() => engine.close());
  const [, name, call] = CALLS[0];
  const want = await call(await alone.load(name));
  onPost = (message, worker) => {
    if (message.task !== "deliver") return undefined;
    structuredClone(message, { transfer: message.part.planes });
    worker.terminate();
    return "dropped";
  };
  expect(sameBits((await call(await engine.load(name))).cross, want.cross)).toBe(true);
  expect(engine.info).toMatchObject({ backend: "webgpu", threads: 1 });
});
