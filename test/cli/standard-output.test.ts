import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { fixture } from "../support/engines.js";
import { CLI, gwsur, run, scratchFolder } from "../support/processes.js";

const COMMANDS = [[["--help"]], [["search", "--help"]], [["cite"]], [["params", fixture("banks/plain.csv")]]];
const shell = (line, args, cwd) => run("bash", ["-c", line, "bash", process.execPath, CLI, ...args], { cwd });
const lost = (cause) => ({ code: 1, stderr: expect.stringMatching(`Cannot write to standard output: ${cause}.*\n$`) });

test.runIf(existsSync("/dev/full")).each(COMMANDS)("a full device is an error for %j", async (args) => {
  expect(await shell('exec "$@" >/dev/full', args)).toMatchObject(lost("ENOSPC"));
});

test("a last write that is cut short is an error", async () => {
  const [cwd, args] = [scratchFolder(), ["params", "table.csv"]];
  writeFileSync(join(cwd, "table.csv"), `mass1,mass2\n${"36,29\n".repeat(200)}`);
  expect(await shell('ulimit -f 1; exec "$@" >out', args, cwd)).toMatchObject(lost("EFBIG"));
  expect((await shell('exec "$@" >out', args, cwd)).code).toBe(0);
  expect(readFileSync(join(cwd, "out"), "utf8")).toBe((await gwsur(args, { cwd })).stdout);
});

test.each(COMMANDS)("a closed pipe ends %j quietly", async (args) => {
  const child = spawn(process.execPath, [CLI, ...args], { stdio: ["ignore", "pipe", "pipe"] });
  child.stdout.destroy();
  const [stderr, [code]] = await Promise.all([text(child.stderr), once(child, "exit")]);
  expect({ code, stderr }).toEqual({ code: 0, stderr: (await gwsur(args)).stderr });
});
