/** The doubts about the data that only its best fit can raise. */
import { type DetectorData, firstBinOf } from "../analysis/data.js";
import { testResidual } from "../analysis/data-checks.js";
import { measuredBand, type PsdTable } from "../analysis/psd.js";
import { type Injection, simulateData } from "../analysis/simulate.js";
import { isMeasured } from "../analysis/stop-bands.js";
import { fromBilby } from "../api/bilby.js";
import { rounded } from "../base/errors.js";
import { median } from "../math/medians.js";
import type { Doubt } from "./doubts.js";
import { ownOf } from "./priors.js";
import { type Columns, type Problem, startFrequency } from "./problem.js";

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
    injection: { model, binary: binary as unknown as Injection["binary"] },
  });
  return simulated.detectors;
}

/** A curve may miss this share of a signal's squared SNR. */
const MOST_MISSED = 0.05;
/** Beyond its ends a curve is continued from its last bins: level above, and below by this power of the frequency. */
const END_BINS = 16;
const WALL_POWER = -6;

function narrowNoise({ data }: Problem, { name, psd }: DetectorData, signal: DetectorData, curve: PsdTable): Doubt[] {
  const [low, high] = measuredBand(curve, `The PSD of ${name}`, data);
  const firstBin = firstBinOf(data);
  const inBand = Array.from(psd).slice(firstBin);
  const measured = inBand.filter(isMeasured);
  const atLow = median(measured.slice(0, END_BINS));
  const atHigh = median(measured.slice(-END_BINS));
  let kept = 0;
  let missed = 0;
  inBand.forEach((noise, i) => {
    const bin = firstBin + i;
    const frequency = bin * data.deltaF;
    const power = signal.strain[2 * bin] ** 2 + signal.strain[2 * bin + 1] ** 2;
    if (frequency < low) missed += power / (atLow * (frequency / low) ** WALL_POWER);
    else if (frequency > high) missed += power / atHigh;
    else kept += power / noise;
  });
  const share = missed / (kept + missed);
  const message = `${name}'s noise curve covers only ${rounded(low)} to ${rounded(high)} Hz, which leaves out about ${Math.round(100 * share)}% of the signal's squared SNR there. Give a curve for the whole band, or narrow the band.`;
  return share > MOST_MISSED ? [{ code: "narrow-noise", message }] : [];
}

/** `curves` are the PSDs that the user gave, by detector. */
export async function ofTheBestFit(
  problem: Problem,
  samples: Columns,
  curves: Readonly<Record<string, PsdTable>>,
): Promise<Doubt[]> {
  const signals = await bestSignal(problem, samples);
  return problem.data.detectors.flatMap((detector, d) => {
    const strain = Float64Array.from(detector.strain, (value, i) => value - signals[d].strain[i]);
    const glitches = testResidual(problem.data, { ...detector, strain });
    const curve = curves[detector.name];
    return [
      ...glitches.map(({ code, message }) => ({ code, message })),
      ...(curve ? narrowNoise(problem, detector, signals[d], curve) : []),
    ];
  });
}
