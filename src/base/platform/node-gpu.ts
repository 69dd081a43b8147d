import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { messageOf } from "../errors.js";
import { chooseAdapter, NoAdapterError, nameMatches, noMatchError, powerPreferenceOf } from "./adapters.js";
import {
  hasGpuDeviceFile,
  NO_DEVICE_FILE,
  rememberProbe,
  whyDawnDidNotLoad,
  whyNoHardware,
  withDawnsWords,
} from "./node-gpu-causes.js";

/** Dawn crashes if an instance is collected while its devices live, so instances are kept for good. */
const instances = new Map<string, GPU>();

/** Dawn offers OpenGL ES, the only way to some Linux drivers, only when asked for it. */
const BACKEND_FLAGS = process.platform === "linux" ? [[], ["backend=opengles"]] : [[]];

type Source = (flags: string[]) => () => GPU;

function withCause(problem: string, cause: string | undefined): Error {
  return new Error(cause ? `${problem}: ${cause}` : problem);
}

async function loadDawn(commonFlags: string[]): Promise<Source> {
  const dawn = await import("webgpu").catch((error: unknown) => {
    const message = messageOf(error);
    const problem = `the optional "webgpu" package (Dawn) did not load (${message.split("\n")[0]})`;
    throw withCause(problem, whyDawnDidNotLoad(message));
  });
  return (ownFlags) => () => {
    const flags = [...ownFlags, ...commonFlags];
    const gpu = instances.get(flags.join()) ?? dawn.create(flags);
    instances.set(flags.join(), gpu);
    return gpu;
  };
}

/** Dawn lists its adapters only in the error for a name that none of them has. */
async function listAdapters(source: Source, flags: string[]): Promise<string[]> {
  try {
    await source([...flags, "adapter=<none>"])().requestAdapter({ featureLevel: "compatibility" });
    return [];
  } catch (error) {
    return Array.from(messageOf(error).matchAll(/backend: '\w+', name: '(.*)'/g), ([, name]) => name);
  }
}

async function namedAdapter(source: Source, hardwareOnly: boolean, wanted: string): Promise<GPUAdapter> {
  const all: string[] = [];
  for (const flags of BACKEND_FLAGS) {
    const names = await listAdapters(source, flags);
    const name = names.find((listed) => nameMatches(listed, wanted));
    if (name) return chooseAdapter([source([...flags, `adapter=${name}`])], hardwareOnly);
    all.push(...names);
  }
  if (all.length > 0) throw noMatchError(wanted, all);
  return chooseAdapter(BACKEND_FLAGS.map(source), hardwareOnly, wanted);
}

export async function findDawnAdapter(
  hardwareOnly: boolean,
  wanted?: string,
  flags: string[] = [],
): Promise<GPUAdapter> {
  const source = await loadDawn(flags);
  try {
    if (wanted && !powerPreferenceOf(wanted)) return await namedAdapter(source, hardwareOnly, wanted);
    return await chooseAdapter(BACKEND_FLAGS.map(source), hardwareOnly, wanted);
  } catch (error) {
    throw error instanceof NoAdapterError ? withCause(error.message, whyNoHardware()) : error;
  }
}

/** Starts the probe's one line, which goes on with the reason if there is no hardware adapter. */
export const VERDICT = "gwsur probe:";
const PROBE_MILLISECONDS = 20_000;

/**
 * Dawn writes to standard error for each driver that is missing. A child process can look without being heard. Only what
 * it prints counts, since a driver that works may still crash or hang when its process exits. Gives the lines before its verdict.
 */
export function probeQuietly(wanted?: string): Promise<string[]> {
  const probe = fileURLToPath(new URL("./node-gpu-probe.js", import.meta.url));
  const child = spawn(process.execPath, wanted ? [probe, wanted] : [probe], { stdio: ["ignore", "ignore", "pipe"] });
  const printed: string[] = [];
  let timer: NodeJS.Timeout;
  return new Promise<string[]>((resolve, reject) => {
    const fail = (reason: string): void => reject(new Error(withDawnsWords(reason, printed)));
    timer = setTimeout(fail, PROBE_MILLISECONDS, "the graphics driver hung when it was probed");
    child.on("error", (error) => fail(`the graphics driver could not be probed (${error.message})`));
    child.on("close", () => fail("the graphics driver crashed when it was probed"));
    createInterface(child.stderr).on("line", (line) => {
      if (line === VERDICT) resolve(printed);
      else if (line.startsWith(VERDICT)) fail(line.slice(VERDICT.length));
      else printed.push(line);
    });
  }).finally(() => {
    clearTimeout(timer);
    child.kill("SIGKILL");
    child.stderr.destroy();
    child.unref();
  });
}

export async function findAdapter(hardwareOnly: boolean, wanted?: string): Promise<GPUAdapter> {
  if (hardwareOnly && process.platform === "linux" && instances.size === 0) {
    if (!hasGpuDeviceFile()) throw new Error(`no hardware WebGPU adapter: ${NO_DEVICE_FILE}`);
    rememberProbe(await probeQuietly(wanted));
  }
  return findDawnAdapter(hardwareOnly, wanted);
}
