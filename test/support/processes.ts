import { execFile } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const CLI = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));
export const LIBRARY = new URL("../../dist/index.js", import.meta.url).href;

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "gwsur-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Resolves to { code, stdout, stderr }; a process that hangs is killed, and its code is the signal's name. */
export function run(command, args, { env, input, ...options } = {}) {
  return new Promise((resolve) => {
    const settings = { timeout: 150_000, maxBuffer: 2 ** 28, env: { ...process.env, ...env }, ...options };
    const child = execFile(command, args, settings, (error, stdout, stderr) =>
      resolve({ code: error ? (error.signal ?? error.code) : 0, stdout, stderr }),
    );
    child.stdin.on("error", () => {}).end(input);
  });
}

export const gwsur = (args, options) => run(process.execPath, [CLI, ...args.map(String)], options);

/** Runs a script in which `createEngine` is in scope. */
export const runScript = (body, { flags = [], ...options } = {}) =>
  run(
    process.execPath,
    [...flags, "--input-type=module", "-e", `import { createEngine } from "${LIBRARY}";\n${body}`],
    options,
  );
