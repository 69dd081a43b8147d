import { detectorResponse } from "../../dist/index.js";
import { draw, rowOf } from "./numbers.js";

export const BAND = { deltaF: 0.5, fLow: 20, fMax: 512 };
export const GRID = { deltaF: BAND.deltaF, fMax: BAND.fMax };
export const BINS = BAND.fMax / BAND.deltaF + 1;
export const START = 1187008880;
export const psdAt = (f) => 1e-47 * (1 + (40 / (f + 1)) ** 4 + (f / 300) ** 2);
export const PSD = Float64Array.from({ length: BINS }, (_, bin) => psdAt(bin * BAND.deltaF));

export function drawInSky(model, rows, seed = 1) {
  const spread = (from, step) => Float64Array.from({ length: rows }, (_, row) => from + ((step * row) % 1));
  return {
    ...draw(model, rows, seed),
    distance: spread(0, 0.3).map((x) => 2000 + 900 * x),
    ra: spread(1, 0.37),
    dec: spread(-0.4, 0.71),
    psi: spread(0.2, 0.53),
    geocentTime: spread(START + 1.25, 1 / 256),
  };
}

/** What each detector sees of one binary, from `frequencyDomain` and the detector's response. */
export async function project(model, { ra, dec, psi, geocentTime, ...binary }, names) {
  const spectra = await model.frequencyDomain(binary, GRID);
  const [p, c] = [rowOf(spectra, "plus", 0), rowOf(spectra, "cross", 0)];
  return names.map((name) => {
    const { plus, cross, delay } = detectorResponse(name, { ra, dec, psi, geocentTime });
    const strain = new Float64Array(2 * BINS);
    for (let i = 0; i < strain.length; i += 2) {
      const angle = -Math.PI * i * BAND.deltaF * (geocentTime - START + delay);
      const [re, im] = [plus * p[i] + cross * c[i], plus * p[i + 1] + cross * c[i + 1]];
      strain[i] = re * Math.cos(angle) - im * Math.sin(angle);
      strain[i + 1] = re * Math.sin(angle) + im * Math.cos(angle);
    }
    return strain;
  });
}

export async function inject(model, binary, names = ["H1", "L1", "V1"]) {
  const strains = await project(model, binary, names);
  return { ...BAND, startTime: START, detectors: names.map((name, d) => ({ name, strain: strains[d], psd: PSD })) };
}

export function inner(a, b, psd = PSD) {
  let sum = 0;
  for (let i = (2 * BAND.fLow) / BAND.deltaF; i < a.length; i++) sum += (a[i] * b[i]) / psd[i >> 1];
  return 4 * BAND.deltaF * sum;
}
