/** Times NRSur7dq4's workload, on that model if `--model-dir` has it and on the bundled NRSur7dq2 otherwise. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { createEngine } from "gwsur";

const folder = parseArgs({ options: { "model-dir": { type: "string" } } }).values["model-dir"];
const workloads = JSON.parse(readFileSync(new URL("peers/workloads.json", import.meta.url), "utf8"));
const { binaries, fLow, fRef, deltaT } = workloads.NRSur7dq4;

for (const threads of [1, undefined]) {
  const engine = await createEngine({ backend: "cpu", threads });
  const model = await (folder
    ? engine.load("NRSur7dq4", { file: join(folder, "NRSur7dq4.h5") })
    : engine.load("NRSur7dq2"));
  const out = await model.timeDomain({ ...binaries, fLow, fRef }, { deltaT });
  let best = Number.POSITIVE_INFINITY;
  for (let pass = 0; pass < 8; pass++) {
    const started = performance.now();
    await model.timeDomain({ ...binaries, fLow, fRef }, { deltaT }, { out });
    best = Math.min(best, performance.now() - started);
  }
  console.log(
    `${model.name}, ${engine.info.threads} threads: ${Math.round((1000 * (out.rows - out.problems.length)) / best)}/s`,
  );
  await engine.close();
}
