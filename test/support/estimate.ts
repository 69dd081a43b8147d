import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import Papa from "papaparse";
import { expect } from "vitest";
import { run, scratchFolder } from "./processes.js";

const EXAMPLE = fileURLToPath(new URL("../../examples/estimate/main.ts", import.meta.url));

/** Runs the example, and gives what it printed and wrote. */
export async function estimate(flags) {
  const folder = scratchFolder();
  const args = ["--import", "tsx", EXAMPLE, "--output", folder, ...flags];
  const { code, stdout, stderr } = await run(process.execPath, args, { timeout: 580_000 });
  expect(code, stderr).toBe(0);
  const read = (name) => readFileSync(join(folder, name), "utf8");
  const numbers = (pattern) => pattern.exec(stdout).slice(1).map(Number);
  return {
    chirpMass: numbers(/chirp_mass +(\S+) +(\S+) to (\S+)/),
    snr: numbers(/Best network SNR: (\S+)/)[0],
    samples: Papa.parse(read("samples.csv"), { header: true, dynamicTyping: true, skipEmptyLines: true }).data,
    plot: read("corner.svg"),
  };
}
