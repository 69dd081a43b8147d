import { execFile } from "node:child_process";
import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { messageOf } from "../base/errors.js";
import { chooseAdapter } from "./adapters.js";

/** Dawn crashes if an instance is collected while its devices live, so instances are kept for good. */
const instances = new Map<string, GPU>();

export async function findDawnAdapter(hardwareOnly: boolean): Promise<GPUAdapter> {
  const dawn = await import("webgpu").catch((error: unknown) => {
    throw new Error(`the optional "webgpu" package (Dawn) did not load: ${messageOf(error).split("\n")[0]}`);
  });
  const instance = (flags: string[]) => (): GPU => {
    const gpu = instances.get(flags.join()) ?? dawn.create(flags);
    instances.set(flags.join(), gpu);
    return gpu;
  };
  // Dawn offers OpenGL ES, the only way to some Linux drivers, only when asked for it.
  const sources = process.platform === "linux" ? [instance([]), instance(["backend=opengles"])] : [instance([])];
  return chooseAdapter(sources, hardwareOnly);
}

function hasGpuDeviceFile(): boolean {
  try {
    return readdirSync("/dev").some((name) => /^(dri|dxg|nvidia|mali|kgsl)/.test(name));
  } catch {
    return true;
  }
}

/** Dawn writes to standard error for each driver that is missing. A child process can look without being heard. */
function probeQuietly(): Promise<void> {
  const probe = fileURLToPath(new URL("./node-gpu-probe.js", import.meta.url));
  return new Promise((resolve, reject) => {
    execFile(process.execPath, [probe], { timeout: 20_000 }, (error, reason) => {
      if (error) reject(new Error(reason.trim() || "the graphics driver crashed or hung when it was probed"));
      else resolve();
    });
  });
}

export async function findAdapter(hardwareOnly: boolean): Promise<GPUAdapter> {
  if (hardwareOnly && process.platform === "linux" && instances.size === 0) {
    if (!hasGpuDeviceFile()) throw new Error("no hardware WebGPU adapter: this machine has no GPU device under /dev");
    await probeQuietly();
  }
  return findDawnAdapter(hardwareOnly);
}
