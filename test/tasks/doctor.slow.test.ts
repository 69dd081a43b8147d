import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { createEngine } from "../../dist/index.js";
import { compareModes, comparePrecession } from "../../dist/tasks/doctor/weights.js";
import { useEngine } from "../support/engines.ts";
import { copyHdf5, readHdf5 } from "../support/hdf5.ts";
import { serve, startMirror, WEIGHTS } from "../support/mirror.ts";
import { gwsur, scratchFolder } from "../support/processes.ts";

const cpu = useEngine({ backend: "cpu" });

async function failedChecks(model) {
  const known = await cpu.load("NRSur7dq2");
  const verdicts = await compareModes(model, known);
  if (model.info.ranges.precessing) verdicts.push(await comparePrecession(model, known));
  return verdicts.filter(({ passed }) => !passed).map(({ text }) => /\(\d,\d\)|precessing/.exec(text)[0]);
}

/** The checks that fail once `edit(name, values, shapes)` has had its way with each dataset of a packed model file. */
async function failedAfter(name, packed, edit) {
  const [sound, file] = ["sound.h5", "edited.h5"].map((each) => join(scratchFolder(), each));
  writeFileSync(sound, gunzipSync(readFileSync(packed)));
  const { values, shapes } = await readHdf5(sound);
  await copyHdf5(sound, file, (dataset) => edit(dataset, values, shapes));
  const engine = await createEngine({ backend: "cpu", threads: 1 });
  try {
    return await failedChecks(await engine.load(name, { file }));
  } finally {
    await engine.close();
  }
}

const negated = (pattern) => (name, values) => (pattern.test(name) ? { data: values[name].map((x) => -x) } : {});
const swapped = (a, b) => (name, values, shapes) => {
  const other = name.includes(a) ? name.replace(a, b) : name.replace(b, a);
  return other in values ? { data: values[other], shape: shapes[other] } : {};
};
/** NRSur7dq2 stores a vector's fit whole, with each term's component beside it. */
const negatedComponent = (fit, component) => (name, values) =>
  name.endsWith(`/${fit}_coefs`)
    ? {
        data: values[name].map((x, j) =>
          Number(values[name.replace("coefs", "bVecIndices")][j]) === component ? -x : x,
        ),
      }
    : {};

// The stand-in for NRSur7dq4 has made-up physics. So the faults go into NRSur7dq2's real file, which has the same reader.
test.each([
  ["nothing", () => ({}), []],
  ["the orbit's precession negated", negatedComponent("omega_orb", 0), ["precessing"]],
  ["the second spin's precession negated", negatedComponent("chiB", 1), ["precessing"]],
  ["the two spins' fits swapped", swapped("/chiA_", "/chiB_"), ["precessing"]],
  ["the (2,1) mode negated", negated(/^hCoorb_2_1_.*EIBasis/), ["(2,1)"]],
  // Half a turn negates both odd modes, so it is the quieter one that is left at odds.
  ["the (3,3) mode negated", negated(/^hCoorb_3_3_.*EIBasis/), ["(2,1)", "precessing"]],
  ["the (3,2) mode negated", negated(/^hCoorb_3_2_.*EIBasis/), ["(3,2)"]],
])("a precessing surrogate with %s fails the checks that should notice", async (_, edit, expected) => {
  const failed = await failedAfter("NRSur7dq2", "models/NRSur7dq2.h5.gz", edit);
  expect(failed).toEqual(expected.length > 0 ? expect.arrayContaining(expected) : []);
});

/** The hybrid file numbers its modes, and lists which is which. */
const labelOf = (values, item) => [0, 1].map((k) => values[`sur_subs/LIST_KEYS/TUPLE_ITEM_${item}/ITEM_${k}`]).join();
const negatedMode = (label) => (name, values) => {
  const item = /^sur_subs\/ITEM_(\d+)\/.*ei_basis$/.exec(name)?.[1];
  return item && labelOf(values, item) === label ? { data: values[name].map((x) => -x) } : {};
};
const swappedOrders = (l, m, n) => (name, values) => {
  const item = /^sur_subs\/LIST_KEYS\/TUPLE_ITEM_(\d+)\/ITEM_1$/.exec(name)?.[1];
  const other = item && { [`${l},${m}`]: n, [`${l},${n}`]: m }[labelOf(values, item)];
  return other ? { data: Int32Array.of(other) } : {};
};

// This stand-in follows IMRPhenomTHM, so as it is it shows that an independent model passes.
test.each([
  ["nothing", () => ({}), []],
  ["the (2,1) mode negated", negatedMode("2,1"), ["(2,1)"]],
  ["the (4,4) mode negated", negatedMode("4,4"), ["(4,4)"]],
  ["the (3,2) and (3,3) modes swapped", swappedOrders(3, 2, 3), ["(3,3)", "(3,2)"]],
])("a hybrid surrogate with %s fails just the checks that should notice", async (_, edit, expected) => {
  expect(await failedAfter("NRHybSur3dq8", "test/fixtures/models/small-NRHybSur3dq8.h5.gz", edit)).toEqual(expected);
});

test("doctor passes the bundled model, exposes made-up weights, and ends with a block to paste", async () => {
  const { env, cached, folder, requests } = await startMirror(serve());
  mkdirSync(dirname(cached));
  writeFileSync(cached, WEIGHTS);
  const { code, stdout, stderr } = await gwsur(["doctor"], { env });
  expect([code, stderr, requests]).toEqual([1, "", []]);
  expect(stdout).toMatch(
    /NRSur7dq4: .*\n {2}ok {3}WebGPU differs.*\n( {2}.* mode differs.*\n){5} {2}FAIL .*precessing/,
  );
  expect(stdout).toMatch(/NRSur7dq2: .*\n {2}ok {3}WebGPU differs.*\n {2}ok {3}overlap/);
  const [, block] = /```\n([^`]*)```\n$/.exec(stdout);
  expect(block).toMatch(/NRSur7dq2: CPU [1-9][\d,]*, (software adapter|GPU) [1-9]/);
  expect(block).toMatch(/Not checked.*NRHybSur3dq8\.\nChecks failed for NRSur7dq4\./);
  expect(block).not.toContain(folder);
});
