import { cpSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { expect, test } from "vitest";
import { run, scratchFolder } from "../support/processes.ts";

const DEPCRUISE = resolve("node_modules/dependency-cruiser/bin/dependency-cruise.mjs");

/** The faults that a set of rules finds in a made-up package, which has the real one's aliases. */
async function faultsOf(rules, entry, sources) {
  const cwd = scratchFolder();
  for (const name of ["package.json", "tsconfig.json"]) cpSync(name, join(cwd, name));
  for (const [name, text] of Object.entries(sources)) {
    mkdirSync(dirname(join(cwd, "src", name)), { recursive: true });
    writeFileSync(join(cwd, "src", name), text);
  }
  const config = resolve(`scripts/import-rules/${rules}.js`);
  const { code, stdout } = await run(process.execPath, [DEPCRUISE, "-c", config, entry], { cwd });
  const faults = stdout.replace(/ →\s+/g, " > ").match(/(?<=error ).*/g) ?? [];
  expect(code).toBe(faults.length);
  return faults.map((fault) => fault.trim()).sort();
}

const SOUND = {
  "index.ts": 'export * from "#store"; export type { Path } from "./api/store/node.js"; // import "node:os"',
  "api/store/browser.ts": 'import "../../base/errors.js";',
  "api/store/node.ts": 'import "node:fs"; export type Path = string;',
  "base/errors.ts": "",
  "tasks/task.ts": "",
  "tasks/search/search.ts": 'import "../task.js"; import "./passes.js";',
  "tasks/search/passes.ts": "",
};

test("each kind of fault in the source is named, and nothing that is sound", async () => {
  const faults = await faultsOf("source", "src", {
    ...SOUND,
    "base/math/a.ts": 'import type { B } from "./b.js"; import "path";',
    "base/math/b.ts": 'export type B = import("./a.js").A;',
    "base/math/lost.ts": 'import "./missing.js";',
    "base/errors.ts": 'export * from "./math/a.js";',
    "detectors/peer.ts": 'import "#store";',
    "tasks/train/train.ts": 'import "../search/passes.js";',
    "misc/alone.ts": "",
    "misc/importer.ts": 'import "../base/errors.js";',
    "misc/imported.ts": "",
    "cli/main.ts": 'import "../misc/imported.js";',
  });
  expect(faults).toEqual([
    "against-the-layers: src/base/errors.ts > src/base/math/a.ts",
    "against-the-layers: src/detectors/peer.ts > src/api/store/node.ts",
    "cycle: src/base/math/a.ts > src/base/math/b.ts > src/base/math/a.ts",
    "in-no-layer: src/cli/main.ts > src/misc/imported.ts",
    "in-no-layer: src/misc/alone.ts",
    "in-no-layer: src/misc/importer.ts > src/base/errors.ts",
    "inside-another-task: src/tasks/train/train.ts > src/tasks/search/passes.ts",
    "node-out-of-place: src/base/math/a.ts > path",
    "not-found: src/base/math/lost.ts > ./missing.js",
  ]);
});

test("a browser may reach Node's files for their types, but may not load them", async () => {
  expect(await faultsOf("browser", "src/index.ts", SOUND)).toEqual([]);
  const loading = { ...SOUND, "api/store/browser.ts": 'await import("./node.js");' };
  expect(await faultsOf("browser", "src/index.ts", loading)).toEqual(["node-in-a-browser: src/api/store/node.ts > fs"]);
});
