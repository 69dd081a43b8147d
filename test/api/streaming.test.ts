import { expect, test } from "vitest";
import { onBothBackends, useEngine } from "../support/engines.ts";
import { draw, pick, sameBits } from "../support/numbers.ts";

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
const _gpu = useEngine({ backend: "webgpu" });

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
