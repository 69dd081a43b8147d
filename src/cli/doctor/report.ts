/** The checks of `gwsur doctor`, as a process of their own. It gets the flags, and sends its lines to command.ts. */
import { once } from "node:events";
import { createRequire } from "node:module";
import { cpus, release } from "node:os";
import { createEngine, type Engine } from "../../api/engine.js";
import { messageOf } from "../../base/errors.js";
import type { ModelInfo } from "../../definition/model.js";
import { VERSION } from "../../generated/version.js";
import { ignoredGpuChoice, openGlFallback, whyNoHardware } from "../../platform/node-gpu-causes.js";
import type { ModelStore } from "../../store/model-store.js";
import type { Settings } from "../../store/settings.js";
import { describeSettings } from "../config.js";
import { configure, openStore, type SettingFlags } from "../flags/settings.js";
import { describeBackend } from "../info.js";
import { describeWeights } from "../models.js";
import { compareBackends } from "./backends.js";
import { rateOf, WORKLOAD } from "./rates.js";
import type { Verdict } from "./verdict.js";
import { compareModes, comparePrecession, compareWithPhenomD } from "./weights.js";

export type Message = { line: string } | { failed: boolean };

const BUNDLED = "NRSur7dq2";
const CLOSED_FORM = "IMRPhenomD";

const send = (message: Message): Promise<unknown> => new Promise((resolve) => process.send?.(message, resolve));
const say = (line: string): Promise<unknown> => send({ line });
/** What has a failed check: models, or WebGPU. */
const failures = new Set<string>();

function dawnVersion(): string {
  try {
    return createRequire(import.meta.url)("webgpu/package.json").version;
  } catch {
    return "not installed";
  }
}

async function report(name: string, check: () => Promise<Verdict | Verdict[]>): Promise<void> {
  const verdicts = await check().catch((error: unknown) => ({ passed: false, text: messageOf(error) }));
  for (const { passed, text } of [verdicts].flat()) {
    await say(`  ${passed ? "ok  " : "FAIL"} ${text}`);
    if (!passed) failures.add(name);
  }
}

/** Returns whether the model has its weights. */
async function checkModel(info: ModelInfo, store: ModelStore, cpu: Engine, gpu: Engine | undefined): Promise<boolean> {
  const { name } = info;
  await say(`${name}: weights ${await describeWeights(info, store)}`);
  if (info.weights === "download") {
    const { path, faults } = await store.find(name);
    if (!path) {
      await report(name, async () => faults.map((text) => ({ passed: false, text })));
      return false;
    }
  }
  if (gpu) await report(name, async () => compareBackends(await cpu.load(name), await gpu.load(name)));
  if (name === BUNDLED)
    await report(name, async () => compareWithPhenomD(await cpu.load(name), await cpu.load(CLOSED_FORM)));
  if (info.weights === "download") {
    await report(name, async () => compareModes(await cpu.load(name), await cpu.load(BUNDLED)));
    if (info.ranges.precessing)
      await report(name, async () => comparePrecession(await cpu.load(name), await cpu.load(BUNDLED)));
  }
  return true;
}

/** Having no GPU is a failure only where the settings ask for one. */
async function openGpu(settings: Settings): Promise<Engine | undefined> {
  const gpu = await createEngine({ ...settings, backend: "webgpu" }).catch(async (error: unknown) => {
    await say(`${messageOf(error)} The backends are not compared.`);
    if (settings.requireHardware || settings.adapter) failures.add("WebGPU");
    return undefined;
  });
  const cause = gpu?.info.adapter?.software && !settings.adapter && whyNoHardware();
  if (cause) await say(`No hardware adapter was found: ${cause}.`);
  const fallback = gpu?.info.adapter?.software === false && openGlFallback(gpu.info.adapter.name);
  if (fallback) await say(fallback);
  const ignored = ignoredGpuChoice();
  if (ignored) await say(ignored);
  return gpu;
}

async function describeRates(name: string, engines: Engine[]): Promise<string> {
  const rates: string[] = [];
  for (const engine of engines) {
    const rate = await engine
      .load(name)
      .then(rateOf)
      .then(
        (value) => Number(value.toPrecision(2)).toLocaleString("en"),
        () => "failed",
      );
    if (rate === "failed") failures.add(name);
    const { adapter } = engine.info;
    rates.push(`${adapter ? (adapter.software ? "software adapter" : "GPU") : "CPU"} ${rate}`);
  }
  return `  ${name}: ${rates.join(", ")}`;
}

/** It names no file or folder, so that it can be shared as it is. */
async function summarize(cpu: Engine, gpu: Engine | undefined, present: ModelInfo[]): Promise<void> {
  await say("\nTo report on this machine, paste this block:\n```");
  await say(`gwsur ${VERSION}, Node ${process.versions.node}, webgpu (Dawn) ${dawnVersion()}`);
  await say(`${process.platform} ${release()} ${process.arch}, ${cpus()[0]?.model.trim()}`);
  await say(`${describeBackend(cpu.info)}\n${gpu ? describeBackend(gpu.info) : "no WebGPU adapter"}`);
  await say(`Waveforms a second (${WORKLOAD}):`);
  for (const { name, weights } of present)
    if (weights !== "none" || name === CLOSED_FORM) await say(await describeRates(name, gpu ? [cpu, gpu] : [cpu]));
  const absent = cpu.models.filter((info) => !present.includes(info)).map(({ name }) => name);
  if (absent.length > 0) await say(`Not checked, for want of their weights: ${absent.join(", ")}.`);
  await say(failures.size > 0 ? `Checks failed for ${[...failures].join(", ")}.` : "No check failed.");
  await say("```");
}

async function doctor(flags: SettingFlags): Promise<void> {
  const [configuration, store] = [await configure(flags), await openStore(flags)];
  const settings = { ...configuration.settings, offline: true, precision: undefined, log: "silent" } as const;
  await say(`${describeSettings(configuration).join("\n")}\n`);
  const cpu = await createEngine({ ...settings, backend: "cpu" });
  const gpu = await openGpu(settings);
  const present: ModelInfo[] = [];
  for (const info of cpu.models) if (await checkModel(info, store, cpu, gpu)) present.push(info);
  await summarize(cpu, gpu, present);
  await Promise.all([cpu.close(), gpu?.close()]);
}

// The channel closes when the command ends, however it ended.
process.on("disconnect", () => process.kill(process.pid, "SIGKILL"));
const [flags] = await once(process, "message");
await doctor(flags);
await send({ failed: failures.size > 0 });
