/** Builds dist/: the library, the Wasm kernels and the shaders. Each step is skipped while its inputs are unchanged. */
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { findClosedForms } from "./closed-form/find.js";
import { closedFormKernels } from "./closed-form/kernels.js";
import { closedFormShader } from "./closed-form/shader.js";
import { wasmDeclarations, wgslDeclarations } from "./declarations.js";
import { filesUnder } from "./import-graph.js";
import { findKernels } from "./kernels/exports.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

/** Leaves an unchanged file alone, since `npm pack` builds while other tests may be reading it. */
function write(path: string, content: string): void {
  if (existsSync(path) && readFileSync(path, "utf8") === content) return;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
}

function filesIn(path: string): string[] {
  return statSync(path).isFile() ? [path] : readdirSync(path).flatMap((name) => filesIn(join(path, name)));
}

function digestOf(paths: string[]): string {
  const hash = createHash("sha256");
  for (const file of paths.flatMap(filesIn)) hash.update(file).update(readFileSync(file));
  return hash.digest("hex");
}

async function step(output: string, inputs: string[], run: () => void | Promise<void>): Promise<void> {
  const digest = digestOf([...inputs, "scripts", "package.json"]);
  const stamp = join(".cache", `${basename(output)}.stamp`);
  if (existsSync(output) && existsSync(stamp) && readFileSync(stamp, "utf8") === digest) return;
  rmSync(stamp, { force: true });
  await run();
  write(stamp, digest);
}

/** A thread starts in half the time from one file as from eighty. */
async function bundleWorkers(): Promise<void> {
  const { build } = await import("esbuild");
  for (const outfile of filesUnder(".", "dist").filter((file) => file.endsWith("/node-worker.js"))) {
    await build({
      entryPoints: [outfile],
      outfile,
      allowOverwrite: true,
      bundle: true,
      format: "esm",
      platform: "node",
    });
  }
}

function generate(name: string, constant: string, value: unknown): void {
  write(`dist/generated/${name}.js`, `export const ${constant} = ${JSON.stringify(value)};\n`);
}

const closedForms = await findClosedForms();
const generatedKernels = new Map([["layout.ts", wasmDeclarations()], ...closedFormKernels(closedForms)]);
for (const name of existsSync("kernels/generated") ? readdirSync("kernels/generated") : [])
  if (!generatedKernels.has(name)) rmSync(join("kernels/generated", name));
for (const [name, text] of generatedKernels) write(join("kernels/generated", name), text);
const kernelFiles = [
  ...filesUnder(".", "kernels"),
  ...filesUnder(".", "src").filter((file) => file.endsWith(".kernel.ts")),
];
const sources = new Map(kernelFiles.map((file) => [file, readFileSync(file, "utf8")]));
const { signatures } = findKernels(sources);
for (const folder of ["src", "dist"]) write(`${folder}/generated/signatures.d.ts`, signatures);

await step("dist/index.js", ["src", "tsconfig.json"], async () => {
  for (const name of existsSync("dist") ? readdirSync("dist") : []) {
    if (name !== "generated") rmSync(join("dist", name), { recursive: true });
  }
  execFileSync(process.execPath, [createRequire(import.meta.url).resolve("typescript/bin/tsc")], { stdio: "inherit" });
  chmodSync("dist/cli/main.js", 0o755);
  await bundleWorkers();
  const { privateDeclarations } = await import("./private-declarations.js");
  write(
    "dist/.npmignore",
    privateDeclarations("dist", ["index.d.ts", "io/index.d.ts", "tasks/index.d.ts"])
      .map((file) => `/${file}\n`)
      .join(""),
  );
});

await step("dist/generated/kernels.js", [...sources.keys()], async () => {
  const compile = (await import("./kernels/compile.js")).kernelCompiler(sources);
  for (const [build, name] of [
    ["tangents", "tangent-kernels"],
    ["singles", "single-kernels"],
    ["values", "kernels"],
  ] as const) {
    const { tuned, untuned } = await compile(build);
    // As base64, a module loads the same way in Node, in workers and through any bundler.
    generate(name, "KERNELS", Buffer.from(tuned).toString("base64"));
    writeFileSync(`.cache/untuned-${build}.wasm`, untuned);
  }
});

const shaderFiles = [
  ...filesUnder(".", "shaders"),
  ...filesUnder(".", "src/models").filter((file) => file.endsWith(".wgsl")),
];
const shaders = shaderFiles.map((file) => [file.replace(/^(shaders|src)\/|\.wgsl$/g, ""), readFileSync(file, "utf8")]);
generate("shaders", "SHADERS", {
  ...Object.fromEntries([...shaders, ...closedForms.map((model) => closedFormShader(model, closedForms))]),
  layout: wgslDeclarations(),
});
generate(
  "closed-forms",
  "CLOSED_FORMS",
  closedForms.map(({ name }) => name),
);
for (const name of ["registry", "detectors"])
  generate(name, "TABLES", JSON.parse(readFileSync(`models/${name}.json`, "utf8")));
generate("table-code", "TABLE_CODE", digestOf(["src"]));
generate("version", "VERSION", JSON.parse(readFileSync("package.json", "utf8")).version);
