/**
 * The calling thread's CPU time for a row, on Dawn's null device. However many cores feed a GPU, it can be no faster than
 * this thread lets it.
 */
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { CallKind } from "./calls.js";
import { interleave, type Rounds, ratioOf, spreadOf } from "./measure.js";
import { run, startServer } from "./processes.js";
import { figure, type Table } from "./report.js";
import type { Subject } from "./workloads.js";

interface Goal {
  readonly must: number;
  readonly aim: number;
}

/** How many times less than the baseline's a row's time must be, and aims to be. The baseline is version 0.2. */
const GOALS: Record<CallKind, Goal> = {
  likelihoods: { must: 4, aim: 10 },
  "marginalised likelihoods": { must: 10, aim: 30 },
  "waveforms read back": { must: 4, aim: 10 },
  "waveforms left on the device": { must: 4, aim: 10 },
};
const SAMPLER_GOAL: Goal = { must: 4, aim: 10 };

const OWN_BUILD = fileURLToPath(new URL("..", import.meta.url));
const CHILD = fileURLToPath(new URL("main-thread-child.ts", import.meta.url));
/** Workers load this too, so only the main thread prints. */
const PRINT_CPU_TIME = `data:text/javascript,import { readFileSync } from "node:fs";
  import { isMainThread } from "node:worker_threads";
  if (isMainThread) process.on("exit", () => console.log("nanoseconds", readFileSync("/proc/thread-self/schedstat", "utf8")));`;

/** A rate is rows for one second of the thread's CPU time. */
type Rates = Partial<Record<"ours" | "other", Rounds>>;

/** Each case has a process of its own, as in an analysis: the time grows with the heap that other cases leave. */
async function timeCalls(builds: [string, string][], subject: Subject, kind: CallKind, rounds: number): Promise<Rates> {
  const servers = builds.map(([side, folder]) => {
    const words = [...process.execArgv, CHILD, folder, subject.name, subject.file ?? "", kind];
    return { side, ...startServer(process.execPath, words) };
  });
  try {
    return await interleave(Object.fromEntries(servers.map(({ side, ask }) => [side, () => ask()])), rounds);
  } finally {
    for (const { stop } of servers) stop();
  }
}

/** A sampler needs real likelihoods, so this is the whole command on the CPU backend, from its start to its result. */
async function estimateRate(build: string): Promise<number> {
  const folder = mkdtempSync(join(tmpdir(), "gwsur-bench-"));
  try {
    const command = [
      join(build, "dist/cli/main.js"),
      "estimate",
      "--backend",
      "cpu",
      "--f-max",
      "256",
      "--output",
      folder,
    ];
    const { stdout } = await run(process.execPath, ["--import", PRINT_CPU_TIME, ...command]);
    const points = JSON.parse(readFileSync(join(folder, "result.json"), "utf8")).num_likelihood_evaluations;
    return points / (Number(/nanoseconds (\d+)/.exec(stdout)?.[1]) / 1e9);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function rowOf({ ours, other }: Rates, { must, aim }: Goal): Table["rows"][number] {
  const microseconds = (rates?: Rounds): number | undefined => rates && 1e6 / spreadOf(rates.rounds).median;
  if (!ours || !other) return { "µs a row": microseconds(ours) };
  const { median, worst, best } = ratioOf(ours, other);
  const reached = median >= aim ? "aim" : "must";
  return {
    "µs a row": microseconds(ours),
    "baseline's": microseconds(other),
    "times less": median,
    range: `${figure(worst)} to ${figure(best)}`,
    must,
    aim,
    reached: median >= must ? reached : "MISSED",
  };
}

/** `baseline` is the folder of another built checkout. */
const buildsOf = (baseline: string | undefined) =>
  Object.entries({ ours: OWN_BUILD, ...(baseline && { other: baseline }) });

export async function mainThreadTimes(
  subjects: Subject[],
  baseline: string | undefined,
  rounds: number,
): Promise<Table> {
  const rows: Table["rows"] = [];
  for (const subject of subjects) {
    for (const [kind, goal] of Object.entries(GOALS) as [CallKind, Goal][])
      rows.push({
        model: subject.name,
        call: kind,
        ...rowOf(await timeCalls(buildsOf(baseline), subject, kind, rounds), goal),
      });
  }
  return { title: "The calling thread's CPU time, on the null device", rows };
}

export async function samplerTime(baseline: string | undefined, rounds: number): Promise<Table> {
  const passes = buildsOf(baseline).map(([side, folder]) => [side, () => estimateRate(folder)]);
  const rows = [
    { call: "a point of gwsur estimate", ...rowOf(await interleave(Object.fromEntries(passes), rounds), SAMPLER_GOAL) },
  ];
  return { title: "The calling thread's CPU time, while sampling", rows };
}
