/** What a GPU would be asked to do, counted on Dawn's null device. */
import { createEngine, type Engine } from "gwsur";
import { countCommands, nullDevice } from "./device-probes.js";
import { type Pass, rateOf, repeat } from "./measure.js";
import { figure, type Table } from "./report.js";
import { hasSharedWorkload, inSky, isClosedForm, load, noiseData, type Subject, waveformPass } from "./workloads.js";

const ROWS = 4096;

async function likelihoodPass(engine: Engine, subject: Subject, rows: number): Promise<Pass> {
  const likelihood = await (await load(engine, subject)).likelihood(await noiseData());
  const binaries = inSky(subject.name, rows);
  return () => rateOf(rows, () => likelihood.evaluate(binaries, { strict: true }));
}

export async function deviceCommands(subjects: Subject[]): Promise<Table> {
  const rows: Table["rows"] = [];
  for (const subject of subjects.filter(({ name }) => hasSharedWorkload(name))) {
    const device = await nullDevice();
    const counted = countCommands(device);
    const engine = await createEngine({ backend: "webgpu", device, threads: 1 });
    const model = await load(engine, subject);
    const calls: Record<string, () => Promise<Pass>> = {
      time: () => waveformPass(model, "time", ROWS),
      frequency: () => waveformPass(model, isClosedForm(subject.name) ? "bins" : "segment", ROWS),
      likelihood: () => likelihoodPass(engine, subject, ROWS),
    };
    for (const [call, open] of Object.entries(calls)) {
      const pass = await open();
      const { median } = await repeat(pass, 600);
      counted();
      await pass();
      const { submits, allocations, writtenBytes, threads } = counted();
      const [kernel, fewest] = [...threads].sort((a, b) => a[1] - b[1])[0];
      rows.push({
        model: subject.name,
        call,
        "host µs a row, on one thread": 1e6 / median,
        submits,
        allocations,
        "kB of intermediates a row": writtenBytes / ROWS / 1000,
        "fewest threads": `${figure(fewest)} (${kernel})`,
      });
    }
    await engine.close();
  }
  return { title: `A warm call of ${ROWS} rows on the null device, with the final copy`, rows };
}
