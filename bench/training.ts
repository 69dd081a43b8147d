/** `gwsur train` on sets from LAL and pyseobnr, and the trained SEOBNRv5HM beside pyseobnr. The sets are kept in .cache. */
import { mkdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { randomBinaries } from "../src/contract/parameters/random.js";
import type { Engines } from "./engines.js";
import { interleave, rateOf } from "./measure.js";
import { measureCommand, run, startServer } from "./processes.js";
import { type Table, targetTable } from "./report.js";

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));
const SCRIPT = here("peers/training.py");
const FOLDER = here("../.cache/training");
const ROWS = { IMRPhenomTHM: 500, IMRPhenomXAS_NRTidalv3: 1000, SEOBNRv5HM: 1000 };
const MOST = { seconds: 60, megabytes: 1000 };
const WORKLOAD = { deltaT: 1 / 4096, fLow: 20, ours: 1024, theirs: 8 };

async function train(python: string, source: string, rows: number) {
  mkdirSync(FOLDER, { recursive: true });
  const set = `${FOLDER}/${source}-${rows}.h5`;
  const file = `${FOLDER}/Trained-${source}-${rows}.h5`;
  await run(python, [SCRIPT, "make", source, set, String(rows)]);
  return { file, ...(await measureCommand(["train", set, "-o", file, "--force"], FOLDER)) };
}

/** `growth` is how many times the rows a second training takes, or 1 for none. */
export async function trainings(
  { oneThread }: Engines,
  python: string,
  sources: string[],
  growth: number,
): Promise<Table> {
  const table: Table["rows"] = [];
  for (const [source, usual] of Object.entries(ROWS).filter(([name]) => sources.includes(name))) {
    for (const factor of new Set([1, source === "SEOBNRv5HM" ? 1 : growth])) {
      const { file, seconds, megabytes } = await train(python, source, factor * usual);
      const found = (await oneThread.engine.loadTrained(file)).info.training;
      const mismatches = [found?.medianMismatch, found?.mismatch95, found?.worstMismatch];
      table.push({
        source,
        rows: factor * usual,
        seconds,
        MB: megabytes,
        "median, 95% and worst mismatch": mismatches.map((mismatch) => mismatch?.toExponential(1)).join(", "),
        reached: seconds < factor * MOST.seconds && megabytes < factor * MOST.megabytes ? "must" : "MISSED",
      });
    }
  }
  return { title: "Training, from the start of the command to its end", rows: table };
}

export async function besidePyseobnr({ oneThread }: Engines, python: string, rounds: number): Promise<Table> {
  const model = await oneThread.engine.loadTrained((await train(python, "SEOBNRv5HM", ROWS.SEOBNRv5HM)).file);
  const { deltaT, fLow } = WORKLOAD;
  const [least] = model.info.typical.totalMass;
  let seed = 0;
  const draw = (to: number) =>
    randomBinaries(model.info, { seed: seed++, totalMass: [least, 1.2 * least], from: 0, to });
  const server = startServer(python, [SCRIPT, "serve"]);
  const ours = (): Promise<number> => {
    const binaries = { ...draw(WORKLOAD.ours), fLow };
    return rateOf(WORKLOAD.ours, async () => {
      for await (const _ of model.stream("timeDomain", binaries, { deltaT }, { reuse: true, strict: true }));
    });
  };
  const other = (): Promise<number> => {
    const { mass1, mass2, spin1z, spin2z, distance, inclination, phiRef } = draw(WORKLOAD.theirs);
    const columns = Object.entries({ mass1, mass2, spin1z, spin2z, distance, inclination, phiRef });
    const rowAt = (i: number) => ({ fLow, ...Object.fromEntries(columns.map(([name, column]) => [name, column[i]])) });
    return server.ask({ deltaT, rows: Array.from(mass1, (_, i) => rowAt(i)) });
  };
  const rates = await interleave({ ours, other }, rounds).finally(server.stop);
  const name = `SEOBNRv5HM from ${fLow} Hz at ${1 / deltaT} Hz, from ${least} solar masses, one thread`;
  return targetTable("A trained surrogate beside pyseobnr", [{ name, ...rates, must: 100, aim: 500 }]);
}
