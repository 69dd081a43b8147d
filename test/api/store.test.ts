import { existsSync, mkdirSync, readFileSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { checkRegistry } from "../../dist/api/store/registry.js";
import { createEngine } from "../../dist/index.js";
import { MD5, NAME, serve, startMirror, WEIGHTS } from "../support/mirror.ts";
import { gwsur, runScript } from "../support/processes.ts";

function put(path, bytes = WEIGHTS) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, bytes);
  return path;
}

test("the package's registry is valid, and a broken one names its fault", () => {
  const registry = JSON.parse(readFileSync(new URL("../../models/registry.json", import.meta.url), "utf8"));
  expect(checkRegistry(registry, "own").models.NRSur7dq4.files[0].md5).toBe("8e033ba4e4da1534b3738ae51549fb98");
  registry.models.NRSur7dq4.files[0].name = "../escape.h5";
  expect(() => checkRegistry(registry, "own")).toThrow(/models.NRSur7dq4.files.0.name/);
});

test.each([
  ["extra", "GWSUR_SEARCH_PATH"],
  [".jaxNRSur", "UNUSED"],
  ["lal", "LAL_DATA_PATH"],
])("a published file in %s is used in place, and a wrong one before it is passed over", async (place, variable) => {
  const { folder, env, requests, cached } = await startMirror(serve());
  const wrong = put(join(folder, "wrong", NAME), "not it");
  const path = put(join(folder, place, NAME));
  const result = await gwsur(["models", "download", "NRSur7dq4"], {
    env: { ...env, [variable]: `${dirname(wrong)}:${dirname(path)}` },
  });
  expect([result.stdout, requests, existsSync(cached), existsSync(wrong)]).toEqual([`${path}\n`, [], false, true]);
});

test("a cached file that was damaged is reported and fetched again", async () => {
  const { settings, cached, requests } = await startMirror(serve());
  const warnings = [];
  const load = async () =>
    (await createEngine({ ...settings, logger: { warn: (text) => warnings.push(text) } })).load("NRSur7dq4");
  await load();
  const { atime, mtime } = statSync(cached);
  writeFileSync(cached, Buffer.from(WEIGHTS).fill(1, 5000, 5001));
  utimesSync(cached, atime, mtime);
  await load();
  expect(warnings[0]).toContain(`${cached} is corrupt`);
  expect([requests.length, readFileSync(cached).equals(WEIGHTS)]).toEqual([2, true]);
});

test("offline, the error says what to put where, and a file of the user's stays", async () => {
  const { settings, cached, requests, url, home } = await startMirror(serve());
  put(cached, Buffer.concat([WEIGHTS, Buffer.from("more")]));
  const error = await (await createEngine({ ...settings, offline: true })).load("NRSur7dq4").catch((thrown) => thrown);
  for (const fact of [url, MD5, home, "offline", "is corrupt"]) expect(error.message).toContain(fact);
  expect((await (await createEngine({ ...settings, verify: "never" })).load("NRSur7dq4")).name).toBe("NRSur7dq4");
  expect(requests).toEqual([]);
});

test("a cache that cannot be written to works, in silence", async () => {
  const { env, cached, home } = await startMirror(serve());
  put(cached);
  // Permissions do not bind root, but a file in the records' place does.
  put(join(home, "verified"), "");
  const result = await runScript(`console.log((await (await createEngine()).load("NRSur7dq4")).name);`, { env });
  expect(result).toEqual({ code: 0, stdout: "NRSur7dq4\n", stderr: "" });
});

test("import, path, verify and remove manage the cache", async () => {
  const { folder, env, cached, requests } = await startMirror(serve());
  const models = (...values) => gwsur(["models", ...values], { env });
  expect(await models("import", put(join(folder, "junk.h5"), "junk"))).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(MD5),
  });
  expect((await models("path", "NRSur7dq4")).code).toBe(1);
  const source = put(join(folder, "any name.bin"));
  expect((await models("import", source)).stdout).toBe(`NRSur7dq4: ${cached}\n`);
  expect((await models("path", "NRSur7dq4")).stdout).toBe(`${cached}\n`);
  expect((await models()).stdout).toContain(`cached at ${cached}`);
  expect((await models("verify")).code).toBe(0);
  put(cached, "damaged");
  expect(await models("verify")).toMatchObject({ code: 1, stdout: expect.stringContaining("is corrupt") });
  await models("remove", "NRSur7dq4");
  expect([existsSync(cached), existsSync(source), requests]).toEqual([false, true, []]);
});

test("citations are those of the model, and no other's", async () => {
  const { stdout } = await gwsur(["cite", "NRHybSur3dq8"]);
  expect(stdout.match(/(?<=^@\w+\{)[^,]+/gm)).toEqual(["gwsur", "Varma:2018mmi", "zenodo:3348115"]);
  const { citations } = await (await createEngine({ backend: "cpu" })).load("IMRPhenomD");
  expect(citations.map(({ bibtex }) => /eprint = \{(.*)\}/.exec(bibtex)[1])).toEqual(["1508.07250", "1508.07253"]);
});
