import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { run, scratchFolder } from "./support/processes.ts";

function check(sources) {
  const root = scratchFolder();
  const imports = { "#store": { browser: "./dist/store/browser.js", default: "./dist/store/node.js" } };
  writeFileSync(join(root, "package.json"), JSON.stringify({ imports }));
  for (const [name, text] of Object.entries(sources)) {
    mkdirSync(dirname(join(root, "src", name)), { recursive: true });
    writeFileSync(join(root, "src", name), text);
  }
  return run(process.execPath, ["--import", "tsx", "scripts/check-imports.ts", root]);
}

const SOUND = {
  "index.ts": 'export * from "#store"; // import "node:os"',
  "store/browser.ts": 'import "../base/errors.js";',
  "store/node.ts": 'import "node:fs";',
  "base/errors.ts": "",
};

test("a sound tree passes", async () => {
  expect(await check(SOUND)).toMatchObject({ code: 0, stderr: "" });
});

test("each kind of fault is named", async () => {
  const { code, stderr } = await check({
    ...SOUND,
    "store/browser.ts": 'await import("./node.js");',
    "math/a.ts": 'import type { B } from "./b.js"; import "path";',
    "math/b.ts": 'export type B = import("./a.js").A;',
    "base/errors.ts": 'export * from "../math/a.js";',
    "analysis/peer.ts": 'import "#store";',
    "misc/stray.ts": "",
  });
  expect(code).toBe(1);
  expect(stderr.trim().split("\n").sort()).toEqual([
    "a browser reaches node:fs: src/index.ts > src/store/browser.ts > src/store/node.ts > node:fs",
    "cycle: src/math/a.ts > src/math/b.ts > src/math/a.ts",
    "src/analysis/peer.ts imports src/store/browser.ts against the layers",
    "src/analysis/peer.ts imports src/store/node.ts against the layers",
    "src/base/errors.ts imports src/math/a.ts against the layers",
    "src/math/a.ts may not import path",
    "src/misc/stray.ts is in no layer",
  ]);
});
