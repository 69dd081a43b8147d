/** The public matrix product and spline beside gpu.js: its Wasm SIMD mode for the CPU, and its WebGPU mode. */
import { execSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { factorise, secondDerivatives, TAP_SIZE, taps } from "../dist/base/math/spline.js";
import { platform } from "../dist/base/platform/node.js";
import type { Engines, Labelled } from "./engines.js";
import { interleave, rateOf } from "./measure.js";
import type { Target } from "./report.js";

interface KernelThis {
  thread: { x: number; y: number };
}

/** As much of gpu.js as is used here. */
type Gpu = new (options: {
  mode: string;
}) => {
  createKernel(source: object): { setOutput(size: number[]): (...arrays: Float32Array[][]) => unknown };
  destroy(): Promise<void>;
};

/** gpu.js brings a native build of OpenGL, so it is installed only for this comparison, and without that build. */
function installGpuJs(): Gpu {
  const cwd = new URL("../.cache/gpu-js/", import.meta.url);
  mkdirSync(cwd, { recursive: true });
  writeFileSync(new URL("package.json", cwd), JSON.stringify({ dependencies: { "gpu.js": "^2.24.1" } }));
  execSync("npm install --silent --ignore-scripts --omit=optional", { cwd, stdio: "inherit" });
  return createRequire(cwd)("gpu.js").GPU;
}

const ROWS = 1024;
const INNER = 256;
const COLUMNS = 2048;
const KNOTS = 2000;
const POINTS = 4096;

const noise = (length: number): Float32Array => Float32Array.from({ length }, Math.random);
const inRows = (values: Float32Array, width: number): Float32Array[] =>
  Array.from({ length: values.length / width }, (_, row) => values.subarray(row * width, (row + 1) * width));

type Rows = number[][];

function product(this: KernelThis, a: Rows, b: Rows): number {
  let sum = 0;
  for (let k = 0; k < 256; k++) sum += a[this.thread.y][k] * b[k][this.thread.x];
  return sum;
}

function spline(this: KernelThis, values: Rows, second: Rows, weights: Rows): number {
  const j = weights[this.thread.x][4];
  const line =
    weights[this.thread.x][0] * values[this.thread.y][j] + weights[this.thread.x][1] * values[this.thread.y][j + 1];
  return (
    line +
    weights[this.thread.x][2] * second[this.thread.y][j] +
    weights[this.thread.x][3] * second[this.thread.y][j + 1]
  );
}

function checkAgreement(ours: ArrayLike<number>, theirs: unknown): void {
  const last = (theirs as Float32Array[])[ROWS - 1].at(-2) as number;
  if (!(Math.abs(last - ours[ours.length - 2]) < 1e-3 * (1 + Math.abs(last))))
    throw new Error("gpu.js computed something else.");
}

async function compare(GPU: Gpu, { label, engine }: Labelled, mode: string, rounds: number): Promise<Target[]> {
  const gpu = new GPU({ mode });
  const a = noise(ROWS * INNER);
  const b = noise(INNER * COLUMNS);
  const values = noise(ROWS * KNOTS);
  const knots = Float64Array.from({ length: KNOTS }, (_, j) => j + 0.3 * Math.sin(j));
  const points = Float64Array.from({ length: POINTS }, (_, i) => (i * (KNOTS - 2)) / POINTS);
  const multiply = gpu.createKernel(product).setOutput([COLUMNS, ROWS]);
  const evaluate = gpu.createKernel(spline).setOutput([POINTS, ROWS]);
  const factors = factorise(knots);
  const weights = inRows(Float32Array.from(taps(knots, points)), TAP_SIZE);
  const cases = {
    matmul: {
      ours: (out?: object) => engine.matmul({ a, b, inner: INNER }, { out }),
      theirs: () => multiply(inRows(a, INNER), inRows(b, COLUMNS)),
    },
    interpolate: {
      ours: (out?: object) => engine.interpolate({ knots, values, points }, { out }),
      // A gpu.js thread gives one number, so the tridiagonal solve runs in JavaScript.
      theirs: () =>
        evaluate(
          inRows(values, KNOTS),
          inRows(values, KNOTS).map((row) => Float32Array.from(secondDerivatives(factors, row))),
          weights,
        ),
    },
  };
  const targets: Target[] = [];
  for (const [name, { ours, theirs }] of Object.entries(cases)) {
    const out = await ours();
    checkAgreement(out.values, await theirs());
    const passes = { ours: () => rateOf(ROWS, () => ours(out)), other: () => rateOf(ROWS, theirs) };
    targets.push({
      name: `${name}, ${label}, against gpu.js (${mode})`,
      ...(await interleave(passes, rounds)),
      must: 2,
      aim: 5,
    });
  }
  await gpu.destroy();
  return targets;
}

export async function besideGpuJs({ oneThread, gpu }: Engines, rounds: number): Promise<Target[]> {
  const GPU = installGpuJs();
  const targets = await compare(GPU, oneThread, "webasm", rounds);
  if (!gpu) return targets;
  // gpu.js expects a browser's globals.
  const navigator = { gpu: { requestAdapter: () => platform.findAdapter(false) } };
  Object.assign(globalThis, (await import("webgpu")).globals);
  Object.defineProperty(globalThis, "navigator", { value: navigator, configurable: true });
  return [...targets, ...(await compare(GPU, gpu, "webgpu", Math.min(rounds, 2)))];
}
