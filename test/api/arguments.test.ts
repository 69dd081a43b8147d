import { expect, test } from "vitest";
import { createEngine, GwsurError } from "../../dist/index.js";
import { useEngine } from "../support/engines.ts";
import { sameBits } from "../support/numbers.ts";

const { load, engine } = useEngine({ backend: "cpu" });
const binary = { mass1: 50, mass2: 40 };
const grid = { start: -0.1, deltaT: 1 / 1024, length: 128 };
const shared = new Float64Array(128);

test.each([
  [{ ...binary, spin1_z: 0.1 }, grid, {}, "unknown-name", /"spin1_z".*Did you mean "spin1z"/],
  [[binary, { ...binary, q: 2 }], grid, {}, "unknown-name", /"q"/],
  [{ mass1: 50 }, grid, {}, "invalid-argument", /mass2 is required/],
  [{ mass1: [50, 60], mass2: [40] }, grid, {}, "invalid-argument", /mass1 has 2 values, and mass2 has 1/],
  [{ mass1: [50, "60"], mass2: 40 }, grid, {}, "invalid-argument", /mass1.*row 1 has "60"/],
  [null, grid, {}, "invalid-argument", /null/],
  [binary, { start: 0, deltaT: 1 }, {}, "invalid-grid", /not \{ deltaT, start \}/],
  [binary, undefined, {}, "invalid-grid", /not undefined/],
  [binary, { ...grid, deltaT: 0 }, {}, "invalid-grid", /deltaT must be a positive number/],
  [binary, { ...grid, length: 1.5 }, {}, "invalid-grid", /length must be a whole number/],
  [binary, { times: [0, -1] }, {}, "invalid-grid", /times\[1\] = -1 follows 0/],
  [binary, { times: [0, Number.NaN] }, {}, "invalid-grid", /times\[1\] must be a finite number/],
  [binary, { ...grid, length: 1e12 }, {}, "limit", /samples a row/],
  [{ mass1: new Float64Array(1e5).fill(50), mass2: 40 }, { ...grid, length: 1e6 }, {}, "limit", /stream/],
  [binary, grid, { tapper: 0.1 }, "unknown-name", /"tapper"/],
  [binary, grid, { taper: 2 }, "invalid-argument", /taper must be a fraction/],
  [binary, grid, { modes: [[5, 5]] }, "invalid-argument", /no \(5,5\) mode/],
  [binary, grid, { out: { plus: new Float64Array(5) } }, "invalid-argument", /room for 5 numbers.*needs 128/],
  [binary, grid, { out: { plus: new Float32Array(128) } }, "invalid-argument", /must be a Float64Array/],
  [binary, grid, { out: { plus: shared, cross: shared } }, "invalid-argument", /overlap/],
])("a call that is wrong as a whole throws (%#)", async (binaries, givenGrid, options, code, message) => {
  const error = await (await load("NRSur7dq4")).timeDomain(binaries, givenGrid, options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(GwsurError);
  expect(error).toMatchObject({ code, message: expect.stringMatching(message) });
});

test("rows, columns and typed columns mean the same", async () => {
  const model = await load("NRSur7dq4");
  const columns = await model.timeDomain({ mass1: Float32Array.of(50, 60), mass2: 40, spin1x: [0, 0.5] }, grid);
  const rows = await model.timeDomain([binary, { mass1: 60, mass2: 40, spin1x: 0.5 }], grid);
  expect(sameBits(rows.plus, columns.plus)).toBe(true);
});

test("the caller may change a column as soon as the call has begun", async () => {
  const model = await load("NRSur7dq4");
  const mass1 = Float64Array.of(50);
  const call = model.timeDomain({ mass1, mass2: 40 }, grid);
  mass1[0] = 70;
  expect(sameBits((await call).plus, (await model.timeDomain(binary, grid)).plus)).toBe(true);
});

test("an unknown model lists the known ones", async () => {
  await expect((await engine()).load("SEOBNRv4")).rejects.toThrow(/SEOBNRv4.*NRSur7dq4/);
});

test.each([{ backend: "cuda" }, { threads: 0 }, { treads: 2 }])("createEngine refuses %j", async (options) => {
  await expect(createEngine(options)).rejects.toBeInstanceOf(GwsurError);
});

test("close lets a call finish, and refuses the next", async () => {
  const closing = await createEngine({ backend: "cpu" });
  const model = await closing.load("NRSur7dq2");
  const call = model.timeDomain({ mass1: new Float64Array(600).fill(50), mass2: 40 }, grid);
  await closing.close();
  expect((await call).plus.at(-50)).not.toBe(0);
  await expect(model.timeDomain(binary, grid)).rejects.toMatchObject({ code: "closed" });
});
