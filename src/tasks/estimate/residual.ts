/** The doubts about the data that only its best fit can raise. */

import { fromBilby } from "../../api/bilby.js";
import type { DetectorData } from "../../detectors/data.js";
import { testResidual } from "../../detectors/data-checks.js";
import { narrowNoise } from "../../detectors/narrow-noise.js";
import type { PsdTable } from "../../detectors/psd.js";
import { type Injection, simulateData } from "../../detectors/simulate.js";
import type { Doubt } from "./doubts.js";
import { ownOf } from "./priors.js";
import { type Columns, type Problem, SHAPING, startFrequency } from "./problem.js";

/** The columns of a posterior that fix a binary, besides a model's own. */
const DEFINING = [
  ...["mass_1", "mass_2", "a_1", "a_2", "tilt_1", "tilt_2", "phi_12", "phi_jl", "theta_jn", "phase"],
  ...["luminosity_distance", "reference_frequency", "ra", "dec", "psi", "geocent_time"],
];

/** The likeliest sample's signal in each detector, over the whole band. */
async function bestSignal({ model, data, fRef }: Problem, samples: Columns): Promise<readonly DetectorData[]> {
  const best = samples.log_likelihood.indexOf(samples.log_likelihood.reduce((a, b) => Math.max(a, b)));
  const names = [...DEFINING, ...ownOf(model.info).map(({ label }) => label)];
  const columns = fromBilby(Object.fromEntries(names.map((name) => [name, samples[name][best]])));
  const binary = Object.fromEntries(Object.entries(columns).map(([name, [value]]) => [name, value]));
  binary.fLow = startFrequency(model.info, data.fLow, fRef);
  const { startTime, fLow, fMax } = data;
  const simulated = await simulateData({
    startTime,
    duration: 1 / data.deltaF,
    fLow,
    fMax,
    detectors: data.detectors.map(({ name, geometry }) => (geometry ? { name, geometry } : name)),
    noise: "zero",
    injection: { ...SHAPING, model, binary: binary as unknown as Injection["binary"] },
  });
  return simulated.detectors;
}

/** `curves` are the PSDs that the user gave, by detector. */
export async function ofTheBestFit(
  problem: Problem,
  samples: Columns,
  curves: Readonly<Record<string, PsdTable>>,
): Promise<Doubt[]> {
  const signals = await bestSignal(problem, samples);
  return problem.data.detectors.flatMap((detector, d) => {
    const signal = signals[d].strain;
    const strain = Float64Array.from(detector.strain, (value, i) => value - signal[i]);
    const powerAt = (bin: number): number => signal[2 * bin] ** 2 + signal[2 * bin + 1] ** 2;
    const curve = curves[detector.name];
    return [
      ...testResidual(problem.data, { ...detector, strain }),
      ...(curve ? narrowNoise(problem.data, detector, curve, powerAt) : []),
    ].map(({ code, message }) => ({ code, message }));
  });
}
