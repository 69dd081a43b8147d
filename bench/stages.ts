/** Where a row's time goes. */
import { Session } from "node:inspector/promises";
import type { Engines } from "./engines.js";
import type { Pass } from "./measure.js";
import type { Table } from "./report.js";
import { load, peerGrid, type Subject, waveformPass } from "./workloads.js";

/** Samples the stack, and names Wasm functions by their file under kernels/. */
async function profileCpu(pass: Pass): Promise<Map<string, number>> {
  await pass();
  const session = new Session();
  session.connect();
  await session.post("Profiler.enable");
  await session.post("Profiler.start");
  for (const until = performance.now() + 700; performance.now() < until; ) await pass();
  const { profile } = await session.post("Profiler.stop");
  session.disconnect();
  const totals = new Map<string, number>();
  for (const { callFrame, hitCount = 0 } of profile.nodes) {
    const kernel = /^kernels\/(.*)\//.exec(callFrame.functionName)?.[1];
    const name = kernel ?? (callFrame.url.endsWith("output.js") ? "copy out" : "host");
    totals.set(name, (totals.get(name) ?? 0) + hitCount);
  }
  return totals;
}

function shares(totals: Map<string, number>): string {
  const sum = [...totals.values()].reduce((a, b) => a + b);
  const large = [...totals].filter(([, time]) => time > 0.025 * sum).sort((a, b) => b[1] - a[1]);
  return large.map(([name, time]) => `${name.split("/").at(-1)} ${Math.round((100 * time) / sum)}%`).join(", ");
}

export async function stages({ oneThread }: Engines, subjects: Subject[]): Promise<Table> {
  const rows: Table["rows"] = [];
  for (const subject of subjects) {
    const pass = await waveformPass(await load(oneThread.engine, subject), peerGrid(subject.name), 512);
    rows.push({ model: subject.name, backend: oneThread.label, stages: shares(await profileCpu(pass)) });
  }
  return { title: "Each stage's share, on the CPU", rows };
}
