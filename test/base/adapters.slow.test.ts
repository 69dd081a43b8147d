import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { chooseAdapter } from "../../dist/base/platform/adapters.js";
import { platform } from "../../dist/base/platform/node.js";
import { createEngine } from "../../dist/index.js";
import { gwsur, runScript, scratchFolder } from "../support/processes.ts";

const moduleUrl = (code) => `data:text/javascript,${encodeURIComponent(code)}`;

/** The environment of a process, and of its children, on a machine with a GPU's device file and this code as Dawn. */
function machineWith(dawn) {
  const hooks = `export const resolve = (name, context, next) =>
    name === "webgpu" ? { url: ${JSON.stringify(moduleUrl(dawn))}, shortCircuit: true } : next(name, context);`;
  const setUp = join(scratchFolder(), "machine.mjs");
  writeFileSync(
    setUp,
    `import fs from "node:fs";
    import { register, syncBuiltinESMExports } from "node:module";
    const { readdirSync } = fs;
    fs.readdirSync = (path, ...rest) =>
      path === "/dev" ? ["nvidia0"] : /icd\\.d$/.test(path) ? [] : readdirSync(path, ...rest);
    syncBuiltinESMExports();
    register(${JSON.stringify(moduleUrl(hooks))});`,
  );
  return { NODE_OPTIONS: `--import=${pathToFileURL(setUp)}`, VK_ICD_FILENAMES: "", VK_DRIVER_FILES: "" };
}

/** Dawn's null backend passes for hardware. `inProbe` runs in the probe's process alone. */
const workingDriver = (inProbe) => `
  export { create };
  import * as dawn from "${new URL("../../node_modules/webgpu/index.js", import.meta.url)}";
  const create = () => dawn.create(["backend=null"]);
  if (process.argv[1]?.endsWith("probe.js")) { ${inProbe} }`;
const NO_DRIVER = "export const create = () => ({ requestAdapter: async () => null });";

describe("requireHardware", () => {
  test("refuses a software device of the caller's", async () => {
    const device = await (await platform.findAdapter(false)).requestDevice();
    Object.defineProperty(device, "adapterInfo", { value: { device: "llvmpipe" } });
    await expect(createEngine({ device, requireHardware: true })).rejects.toMatchObject({
      code: "backend-unavailable",
      message: expect.stringMatching(/llvmpipe is a software adapter/),
    });
  });

  test.each(["auto", "webgpu"])("asks for hardware alone under %s, and does not fall back", async (backend) => {
    const find = vi.spyOn(platform, "findAdapter").mockRejectedValue(new Error("none"));
    onTestFinished(() => find.mockRestore());
    await expect(createEngine({ backend, requireHardware: true })).rejects.toMatchObject({
      code: "backend-unavailable",
    });
    expect(find).toHaveBeenCalledWith(true, undefined);
  });

  test("is a flag and a variable, and yields to the CPU backend", async () => {
    const env = machineWith(NO_DRIVER);
    expect((await gwsur(["info", "--require-hardware"], { env })).stderr).toMatch(/WebGPU is not available/);
    expect((await gwsur(["info"], { env: { ...env, GWSUR_REQUIRE_HARDWARE: "1" } })).code).not.toBe(0);
    expect((await gwsur(["info", "--require-hardware", "--backend", "cpu"], { env })).code).toBe(0);
  });
});

describe("adapter", () => {
  test("picks by a part of the name in any case, and otherwise lists the names", async () => {
    const error = await createEngine({ adapter: "no such card" }).catch((thrown) => thrown);
    expect(error.code).toBe("backend-unavailable");
    const [, word] = error.message.match(/the adapters are "(\w+)/);
    const engine = await createEngine({ adapter: word.toUpperCase() });
    onTestFinished(() => engine.close());
    expect(engine.info.adapter.name.toLowerCase()).toContain(word.toLowerCase());
  });

  test("goes by power preference where there is no list", async () => {
    const cards = { "high-performance": { info: { vendor: "nvidia" } }, "low-power": { info: { vendor: "intel" } } };
    const sources = [() => ({ requestAdapter: async ({ powerPreference }) => cards[powerPreference] })];
    expect(await chooseAdapter(sources, true)).toBe(cards["high-performance"]);
    for (const wanted of ["Intel", "low-power"])
      expect(await chooseAdapter(sources, true, wanted)).toBe(cards["low-power"]);
    await expect(chooseAdapter(sources, true, "amd")).rejects.toThrow(/"nvidia", "intel"/);
  });
});

describe.runIf(process.platform === "linux")("on Linux", () => {
  const REPORT = "const { info } = await createEngine(); console.log(info.backend, info.reason);";

  test.each([
    ["crashes at exit", 'process.on("exit", () => process.kill(process.pid, "SIGKILL"))', /^webgpu/],
    ["hangs at exit", "setTimeout(() => {}, 60_000)", /^webgpu/],
    ["exits with 0 before it answers", "process.exit(0)", /^cpu .*crashed/],
  ])("a probe that %s is judged by what it printed", async (_, inProbe, expected) => {
    expect((await runScript(REPORT, { env: machineWith(workingDriver(inProbe)) })).stdout).toMatch(expected);
  });

  const linkerError = (text) => `throw new Error(${JSON.stringify(`${text}' not found (required by dawn.node)`)});`;
  test.each([
    [/no Vulkan driver; install/, NO_DRIVER],
    [/needs glibc 2\.34.*container/, linkerError("/lib64/libc.so.6: version `GLIBC_2.32")],
    [/GLIBCXX 3\.4\.30.*Rocky 8 and 9.*LD_LIBRARY_PATH/, linkerError("/lib64/libstdc++.so.6: version `GLIBCXX_3.4.30")],
  ])("the engine and doctor say %s", async (cause, dawn) => {
    const env = machineWith(dawn);
    expect((await runScript(REPORT, { env })).stdout).toMatch(cause);
    expect((await gwsur(["doctor"], { env })).stdout).toMatch(cause);
  });

  const COMPLAINING = `console.error("Warning: libGLX_nvidia.so.0: libXext.so.6: cannot open shared object file");
    console.error("Warning: maxDynamicUniformBuffersPerPipelineLayout artificially reduced from 90 to 16");`;

  test("the reason has Dawn's own, and the user's terminal nothing", async () => {
    const { stdout, stderr } = await runScript(REPORT, { env: machineWith(`${COMPLAINING} ${NO_DRIVER}`) });
    expect(stdout).toMatch(/^cpu .*Dawn said: libGLX_nvidia.so.0: libXext.so.6: cannot open shared object file\)/);
    expect(stderr).toBe("");
  });

  test("a GPU that only OpenGL reaches is used, with a warning that says why", async () => {
    const onlyOpenGl = `import * as dawn from "${new URL("../../node_modules/webgpu/index.js", import.meta.url)}";
      if (process.argv[1]?.endsWith("probe.js")) { ${COMPLAINING} }
      const info = { value: { device: "nvidia-h100", description: "OpenGL version OpenGL ES 3.2" } };
      const gpu = dawn.create(["backend=null"]);
      const requestDevice = async () => Object.defineProperty(await (await gpu.requestAdapter()).requestDevice(), "adapterInfo", info);
      const adapter = { info: info.value, limits: {}, features: new Set(), requestDevice };
      export const create = (flags) => ({ requestAdapter: async () => (flags.includes("backend=opengles") ? adapter : null) });`;
    const { stdout, stderr } = await gwsur(["info"], { env: machineWith(onlyOpenGl) });
    expect(stdout).toMatch(/backend: webgpu, nvidia-h100/);
    expect(stderr).toMatch(/fallen back on OpenGL.*no Vulkan driver.*libXext/);
  });

  test("doctor keeps a driver's noise out, unless the driver crashes", async () => {
    const noise = 'console.log("NOISE"); console.error("NOISE");';
    const quiet = await gwsur(["doctor"], { env: machineWith(`${noise} ${NO_DRIVER}`) });
    expect([quiet.code, quiet.stderr]).toEqual([0, ""]);
    expect(quiet.stdout).not.toContain("NOISE");
    const crashed = await gwsur(["doctor"], { env: machineWith(`${noise} process.kill(process.pid, "SIGKILL");`) });
    expect(crashed).toMatchObject({
      code: 1,
      stdout: expect.stringContaining("FAIL The checks crashed (SIGKILL)"),
      stderr: expect.stringContaining("NOISE"),
    });
  });

  test("the engine and doctor say that CUDA_VISIBLE_DEVICES is ignored", async () => {
    const said = /Vulkan ignores it.*--adapter/;
    const withCuda = (dawn) => ({ env: { ...machineWith(dawn), CUDA_VISIBLE_DEVICES: "1" } });
    expect((await gwsur(["info"], withCuda(workingDriver("")))).stderr).toMatch(said);
    expect((await gwsur(["doctor"], withCuda(NO_DRIVER))).stdout).toMatch(said);
  });
});
