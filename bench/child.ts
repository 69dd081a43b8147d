/** Measurements that need a process of their own: child.ts memory|serve|first MODEL [FILE] [ROWS]. */
import { createInterface } from "node:readline";
import { createEngine } from "gwsur";
import { rateOf, spreadOf } from "./measure.js";
import { freshBinaries, GRIDS, isClosedForm, peerGrid, WORKLOAD_ROWS, waveformPass } from "./workloads.js";

const [task, name, file, rows] = process.argv.slice(2);
const engine = await createEngine({ backend: "cpu", threads: { serve: 1, first: 2 }[task] });
const model = await engine.load(name, { file: file || undefined });

if (task === "serve") {
  const pass = await waveformPass(model, peerGrid(name), Number(rows) || WORKLOAD_ROWS);
  for await (const _ of createInterface({ input: process.stdin })) console.log(`rate ${await pass()}`);
} else if (task === "first") {
  // Every call fills the same arrays, whose pages are touched beforehand, so that the system's share does not hide ours.
  const size = 8 * Number(rows) * 2 * (GRIDS.bins.fMax / GRIDS.bins.deltaF + 1);
  const [plus, cross] = [0, 1].map(() => new Float64Array(new SharedArrayBuffer(size)).fill(1));
  const rates: number[] = [];
  for (let call = 0; call < 8; call++) {
    const binaries = freshBinaries(name, Number(rows));
    rates.push(await rateOf(Number(rows), () => model.frequencyDomain(binaries, GRIDS.bins, { out: { plus, cross } })));
  }
  console.log(JSON.stringify({ first: rates[0], warm: spreadOf(rates.slice(3)).median }));
} else {
  function* batches() {
    for (let done = 0; done < Number(rows); done += 1000) yield freshBinaries(name, 1000);
  }
  // The system's own peak would include the parent's, from before this process began.
  let bytes = 0;
  const options = { reuse: true, strict: true };
  const rate = await rateOf(Number(rows), async () => {
    const chunks = isClosedForm(name)
      ? model.stream("frequencyDomain", batches(), GRIDS.bins, options)
      : model.stream("timeDomain", batches(), GRIDS.time, options);
    for await (const _ of chunks) bytes = Math.max(bytes, process.memoryUsage.rss());
  });
  console.log(JSON.stringify({ rate, megabytes: bytes / 1e6 }));
}
await engine.close();
