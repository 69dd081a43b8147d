/** main-thread-child.ts BUILD MODEL FILE CASE: answers each line with the rows for one second of this thread's CPU time. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";
import type { Model } from "gwsur";
import { type CallKind, openCall } from "./calls.js";
import { nullDevice, recordRow, replayRow, timedDevice } from "./device-probes.js";
import { freshBinaries, NOISE_LAYOUT, SIGNAL_SKY } from "./workloads.js";

const ROWS = { likelihoods: 16_384, waveforms: 4096 };
/** The system counts a thread's time in steps of up to 4 ms. */
const LEAST_CPU_SECONDS = 0.1;
/** Code that runs once a chunk takes this many calls to be compiled. */
const WARM_UP_CALLS = 12;

const [build, name, file, kind] = process.argv.slice(2);
const gwsur: typeof import("gwsur") = await import(pathToFileURL(join(build, "dist/index.js")).href);

const cpuSeconds = (): number => Number.parseInt(readFileSync("/proc/thread-self/schedstat", "utf8"), 10) / 1e9;

async function modelOn(device: GPUDevice): Promise<Model> {
  return (await gwsur.createEngine({ backend: "webgpu", device })).load(name, { file: file || undefined });
}

/** The null device gives back whatever was in memory, so every row gets the results of a real adapter, at the signal. */
async function replayedLikelihoods(likelihoods: CallKind): Promise<() => Promise<unknown>> {
  const first = Object.entries(freshBinaries(name, 1)).map(([key, column]) => [key, Number(String(column))]);
  const binary = { ...Object.fromEntries(first), distance: 1000 };
  const real = await timedDevice();
  const source = await modelOn(real);
  const injection = { model: source, binary: { ...binary, ...SIGNAL_SKY } };
  const data = await gwsur.simulateData({ ...NOISE_LAYOUT, injection });
  const row = await recordRow(real, (await openCall(source, likelihoods, 1, { binaries: binary, data })).call);
  const columns = Object.entries<number>(binary).map(([key, value]) => [
    key,
    new Float64Array(ROWS.likelihoods).fill(value),
  ]);
  const model = await modelOn(replayRow(await nullDevice(), row));
  return (await openCall(model, likelihoods, ROWS.likelihoods, { binaries: Object.fromEntries(columns), data })).call;
}

/** A pass returns its number of rows. */
async function openPass(): Promise<() => Promise<number>> {
  const isWaveforms = kind.startsWith("waveforms");
  const call = isWaveforms
    ? (await openCall(await modelOn(await nullDevice()), kind as CallKind, ROWS.waveforms)).call
    : await replayedLikelihoods(kind as CallKind);
  return () => call().then(() => (isWaveforms ? ROWS.waveforms : ROWS.likelihoods));
}

const pass = await openPass();
for (let call = 0; call < WARM_UP_CALLS; call++) await pass();
for await (const _ of createInterface({ input: process.stdin })) {
  const before = cpuSeconds();
  let rows = 0;
  while (cpuSeconds() - before < LEAST_CPU_SECONDS) rows += await pass();
  console.log(`rate ${rows / (cpuSeconds() - before)}`);
}
process.exit();
