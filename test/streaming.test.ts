import { expect, test } from "vitest";
import { onBothBackends, useEngine } from "./support/engines.ts";
import { draw, pick, rowOf, sameBits } from "./support/numbers.ts";

const grid = { deltaF: 2, fMax: 256 };
const join = (arrays) => new arrays[0].constructor(arrays.flatMap((array) => [...array]));

async function collect(chunks, keep = (chunk) => chunk) {
  const kept = [];
  for await (const chunk of chunks) kept.push(keep(chunk));
  return kept;
}

onBothBackends(({ load }) => {
  test.each([{}, { chunkRows: 7 }, { chunkRows: 7, reuse: true }])(
    "a stream with %j joins up to the whole call",
    async (options) => {
      const model = await load("IMRPhenomD");
      const binaries = { ...draw(model, 30), fLow: 20 };
      binaries.mass1[16] = -1;
      const whole = await model.frequencyDomain(binaries, grid);
      const keep = (chunk) => ({ ...chunk, plus: options.reuse ? chunk.plus.slice() : chunk.plus });
      const chunks = await collect(model.stream("frequencyDomain", binaries, grid, options), keep);
      expect(chunks.length).toBeGreaterThan(1);
      expect([...join(chunks.map(({ plus }) => plus))]).toEqual([...whole.plus]);
      expect(chunks.flatMap(({ offset, problems }) => problems.map(({ row }) => offset + row))).toEqual([16]);
    },
  );
});

const cpu = useEngine({ backend: "cpu" });
const gpu = useEngine({ backend: "webgpu" });

test("a stream takes calls without a grid, and batches as they come", async () => {
  const model = await cpu.load("IMRPhenomD");
  const binaries = draw(model, 5);
  async function* batches() {
    yield pick(binaries, [0, 1]);
    yield pick(binaries, [2, 3, 4]);
  }
  const chunks = await collect(model.stream("remnant", batches(), { chunkRows: 2 }));
  expect(chunks.map(({ offset }) => offset)).toEqual([0, 2, 4]);
  expect(sameBits(join(chunks.map(({ finalSpin }) => finalSpin)), (await model.remnant(binaries)).finalSpin)).toBe(
    true,
  );
});

test("a stream's errors speak of the whole table", async () => {
  const model = await cpu.load("IMRPhenomD");
  const strict = model.stream("remnant", { mass1: [1, 2, 3, -4], mass2: 1 }, { chunkRows: 2, strict: true });
  await expect(collect(strict)).rejects.toThrow(/^Row 3: mass1 is -4/);
  await expect(collect(model.stream("remnant", { mass1: [1, 2, 3], mass2: [1, 2] }))).rejects.toThrow(/equal lengths/);
  expect(() => model.stream("waveform", {})).toThrow(/Unknown call "waveform"/);
});

test("leaving a stream early stops its source", async () => {
  const model = await cpu.load("IMRPhenomD");
  let [taken, closed] = [0, false];
  function* endless() {
    try {
      for (; ; taken++) yield { mass1: 30, mass2: 20 };
    } finally {
      closed = true;
    }
  }
  for await (const chunk of model.stream("frequencyDomain", endless(), grid)) if (chunk.offset === 2) break;
  expect(closed).toBe(true);
  expect(taken).toBeLessThan(5);
});

test("results left on the device equal those read back, failed rows included", async () => {
  const [{ device }, model] = [await gpu.engine(), await gpu.load("NRSur7dq4")];
  const binaries = { mass1: [50, -1, 60, 70], mass2: 40, fRef: [60, 30, 40, 30] };
  const { cross } = await model.onDevice.frequencyDomain(binaries, grid);
  const readable = device.createBuffer({ size: cross.size, usage: 9 });
  const encoder = device.createCommandEncoder();
  encoder.copyBufferToBuffer(cross, 0, readable, 0, cross.size);
  device.queue.submit([encoder.finish()]);
  await readable.mapAsync(1);
  const want = await model.frequencyDomain(binaries, grid);
  expect([...new Float32Array(readable.getMappedRange())]).toEqual([...want.cross]);
  expect(rowOf(want, "cross", 1)[0]).toBeNaN();
  await expect((await cpu.load("IMRPhenomD")).onDevice.frequencyDomain(binaries, grid)).rejects.toMatchObject({
    code: "unsupported",
  });
});
