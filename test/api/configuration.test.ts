import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { readConfiguration } from "../../dist/api/store/configuration.js";
import { optionsLayer } from "../../dist/api/store/settings.js";
import { createEngine } from "../../dist/index.js";
import { gwsur, runScript, scratchFolder } from "../support/processes.ts";

function homeWith(config) {
  const home = scratchFolder();
  writeFileSync(join(home, "config.toml"), config);
  return home;
}

test("flags beat the environment, which beats the file, which beats the defaults", async () => {
  const home = homeWith('threads = 3\nverify = "always"\nbackend = "webgpu"\nsearch_path = ["near"]');
  const { stdout } = await gwsur(["config", "--threads", 5], {
    env: { GWSUR_HOME: home, GWSUR_THREADS: "4", GWSUR_BACKEND: "cpu" },
  });
  expect(stdout).toMatch(/^threads += 5 .*--threads/m);
  expect(stdout).toMatch(/^backend += cpu .*GWSUR_BACKEND/m);
  expect(stdout).toMatch(/^verify += always .*config.toml/m);
  expect(stdout).toMatch(/^timeout += 30 .*default/m);
  expect(stdout).toContain(join(home, "near"));
});

test("the library reads the same settings, and its options come first", async () => {
  const home = homeWith('threads = 3\nbackend = "cpu"');
  expect((await createEngine({ home })).info).toMatchObject({ backend: "cpu", threads: 3 });
  expect((await createEngine({ home, threads: 1 })).info.threads).toBe(1);
});

test.each([
  ["treads = 2", {}, /config.toml: "treads" is not a setting/],
  ['threads = "many"', {}, /threads must be a whole number.*config.toml gives "many"/],
  ["threads = ", {}, /config.toml: .*TOML/],
  ["version = 2", {}, /version is 2/],
  ["", { GWSUR_OFFLINE: "perhaps" }, /offline must be true or false.*GWSUR_OFFLINE gives "perhaps"/],
  ["", { GWSUR_MIRROR: "zenodo" }, /mirror must be.*GWSUR_MIRROR/],
])("a bad setting names itself and its source (%#)", async (config, env, message) => {
  expect(await gwsur(["info"], { env: { GWSUR_HOME: homeWith(config), ...env } })).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(message),
  });
});

test("the library is silent until it is asked to log", async () => {
  const script = (env) => runScript("await createEngine();", { env: { GWSUR_TREADS: "2", ...env } });
  expect((await script({})).stderr).toBe("");
  expect((await script({ GWSUR_LOG: "info" })).stderr).toMatch(
    /warn: .*GWSUR_TREADS is not a setting.*\n.*info: Using the cpu backend/,
  );
});

test("a config file means the same however an editor saved it", async () => {
  const saved = fc.record({
    threads: fc.integer({ min: 1, max: 99 }),
    mark: fc.constantFrom("", "\ufeff"),
    end: fc.constantFrom("\n", "\r\n", "\r"),
    encoding: fc.constantFrom("utf8", "utf16le"),
  });
  const check = async ({ threads, mark, end, encoding }) => {
    const home = homeWith(
      Buffer.from(`${mark}# größe${end}threads = ${threads}${end}verify = "never"${end}`, encoding),
    );
    expect((await readConfiguration(optionsLayer({ home }))).settings).toMatchObject({ threads, verify: "never" });
  };
  await fc.assert(fc.asyncProperty(saved, check), { seed: 4, numRuns: 40 });
});
