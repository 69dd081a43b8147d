/** Holds WebGPU against the CPU. */
import type { Model } from "../../api/model.js";
import { range } from "../../base/arrays.js";
import { randomBinaries } from "../../contract/parameters/random.js";
import { relativeDifference, strainOf, type Verdict } from "./verdict.js";

/** The tolerance of the WebGPU backend against the peers. */
const TOLERANCE = 2e-4;
const ROWS = 12;

export async function compareBackends(onCpu: Model, onGpu: Model): Promise<Verdict> {
  const totalMass = onCpu.info.typical.totalMass;
  const binaries = {
    ...randomBinaries(onCpu.info, { seed: 1, totalMass, from: 0, to: ROWS }),
    fLow: 30,
    fRef: 32,
  };
  const calls = [
    (model: Model) => model.timeDomain(binaries, { start: -0.9, deltaT: 1 / 2048, length: 2048 }),
    (model: Model) => model.frequencyDomain(binaries, { deltaF: 0.5, fMax: 1024 }),
  ];
  const differences: number[] = [];
  for (const call of calls) {
    const got = await call(onGpu);
    const want = await call(onCpu);
    differences.push(
      Math.max(...range(ROWS).map((row) => relativeDifference(strainOf(got, row), strainOf(want, row)))),
    );
  }
  const [time, frequency] = differences.map((difference) => difference.toExponential(1));
  const text = `WebGPU differs from the CPU by ${time} in time and ${frequency} in frequency (limit ${TOLERANCE.toExponential(0)})`;
  return { passed: differences.every((difference) => difference <= TOLERANCE), text };
}
