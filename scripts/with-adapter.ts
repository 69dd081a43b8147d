/**
 * Runs a command with a software WebGPU adapter: with-adapter.ts swiftshader|llvmpipe COMMAND...
 * Both are for Linux x64; elsewhere the command gets the machine's own adapter.
 */
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { brotliDecompressSync } from "node:zlib";

const root = fileURLToPath(new URL("..", import.meta.url));

function swiftShader(): NodeJS.ProcessEnv {
  const folder = join(root, ".cache", "swiftshader");
  const manifest = join(folder, "vk_swiftshader_icd.json");
  if (!existsSync(manifest)) {
    mkdirSync(folder, { recursive: true });
    const archive = readFileSync(join(root, "node_modules/@sparticuz/chromium/bin/swiftshader.tar.br"));
    execFileSync("tar", ["-x", "-C", folder], { input: brotliDecompressSync(archive) });
  }
  return {
    LD_LIBRARY_PATH: [folder, process.env.LD_LIBRARY_PATH].filter(Boolean).join(":"),
    VK_ICD_FILENAMES: manifest,
  };
}

const ADAPTERS: Record<string, () => NodeJS.ProcessEnv> = {
  swiftshader: swiftShader,
  llvmpipe: () => ({ EGL_PLATFORM: "surfaceless", LIBGL_ALWAYS_SOFTWARE: "1", VK_ICD_FILENAMES: "/dev/null" }),
};

const [adapter, command, ...rest] = process.argv.slice(2);
if (!(adapter in ADAPTERS) || !command) throw new Error("usage: with-adapter.ts swiftshader|llvmpipe COMMAND...");
const variables = process.platform === "linux" && process.arch === "x64" ? ADAPTERS[adapter]() : {};
const env = { ...process.env, ...variables };
const { status, error } = spawnSync(command, rest, { stdio: "inherit", env, shell: process.platform === "win32" });
if (error) throw error;
process.exitCode = status ?? 1;
