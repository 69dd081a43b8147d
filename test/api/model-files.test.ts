import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { gunzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { fixture, useEngine } from "../support/engines.ts";
import { copyHdf5 } from "../support/hdf5.ts";
import { relativeError, sameBits } from "../support/numbers.ts";
import { scratchFolder } from "../support/processes.ts";

const { engine, load } = useEngine({ backend: "cpu" });
const bytesOf = (name) => gunzipSync(readFileSync(fixture(`models/small-${name}.h5.gz`)));
const waveform = async (model) =>
  (await model.geometric.timeDomain({ q: 2, spin1z: 0.3 }, { start: -900, deltaT: 5, length: 200 })).plus;

function saved(bytes) {
  const path = join(scratchFolder(), "weights.h5");
  writeFileSync(path, bytes);
  return path;
}

async function edited(name, edit) {
  const path = join(scratchFolder(), "weights.h5");
  await copyHdf5(saved(bytesOf(name)), path, edit);
  return path;
}

async function expectRefusal(name, file, problem) {
  const error = await (await engine()).load(name, { file }).catch((thrown) => thrown);
  expect(error).toMatchObject({ code: "model-file", message: expect.stringContaining(file) });
  expect(error.message).toMatch(problem);
}

test("a file may be a path, a URL or bytes", async () => {
  const bytes = bytesOf("NRSur7dq4");
  const want = await waveform(await load("NRSur7dq4"));
  for (const file of [saved(bytes), pathToFileURL(saved(bytes)), bytes]) {
    expect(sameBits(await waveform(await (await engine()).load("NRSur7dq4", { file })), want)).toBe(true);
  }
});

test("a missing, foreign or wrong-model file is named, with what it lacks", async () => {
  await expectRefusal("NRSur7dq4", join(scratchFolder(), "none.h5"), /no such file/);
  await expectRefusal("NRSur7dq4", scratchFolder(), /folder/);
  await expectRefusal("NRSur7dq4", saved("<html>504 Gateway Time-out</html>"), /not an HDF5 file/);
  await expectRefusal("NRHybSur3dq8", saved(bytesOf("NRSur7dq4")), /"domain" is missing/);
  await expectRefusal("NRSur7dq4", saved(bytesOf("NRHybSur3dq8")), /"t_ds" is missing/);
  await expectRefusal("NRSur7dq2", saved(bytesOf("NRSur7dq4")), /"ds_node_0\/omega_orb_coefs" is missing/);
});

test("a file cut anywhere is refused", async () => {
  const bytes = bytesOf("NRSur7dq4");
  const cut = (size) => expectRefusal("NRSur7dq4", saved(bytes.subarray(0, size)), /truncated/);
  await fc.assert(fc.asyncProperty(fc.integer({ min: 9, max: bytes.length - 1 }), cut), { seed: 1, numRuns: 25 });
});

test.each([
  ["hCoorb_4_4_Re+/EIBasis", () => null, /is missing/],
  ["hCoorb_2_2_Im-/nodeIndices", (data) => ({ data: data.map(() => 9999n) }), /outside t_coorb/],
  ["ds_node_7/omega_bfOrders", (data) => ({ data: data.map(() => 4n) }), /order 4/],
  ["t_ds", (data) => ({ data: data.reverse() }), /rising/],
  ["hCoorb_2_0_real/EIBasis", (data) => ({ data: data.fill(Number.NaN) }), /holds NaN/],
])("damage to %s is refused", async (path, damage, problem) => {
  const file = await edited("NRSur7dq4", (name, data) => (name === path ? damage(data) : {}));
  await expectRefusal("NRSur7dq4", file, problem);
  await expectRefusal("NRSur7dq4", file, path);
});

test("NRHybSur3dq8's scalars may have shape (1), and its fits their own training points", async () => {
  const file = await edited("NRHybSur3dq8", (name, data, shape) => {
    const reversed = (width) =>
      data.map((_, i) => data[data.length - width * (1 + Math.floor(i / width)) + (i % width)]);
    if (/ITEM_1\/node_function\/.*X_train_$/.test(name)) return { data: reversed(3) };
    if (/ITEM_1\/node_function\/.*alpha_$/.test(name)) return { data: reversed(1) };
    return shape.length === 0 && typeof data === "number" ? { data: Float64Array.of(data), shape: [1] } : {};
  });
  const [got, want] = [await (await engine()).load("NRHybSur3dq8", { file }), await load("NRHybSur3dq8")];
  expect(relativeError(await waveform(got), await waveform(want))).toBeLessThan(1e-8);
});
