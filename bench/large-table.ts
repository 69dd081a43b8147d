/** `gwsur generate` on CSV tables of two sizes, from its start to its exit. */
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { run } from "./processes.js";
import type { Table } from "./report.js";
import { freshBinaries } from "./workloads.js";

const CLI = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));
const FLAGS = ["--model", "IMRPhenomD", "--f-low", "20", "--delta-f", "4", "--f-max", "1024", "--backend", "cpu"];
const NAMES = ["mass1", "mass2", "spin1z", "spin2z", "distance", "inclination", "phiRef"] as const;
/** Samples the command's memory. The system's own peak would include this process's. */
const WATCH = `data:text/javascript,let most = 0;
  setInterval(() => { most = Math.max(most, process.memoryUsage.rss()); }, 20).unref();
  process.on("exit", () => console.log("bytes", most));`;
const MOST = { megabytes: 600, growth: 1.2 };

function writeCsv(path: string, rows: number): void {
  writeFileSync(path, `${NAMES.join()}\n`);
  for (let done = 0; done < rows; done += 10_000) {
    const binaries = freshBinaries("IMRPhenomD", 10_000);
    const line = (_: unknown, row: number): string => `${NAMES.map((name) => (binaries[name] as Float64Array)[row])}\n`;
    appendFileSync(path, Array.from({ length: 10_000 }, line).join(""));
  }
}

/** A million rows write 8 GB to the temporary folder. */
export async function largeTables(sizes: number[]): Promise<Table> {
  const folder = mkdtempSync(join(tmpdir(), "gwsur-bench-"));
  const rows: Table["rows"] = [];
  let first: number | undefined;
  try {
    for (const size of sizes) {
      writeCsv(join(folder, "bank.csv"), size);
      const started = performance.now();
      const { stdout } = await run(
        process.execPath,
        ["--import", WATCH, CLI, "generate", "bank.csv", ...FLAGS, "-o", "bank.h5"],
        { cwd: folder },
      );
      const [seconds, megabytes] = [
        (performance.now() - started) / 1000,
        Number(/bytes (\d+)/.exec(stdout)?.[1]) / 1e6,
      ];
      rmSync(join(folder, "bank.h5"));
      first ??= seconds / size;
      const met = megabytes < MOST.megabytes && seconds / size <= MOST.growth * first;
      rows.push({
        rows: size.toLocaleString("en-US"),
        seconds,
        MB: megabytes,
        "under 600 MB, in linear time": met ? "yes" : "MISSED",
      });
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
  return { title: "A CSV table through IMRPhenomD (257 bins) to HDF5, on all cores", rows };
}
