/**
 * The calling thread's CPU time for a row, on Dawn's null device. However many cores feed a GPU, it can be no faster than
 * this thread lets it.
 */
import { fileURLToPath } from "node:url";
import type { CallKind } from "./calls.js";
import { interleave, ratioOf, spreadOf } from "./measure.js";
import { startServer } from "./processes.js";
import { figure, type Table } from "./report.js";
import type { Subject } from "./workloads.js";

export type HostCase = CallKind | "points of the sampler";

/** How many times less than the baseline's a row's time must be, and aims to be. The baseline is version 0.2. */
const GOALS: Record<HostCase, { must: number; aim: number }> = {
  likelihoods: { must: 4, aim: 10 },
  "marginalised likelihoods": { must: 10, aim: 30 },
  "waveforms read back": { must: 4, aim: 10 },
  "waveforms left on the device": { must: 4, aim: 10 },
  "points of the sampler": { must: 4, aim: 10 },
};

const OWN_BUILD = fileURLToPath(new URL("..", import.meta.url));
const CHILD = fileURLToPath(new URL("main-thread-child.ts", import.meta.url));

/** Each case has a process of its own, as in an analysis: the time grows with the heap that other cases leave. */
async function timeCase(subject: Subject, kind: HostCase, baseline: string | undefined, rounds: number) {
  const builds = { ours: OWN_BUILD, ...(baseline && { other: baseline }) };
  const servers = Object.entries(builds).map(([side, folder]) => {
    const words = [...process.execArgv, CHILD, folder, subject.name, subject.file ?? "", kind];
    return { side, ...startServer(process.execPath, words) };
  });
  try {
    return await interleave(Object.fromEntries(servers.map(({ side, ask }) => [side, () => ask()])), rounds);
  } finally {
    for (const { stop } of servers) stop();
  }
}

/** `baseline` is the folder of another built checkout. */
export async function mainThreadTimes(
  subjects: Subject[],
  baseline: string | undefined,
  rounds: number,
): Promise<Table> {
  const rows: Table["rows"] = [];
  for (const subject of subjects) {
    for (const [kind, { must, aim }] of Object.entries(GOALS) as [HostCase, (typeof GOALS)[HostCase]][]) {
      if (kind === "points of the sampler" && subject !== subjects.at(-1)) continue;
      const { ours, other } = await timeCase(subject, kind, baseline, rounds);
      const row = { model: subject.name, call: kind, "µs a row": 1e6 / spreadOf(ours.rounds).median };
      if (!other) {
        rows.push(row);
        continue;
      }
      const { median, worst, best } = ratioOf(ours, other);
      const reached = median >= aim ? "aim" : "must";
      rows.push({
        ...row,
        "baseline's": 1e6 / spreadOf(other.rounds).median,
        "times less": median,
        range: `${figure(worst)} to ${figure(best)}`,
        must,
        aim,
        reached: median >= must ? reached : "MISSED",
      });
    }
  }
  return { title: "The calling thread's CPU time, on the null device", rows };
}
