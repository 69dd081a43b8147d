/** A quick measure of speed. `npm run bench` has the careful one. */
import type { Model } from "../../api/model.js";
import { randomBinaries } from "../../contract/parameters/random.js";

export const WORKLOAD = "4,096 samples or bins each, in the model's own domain";
/** In seconds. A batch grows until it takes this long, since a GPU is idle on a small one. */
const LONG_ENOUGH = 0.15;
const MOST_ROWS = 4096;

/** Waveforms a second: the median of three batches. */
export async function rateOf(model: Model): Promise<number> {
  const { domain, typical } = model.info;
  const seconds = async (rows: number): Promise<number> => {
    const drawn = randomBinaries(model.info, { seed: 1, totalMass: typical.totalMass, from: 0, to: rows });
    const binaries = { ...drawn, fLow: typical.fLow };
    const start = performance.now();
    if (domain === "time") await model.timeDomain(binaries, { start: -1.9, deltaT: 1 / 2048, length: 4096 });
    else await model.frequencyDomain(binaries, { deltaF: 0.25, fMax: 1023.75 });
    return (performance.now() - start) / 1000;
  };
  let rows = 16;
  // The first call compiles the kernels.
  await seconds(rows);
  while (rows < MOST_ROWS && (await seconds(rows)) < LONG_ENOUGH) rows *= 4;
  const passes = [await seconds(rows), await seconds(rows), await seconds(rows)];
  return rows / passes.sort((a, b) => a - b)[1];
}
