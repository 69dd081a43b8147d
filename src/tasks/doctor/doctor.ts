/** Checks this machine's GPU and model files, and times them. It never downloads. */
import { createEngine, type Engine } from "../../api/engine.js";
import type { ModelStore } from "../../api/store/model-store.js";
import type { Settings } from "../../api/store/settings.js";
import { messageOf } from "../../base/errors.js";
import { ignoredGpuChoice, openGlFallback, whyNoHardware } from "../../base/platform/node-gpu-causes.js";
import type { ModelInfo } from "../../contract/model.js";
import type { EngineInfo } from "../../engine/runtime.js";
import { compareBackends } from "./backends.js";
import { rateOf } from "./rates.js";
import type { Verdict } from "./verdict.js";
import { compareModes, comparePrecession, compareWithPhenomD } from "./weights.js";

/** In waveforms a second, or undefined if the model failed. */
export interface Rate {
  engine: EngineInfo;
  rate: number | undefined;
}

/** In the order in which they come. The next step waits until one is taken, since a driver may crash in it. */
export type Finding =
  | { kind: "note"; text: string }
  | { kind: "model"; info: ModelInfo }
  | ({ kind: "verdict" } & Verdict)
  | { kind: "backends"; cpu: EngineInfo; gpu: EngineInfo | undefined }
  | { kind: "rates"; name: string; rates: Rate[] }
  /** `absent` models lack their weights. `failed` names models, or WebGPU. */
  | { kind: "end"; absent: string[]; failed: string[] };

type Check = () => Promise<Verdict | Verdict[]>;

const BUNDLED = "NRSur7dq2";
const CLOSED_FORM = "IMRPhenomD";

function checksOf({ name, weights, ranges }: ModelInfo, cpu: Engine, gpu: Engine | undefined): Check[] {
  const checks: Check[] = [];
  if (gpu) checks.push(async () => compareBackends(await cpu.load(name), await gpu.load(name)));
  if (name === BUNDLED) checks.push(async () => compareWithPhenomD(await cpu.load(name), await cpu.load(CLOSED_FORM)));
  if (weights !== "download") return checks;
  checks.push(async () => compareModes(await cpu.load(name), await cpu.load(BUNDLED)));
  if (ranges.precessing) checks.push(async () => comparePrecession(await cpu.load(name), await cpu.load(BUNDLED)));
  return checks;
}

/** Why the adapter is not the one that a user might expect. */
function notesOnAdapter(adapter: EngineInfo["adapter"], settings: Settings): string[] {
  const cause = adapter?.software && !settings.adapter && whyNoHardware();
  const notes = [
    cause && `No hardware adapter was found: ${cause}.`,
    adapter?.software === false && openGlFallback(adapter.name),
    ignoredGpuChoice(),
  ];
  return notes.flatMap((note) => note || []);
}

async function ratesOn(engines: Engine[], name: string): Promise<Rate[]> {
  const rates: Rate[] = [];
  for (const engine of engines) {
    const rate = await engine
      .load(name)
      .then(rateOf)
      .catch(() => undefined);
    rates.push({ engine: engine.info, rate });
  }
  return rates;
}

export async function* doctor(given: Settings, store: ModelStore): AsyncGenerator<Finding> {
  const settings = { ...given, offline: true, precision: undefined, log: "silent" } as const;
  const failed = new Set<string>();
  const cpu = await createEngine({ ...settings, backend: "cpu" });
  let gpu: Engine | undefined;
  try {
    try {
      gpu = await createEngine({ ...settings, backend: "webgpu" });
    } catch (error) {
      yield { kind: "note", text: `${messageOf(error)} The backends are not compared.` };
      // Having no GPU is a failure only where the settings ask for one.
      if (settings.requireHardware || settings.adapter) failed.add("WebGPU");
    }
    for (const text of notesOnAdapter(gpu?.info.adapter, settings)) yield { kind: "note", text };

    const absent: string[] = [];
    for (const info of cpu.models) {
      yield { kind: "model", info };
      const file = info.weights === "download" ? await store.find(info.name) : undefined;
      let checks = checksOf(info, cpu, gpu);
      if (file && !file.path) {
        absent.push(info.name);
        checks = [async () => file.faults.map((text) => ({ passed: false, text }))];
      }
      for (const check of checks) {
        const verdicts = await check().catch((error: unknown) => ({ passed: false, text: messageOf(error) }));
        for (const verdict of [verdicts].flat()) {
          if (!verdict.passed) failed.add(info.name);
          yield { kind: "verdict", ...verdict };
        }
      }
    }

    yield { kind: "backends", cpu: cpu.info, gpu: gpu?.info };
    for (const { name, weights } of cpu.models) {
      if (absent.includes(name) || (weights === "none" && name !== CLOSED_FORM)) continue;
      const rates = await ratesOn(gpu ? [cpu, gpu] : [cpu], name);
      if (rates.some(({ rate }) => rate === undefined)) failed.add(name);
      yield { kind: "rates", name, rates };
    }
    yield { kind: "end", absent, failed: [...failed] };
  } finally {
    await Promise.all([cpu.close(), gpu?.close()]);
  }
}
