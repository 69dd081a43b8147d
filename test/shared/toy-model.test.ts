/** Adds the manual's toy model to a copy of the checkout, as its author would. */
import { execFileSync } from "node:child_process";
import {
  appendFileSync,
  cpSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { relativeError, rowOf } from "../support/numbers.ts";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const COPIED = ["src", "kernels", "shaders", "scripts", "models", ".cache/kernels", ".cache/stamps"];
const copy = mkdtempSync(join(tmpdir(), "gwsur-toy-"));
const engines = {};
let compiled;

/** "Forgetful" is the toy, less one line. */
function addModel(name, change = (text) => text) {
  const folder = join(copy, "src/models", name);
  cpSync(join(ROOT, "examples/toy-model"), folder, { recursive: true });
  for (const file of readdirSync(folder).map((own) => join(folder, own)))
    writeFileSync(file, change(readFileSync(file, "utf8").replaceAll("Toy", name)));
  appendFileSync(join(copy, "src/models/catalog.ts"), `export { ${name} } from "./${name}/index.js";\n`);
}

beforeAll(async () => {
  for (const path of [...COPIED, "package.json", "package-lock.json", "tsconfig.json"])
    cpSync(join(ROOT, path), join(copy, path), { recursive: true });
  symlinkSync(join(ROOT, "node_modules"), join(copy, "node_modules"));
  addModel("Toy");
  addModel("Forgetful", (text) => text.replace("phase33.time = 0;", ""));
  const began = Date.now();
  execFileSync("npm", ["run", "--silent", "build"], { cwd: copy, stdio: "inherit" });
  const modules = join(copy, ".cache/kernels");
  compiled = readdirSync(modules).filter((file) => statSync(join(modules, file)).mtimeMs > began);
  const { createEngine } = await import(pathToFileURL(join(copy, "dist/index.js")).href);
  for (const backend of ["cpu", "webgpu"]) engines[backend] = await createEngine({ backend });
}, 600_000);

afterAll(async () => {
  for (const engine of Object.values(engines)) await engine.close();
  rmSync(copy, { recursive: true });
});

const BINARY = { mass1: 9, mass2: 3, fLow: 30, fRef: 41, inclination: 1.1, phiRef: 0.4 };
const SECONDS = (BINARY.mass1 + BINARY.mass2) * 4.925490947641267e-6;
const [ETA, DELTA] = [3 / 16, 1 / 2];
const BINS = { deltaF: 0.5, fMax: 512 };
/** Both modes are well inside their band here. */
const TIMES = { start: -0.6, deltaT: 1 / 2048, length: 800 };
const LISTED = ["2,-2", "2,2", "3,-3", "3,3"];

test("only the new models' kernels are compiled", () => {
  expect([...new Set(compiled.map((file) => file.split(".")[0]))].sort()).toEqual(["Forgetful", "Toy"]);
});

test("a term that is left unset is an error that names it", async () => {
  const call = (await engines.cpu.load("Forgetful")).frequencyDomain(BINARY, BINS);
  await expect(call).rejects.toThrow(/Forgetful leaves these unset.*: phase33\.whole\.time\.$/);
});

test("the model declares what its carriers allow, and its parameter has a type", async () => {
  const { info } = await engines.cpu.load("Toy");
  expect(info).toMatchObject({ phaseIsOverall: false, isOneCarrier: false, calls: [] });
  expect(readFileSync(join(copy, "dist/generated/own-parameters.d.ts"), "utf8")).toContain("toyBend?: V");
});

describe.each([
  ["cpu", 1e-5],
  ["webgpu", 2e-4],
])("on %s", (backend, tolerance) => {
  async function modesOf(binary) {
    const { data, modes } = await (await engines[backend].load("Toy")).modes(binary, TIMES);
    expect(modes.map(String)).toEqual(LISTED);
    return (mode, n) => data.subarray(2 * (LISTED.indexOf(mode) * TIMES.length + n));
  }

  test("the modes have the Newtonian ratio and relative phase (Blanchet 2014, arXiv:1310.1528)", async () => {
    const modeAt = await modesOf(BINARY);
    // The spectrum's sharp end rings through the series, so both are means over its samples.
    const mean = { ratio: 0, cos: 0, sin: 0 };
    for (let n = 0; n < TIMES.length; n++) {
      const v = ((-256 / 5) * ETA * ((TIMES.start + n * TIMES.deltaT) / SECONDS)) ** (-1 / 8);
      const [re22, im22] = modeAt("2,2", n);
      const [re33, im33] = modeAt("3,3", n);
      const angle = 2 * Math.atan2(im33, re33) - 3 * Math.atan2(im22, re22);
      mean.ratio += Math.hypot(re33, im33) / Math.hypot(re22, im22) / v / TIMES.length;
      mean.cos += Math.cos(angle);
      mean.sin += Math.sin(angle);
    }
    expect(mean.ratio / ((3 / 4) * Math.sqrt(15 / 14) * DELTA)).toBeCloseTo(1, 3);
    expect(Math.atan2(mean.sin, mean.cos)).toBeCloseTo(0, 2);
  });

  test.each([false, true])("the polarizations are the sum of the modes (swapped: %s)", async (isSwapped) => {
    const binary = isSwapped ? { ...BINARY, mass1: BINARY.mass2, mass2: BINARY.mass1 } : BINARY;
    const modeAt = await modesOf(binary);
    const [c, s] = [Math.cos(BINARY.inclination / 2), Math.sin(BINARY.inclination / 2)];
    const harmonics = [s ** 4, c ** 4].map((d) => Math.sqrt(5 / (4 * Math.PI)) * d);
    harmonics.push(...[c * s ** 5, -(c ** 5) * s].map((d) => Math.sqrt(21 / (2 * Math.PI)) * d));
    const [plus, cross] = [new Float64Array(TIMES.length), new Float64Array(TIMES.length)];
    for (const [k, mode] of LISTED.entries()) {
      const angle = Number(mode.split(",")[1]) * (Math.PI / 2 - BINARY.phiRef);
      for (let n = 0; n < TIMES.length; n++) {
        const [re, im] = modeAt(mode, n);
        plus[n] += harmonics[k] * (re * Math.cos(angle) - im * Math.sin(angle));
        cross[n] -= harmonics[k] * (re * Math.sin(angle) + im * Math.cos(angle));
      }
    }
    const got = await (await engines[backend].load("Toy")).timeDomain(binary, TIMES);
    expect(Math.max(relativeError(got.plus, plus), relativeError(got.cross, cross))).toBeLessThan(tolerance);
  });

  test("a swap of the bodies is a turn by pi, and the chosen modes add up", async () => {
    const model = await engines[backend].load("Toy");
    const spectrumOf = async (change, modes) =>
      (await model.frequencyDomain({ ...BINARY, ...change }, BINS, { modes })).plus;
    const whole = await spectrumOf({});
    const swapped = await spectrumOf({ mass1: BINARY.mass2, mass2: BINARY.mass1, phiRef: BINARY.phiRef + Math.PI });
    expect(relativeError(swapped, whole)).toBeLessThan(tolerance);
    const [first, second] = [await spectrumOf({}, [[2, 2]]), await spectrumOf({}, [[3, 3]])];
    expect(relativeError(first, whole)).toBeGreaterThan(0.05);
    expect(
      relativeError(
        first.map((value, i) => value + second[i]),
        whole,
      ),
    ).toBeLessThan(tolerance);
  });
});

test("the shader's hook is the kernel's", async () => {
  const [cpu, gpu] = await Promise.all(
    Object.values(engines).map(async (engine) =>
      (await engine.load("Toy")).frequencyDomain({ ...BINARY, toyBend: [0, 3] }, BINS),
    ),
  );
  expect(relativeError(rowOf(cpu, "cross", 1), rowOf(cpu, "cross", 0))).toBeGreaterThan(0.1);
  expect(relativeError(gpu.cross, cpu.cross)).toBeLessThan(2e-4);
});

test.each(["mass1", "toyBend", "phiRef", "inclination", "distance"])(
  "the derivative by %s is that of differences",
  async (name) => {
    const model = await engines.cpu.load("Toy");
    const binary = { ...BINARY, toyBend: 1, distance: 100 };
    const grid = { frequencies: [40, 77, 150, 300] };
    const step = 1e-7 * binary[name];
    const moved = await model.frequencyDomain({ ...binary, [name]: [binary[name] - step, binary[name] + step] }, grid);
    const exact = await model.jacobian(binary, grid, { wrt: [name] });
    for (const side of ["plus", "cross"]) {
      const difference = rowOf(moved, side, 1).map((value, i) => (value - rowOf(moved, side, 0)[i]) / (2 * step));
      expect(relativeError(exact[side], difference)).toBeLessThan(1e-5);
    }
  },
);
