import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { onTestFinished } from "vitest";
import { generate, merge } from "../../dist/tasks/index.js";
import { useEngine } from "./engines.js";
import { CLI, scratchFolder } from "./processes.js";

export const PHENOM = ["generate", "--model", "IMRPhenomD", "--backend", "cpu", "--threads", "1", "--f-low", "20"];
/** Four chunks of 256 rows. */
export const CHUNKED = [...PHENOM, "--random", "1000", "--delta-f", "0.25", "--f-max", "1024"];

/** The same runs as the task's options. */
export const PHENOM_OPTIONS = { model: "IMRPhenomD", fLow: 20 };
export const CHUNKED_OPTIONS = { ...PHENOM_OPTIONS, random: 1000, deltaF: 0.25, fMax: 1024 };

/** The tasks in this process, on the engine of `PHENOM`. Files are named from `cwd`, and a result has its `notes`. */
export function useBankTasks() {
  const cpu = useEngine({ backend: "cpu", threads: 1 });
  const call = async (task, cwd, output, options) => {
    const notes = [];
    const onNote = (note) => notes.push(note);
    const result = await task(await cpu.engine(), { ...options, output: join(cwd, output), onNote });
    return { ...result, notes: notes.join("\n") };
  };
  return {
    ...cpu,
    generateIn: (cwd, output, options) => call(generate, cwd, output, options),
    mergeIn: (cwd, output, names) => call(merge, cwd, output, { shards: names.map((name) => join(cwd, name)) }),
  };
}

export const sameFiles = (cwd, a, b) => readFileSync(join(cwd, a)).equals(readFileSync(join(cwd, b)));

/** The environment of a process that runs this module first. */
export function preloading(source) {
  const path = join(scratchFolder(), "preload.mjs");
  writeFileSync(path, source);
  return { NODE_OPTIONS: `--import "${path}"` };
}

/** Runs `action` before each write to a file, once so many bytes have been written. */
export const afterBytes = (count, action) =>
  preloading(`import fs from "node:fs";
    const handle = await fs.promises.open(process.execPath);
    const [files, { write }] = [Object.getPrototypeOf(handle), handle];
    await handle.close();
    let left = ${count};
    files.write = async function (bytes, offset, length, position) {
      if ((left -= length) < 0) { ${action} }
      return write.call(this, bytes, offset, length, position);
    };`);

export const fillingDisk = (bytes) => afterBytes(bytes, `throw new Error("ENOSPC: no space left on device");`);

/** Starts a run that lives on, but writes no more than `bytes` until it is told to go on. */
export async function pausedRun(args, cwd, bytes = 7e7) {
  const [paused, go] = ["paused", "go"].map((name) => join(scratchFolder(), name));
  const wait = `fs.writeFileSync(${JSON.stringify(paused)}, "");
    while (!fs.existsSync(${JSON.stringify(go)})) await new Promise((wake) => setTimeout(wake, 10));`;
  const env = { ...process.env, ...afterBytes(bytes, wait) };
  const child = spawn(process.execPath, [CLI, ...args], { cwd, env, stdio: ["ignore", "ignore", "pipe"] });
  onTestFinished(() => void child.kill("SIGKILL"));
  let stderr = "";
  child.stderr.on("data", (text) => {
    stderr += text;
  });
  const closed = once(child, "close");
  while (!existsSync(paused) && child.exitCode === null) await setTimeout(10);
  return {
    pid: child.pid,
    async finish() {
      writeFileSync(go, "");
      return { code: (await closed)[0], stderr };
    },
  };
}
