/** The likely reasons that Node finds no GPU, or not the one that was meant. */
import { readdirSync } from "node:fs";

/** Undefined if the folder cannot be read. */
function filesIn(folder: string): string[] | undefined {
  try {
    return readdirSync(folder);
  } catch {
    return undefined;
  }
}

export const NO_DEVICE_FILE = "this machine has no GPU device under /dev";

export function hasGpuDeviceFile(): boolean {
  return filesIn("/dev")?.some((name) => /^(dri|dxg|nvidia|mali|kgsl)/.test(name)) ?? true;
}

/** Vulkan's loader finds drivers by their manifests, in the files that a variable lists or else in these folders. */
const MANIFEST_FOLDERS = ["/etc", "/usr/share", "/usr/local/etc", "/usr/local/share"].map(
  (root) => `${root}/vulkan/icd.d`,
);
const INSTALL_VULKAN =
  "install the Vulkan loader (libvulkan1 or vulkan-loader) and the card's Vulkan driver, which compute-only NVIDIA installations and containers leave out";

function vulkanCause(): string {
  const variable = ["VK_DRIVER_FILES", "VK_ICD_FILENAMES"].find((name) => process.env[name]);
  if (variable) return `there may be no Vulkan driver for a GPU in ${variable}, which is "${process.env[variable]}"`;
  const manifests = MANIFEST_FOLDERS.flatMap((folder) => filesIn(folder) ?? []);
  if (manifests.length === 0) return `there seems to be no Vulkan driver; ${INSTALL_VULKAN}`;
  return `no Vulkan driver here (${manifests.join(", ")}) offers a GPU; ${INSTALL_VULKAN}`;
}

export function whyNoHardware(): string | undefined {
  if (process.platform !== "linux") return undefined;
  return hasGpuDeviceFile() ? vulkanCause() : `${NO_DEVICE_FILE}, and ${vulkanCause()}`;
}

/** `message` is the dynamic linker's, which names the first symbol version that it misses. */
export function whyDawnDidNotLoad(message: string): string | undefined {
  if (/\bGLIBC_[\d.]+' not found/.test(message))
    return "Dawn needs glibc 2.34 and GLIBCXX 3.4.30, and this system is older, as Rocky 8 is; run in a container with a newer one, such as Ubuntu 22.04";
  if (/\b(GLIBCXX|CXXABI)_[\d.]+' not found/.test(message))
    return "Dawn needs glibc 2.34 and GLIBCXX 3.4.30, and this system's libstdc++ is older, as those of Rocky 8 and 9 are; put that of GCC 12 or later on LD_LIBRARY_PATH, or run in a container";
  return undefined;
}

export function ignoredGpuChoice(): string | undefined {
  if (process.env.CUDA_VISIBLE_DEVICES === undefined) return undefined;
  return "CUDA_VISIBLE_DEVICES is set, but Vulkan ignores it. Choose a GPU with the setting adapter (--adapter NAME), or none with --backend cpu. Among cards of one name, the scheduler must hide the others, as Slurm's ConstrainDevices does.";
}

const MOST_WORDS_OF_DAWN = 600;

/** Adds Dawn's warnings and errors among these lines, which name the driver or the library that it could not use. */
export function withDawnsWords(text: string, printed: readonly string[]): string {
  // It also warns whenever it lowers a working adapter's limit.
  const complaints = printed.filter((line) => /^(Warning|Error): /.test(line) && !/artificially reduced/.test(line));
  const words = [...new Set(complaints.map((line) => line.replace(/^\w+: |[.\s]+$/g, "")))].join("; ");
  return words ? `${text} (Dawn said: ${words.slice(0, MOST_WORDS_OF_DAWN)})` : text;
}

let printedByProbe: readonly string[] = [];

export function rememberProbe(printed: readonly string[]): void {
  printedByProbe = printed;
}

/** Dawn names the API in the description of an OpenGL adapter, which it offers only when it is asked to. */
export function openGlFallback(adapterName: string): string | undefined {
  if (!/OpenGL/i.test(adapterName)) return undefined;
  const cause = withDawnsWords(vulkanCause(), printedByProbe);
  return `WebGPU has fallen back on OpenGL, which is likely to be slower than Vulkan: ${cause}.`;
}
