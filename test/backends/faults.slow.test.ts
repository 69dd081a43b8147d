import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Worker } from "node:worker_threads";
import { expect, onTestFinished, test, vi } from "vitest";
import { platform } from "../../dist/base/platform/node.js";
import { createEngine } from "../../dist/index.js";
import { loadModel } from "../support/engines.ts";
import { draw, relativeError, sameBits } from "../support/numbers.ts";
import { runScript, scratchFolder } from "../support/processes.ts";

const grid = { start: -0.3, deltaT: 1 / 1024, length: 320 };
/** More than are in flight at once, so that some are left when the first is done. */
const MANY_CHUNKS = { deviceMemory: 16 };
const newDevice = async () => (await platform.findAdapter(false)).requestDevice();

async function modelOn(options) {
  const engine = await createEngine(options);
  onTestFinished(() => engine.close());
  return { engine, model: await loadModel(engine, "NRSur7dq4") };
}

async function onOneThread(binaries) {
  return (await modelOn({ backend: "cpu", threads: 1 })).model.timeDomain(binaries, grid);
}

test("a caller's device is used, and outlives the engine", async () => {
  const device = await newDevice();
  for (let round = 0; round < 2; round++) {
    const { engine, model } = await modelOn({ device });
    const result = await model.timeDomain(draw(model, 3), grid);
    expect(engine.backend).toBe("webgpu");
    expect(relativeError(result.plus, (await onOneThread(draw(model, 3))).plus)).toBeLessThan(2e-4);
    await engine.close();
  }
});

test('a lost device rejects the call under "webgpu"', async () => {
  const device = await newDevice();
  const { model } = await modelOn({ backend: "webgpu", device, ...MANY_CHUNKS });
  const call = model.timeDomain(draw(model, 3000), grid, { onProgress: () => device.destroy() });
  await expect(call).rejects.toMatchObject({ code: "device-lost" });
  await expect(model.timeDomain(draw(model, 1), grid)).rejects.toMatchObject({ code: "device-lost" });
});

test('under "auto" the call finishes on the CPU after a lost device', async () => {
  const device = await newDevice();
  const { engine, model } = await modelOn({ device, ...MANY_CHUNKS });
  const binaries = draw(model, 3000);
  let done = 0;
  const onProgress = (progress) => {
    done = progress.done;
    device.destroy();
  };
  const result = await model.timeDomain(binaries, grid, { onProgress });
  expect(done).toBe(3000);
  expect(engine.info).toMatchObject({ backend: "cpu", reason: expect.stringMatching(/fell back.*lost/) });
  expect(relativeError(result.plus, (await onOneThread(binaries)).plus)).toBeLessThan(2e-4);
  expect((await model.timeDomain(binaries, grid, { out: result })).plus).toBe(result.plus);
});

test("a command that the device refuses is an error, never zeros", async () => {
  const device = await newDevice();
  const { model } = await modelOn({ backend: "webgpu", device });
  const create = device.createBindGroup.bind(device);
  device.createBindGroup = ({ layout }) => create({ layout, entries: [] });
  await expect(model.timeDomain(draw(model, 2), grid)).rejects.toThrow(/device failed/);
});

/** Stops the worker that gets the sixth message from now. */
function killAWorker() {
  const post = Worker.prototype.postMessage;
  let messages = 0;
  const spy = vi.spyOn(Worker.prototype, "postMessage").mockImplementation(function (message, moved) {
    if (++messages === 6) this.terminate();
    else post.call(this, message, moved);
  });
  onTestFinished(() => spy.mockRestore());
}

test('a dead worker rejects the call under "cpu", and is replaced', async () => {
  const { model } = await modelOn({ backend: "cpu", threads: 2 });
  const binaries = draw(model, 2000);
  killAWorker();
  await expect(model.timeDomain(binaries, grid)).rejects.toMatchObject({ code: "worker-died" });
  expect(sameBits((await model.timeDomain(binaries, grid)).plus, (await onOneThread(binaries)).plus)).toBe(true);
});

test('under "auto" the call finishes on the calling thread after a dead worker', async () => {
  const noAdapter = vi.spyOn(platform, "findAdapter").mockRejectedValue(new Error("none"));
  onTestFinished(() => noAdapter.mockRestore());
  const { engine, model } = await modelOn({ threads: 2 });
  const binaries = draw(model, 2000);
  killAWorker();
  expect(sameBits((await model.timeDomain(binaries, grid)).plus, (await onOneThread(binaries)).plus)).toBe(true);
  expect(engine.info).toMatchObject({ threads: 1, reason: expect.stringMatching(/worker thread died/) });
});

const TRY_BOTH = `
  console.log((await createEngine()).backend);
  await createEngine({ backend: "webgpu" }).catch((error) => console.log(error.code, error.message));`;

test("without Dawn, auto uses the CPU in silence and webgpu gives the reason", async () => {
  const hooks = join(scratchFolder(), "hooks.mjs");
  writeFileSync(
    hooks,
    `export function resolve(name, context, next) { if (name === "webgpu") throw new Error("wrong ELF class"); return next(name, context); }`,
  );
  const register = `import { register } from "node:module"; register("${pathToFileURL(hooks)}");`;
  const { stdout, stderr } = await runScript(TRY_BOTH, {
    env: { NODE_OPTIONS: `--import=data:text/javascript,${encodeURIComponent(register)}` },
  });
  expect(stdout).toMatch(/^cpu\nbackend-unavailable .*wrong ELF class/);
  expect(stderr).toBe("");
});

test.each(["cpu", "webgpu"])("on %s the process exits without close()", async (backend) => {
  const { code, stdout } = await runScript(`
    globalThis.engine = await createEngine({ backend: "${backend}", threads: 2 });
    const model = await engine.load("NRSur7dq2");
    const mass1 = new Float64Array(${backend === "cpu" ? 1000 : 4}).fill(50);
    console.log((await model.timeDomain({ mass1, mass2: 40 }, { times: [0] })).plus.every(Boolean));`);
  expect([code, stdout]).toEqual([0, "true\n"]);
});
