import { describe, expect, onTestFinished, test } from "vitest";
import { createEngine } from "../../dist/index.js";
import { readBuffer, softwareDevice, withLimits, wrap } from "../support/devices.ts";
import { loadModel } from "../support/engines.ts";
import { draw, rowOf, sameBits } from "../support/numbers.ts";

const USAGE = { copyFrom: 4, copyTo: 8, storage: 128 };
const times = { start: -0.3, deltaT: 1 / 1024, length: 333 };
const bins = { deltaF: 1, fMax: 256 };

/** Counts the copies between buffers. */
async function open(name, limits = {}) {
  const device = withLimits(await softwareDevice(), limits);
  const counts = { copies: 0 };
  wrap(device, "createCommandEncoder", (create) => {
    const encoder = create();
    wrap(encoder, "copyBufferToBuffer", (copy, ...operands) => {
      counts.copies++;
      copy(...operands);
    });
    return encoder;
  });
  const engine = await createEngine({ backend: "webgpu", device });
  onTestFinished(() => engine.close());
  return { device, counts, model: await loadModel(engine, name) };
}

/** Rows of unlike masses fall into several groups, and the failed ones leave gaps. */
function binariesOf(model) {
  const binaries = { ...draw(model, 23, 1, [40, 160]), fLow: 30 };
  for (const row of [0, 7, 8]) binaries.mass1[row] = -1;
  return binaries;
}

const CALLS = [
  ["NRSur7dq4", "frequencyDomain", bins, ["plus", "cross"]],
  ["NRSur7dq4", "timeDomain", times, ["plus", "cross"]],
  ["NRHybSur3dq8", "modes", times, ["data"]],
  ["IMRPhenomD", "timeDomain", times, ["plus", "cross"]],
  ["IMRPhenomD", "frequencyDomain", bins, ["plus", "cross"]],
];

describe.each(CALLS)("%s's %s", (name, call, grid, arrays) => {
  test("is written in place, across bindings, and equals what is read back", async () => {
    const rowBytes = 4 * (await (await open(name)).model[call]({ mass1: 50, mass2: 40 }, grid))[arrays[0]].length;
    const { device, counts, model } = await open(name, { maxStorageBufferBindingSize: 10 * rowBytes });
    const got = await model.onDevice[call](binariesOf(model), grid);
    expect(counts.copies).toBe(0);
    const want = await model[call](binariesOf(model), grid);
    expect(got.problems).toEqual(want.problems);
    expect(rowOf(want, arrays[0], 7)[0]).toBeNaN();
    for (const array of arrays) expect([...(await readBuffer(device, got[array]))]).toEqual([...want[array]]);
  });
});

test.each([0, USAGE.storage])("a caller's longer buffers of usage %d are filled, and no further", async (usage) => {
  const { device, model } = await open("NRSur7dq4");
  const binaries = draw(model, 9);
  const want = await model.timeDomain(binaries, times);
  const sevens = new Float32Array(want.plus.length + 100).fill(7);
  const [plus, cross] = [0, 1].map(() => {
    const buffer = device.createBuffer({ size: sevens.byteLength, usage: usage | USAGE.copyFrom | USAGE.copyTo });
    device.queue.writeBuffer(buffer, 0, sevens);
    return buffer;
  });
  expect((await model.onDevice.timeDomain(binaries, times, { out: { plus, cross } })).cross).toBe(cross);
  const got = await readBuffer(device, cross);
  expect(sameBits(got.subarray(0, -100), want.cross)).toBe(true);
  expect([...got.subarray(-100)]).toEqual([...sevens.subarray(-100)]);
  await expect(model.onDevice.timeDomain(binaries, times, { out: { plus, cross: plus } })).rejects.toMatchObject({
    code: "invalid-argument",
  });
});

test("the CPU backend has no device to leave results on", async () => {
  const engine = await createEngine({ backend: "cpu" });
  onTestFinished(() => engine.close());
  const call = (await engine.load("IMRPhenomD")).onDevice.frequencyDomain({ mass1: 30, mass2: 20 }, bins);
  await expect(call).rejects.toMatchObject({ code: "unsupported" });
});
