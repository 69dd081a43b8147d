import fc from "fast-check";
import { expect, test } from "vitest";
import { Random } from "../../dist/base/math/random.js";
import { onBothBackends } from "../support/engines.js";

/** The sum of q_k exp(-2 pi i k cycles), term by term. */
function sumAt(terms, cycles) {
  const stepRe = Math.cos(2 * Math.PI * cycles);
  const stepIm = -Math.sin(2 * Math.PI * cycles);
  let re = 0;
  let im = 0;
  for (let i = terms.length - 2; i >= 0; i -= 2) {
    const next = re * stepRe - im * stepIm + terms[i];
    im = re * stepIm + im * stepRe + terms[i + 1];
    re = next;
  }
  return { re, im, size: Math.hypot(re, im) };
}

/** The largest size at 32 points a sample, which is under the true peak by 3e-4 at most. */
function scan(terms, from, to) {
  const steps = Math.ceil(32 * (terms.length - 2) * (to - from)) + 1;
  let most = 0;
  for (let i = 0; i <= steps; i++) most = Math.max(most, sumAt(terms, from + ((to - from) * i) / steps).size);
  return most;
}

const unit = fc.integer({ min: 0, max: 1e6 }).map((n) => n / 1e6);

onBothBackends(({ load, tolerance, backend }) => {
  const grid = { deltaF: 1, fMax: 256 };
  const psd = Float64Array.from({ length: 257 }, (_, f) => 1e-46 * (1 + (60 / (f + 1)) ** 4));
  const binary = { mass1: 20, mass2: 15, fLow: 20, distance: 400 };

  /** Copies of a spectrum, each [size, delay, phase]. */
  function copies(plus, list) {
    const strain = new Float64Array(plus.length);
    for (const [size, delay, phase] of list) {
      for (let i = 0; i < plus.length; i += 2) {
        const angle = phase - Math.PI * i * grid.deltaF * delay;
        strain[i] += size * (plus[i] * Math.cos(angle) - plus[i + 1] * Math.sin(angle));
        strain[i + 1] += size * (plus[i] * Math.sin(angle) + plus[i + 1] * Math.cos(angle));
      }
    }
    return strain;
  }

  /** The filter's terms, for an SNR. */
  function termsOf(plus, strain, noise = psd, firstBin = 20) {
    const terms = new Float64Array(plus.length);
    let power = 0;
    for (let i = 2 * firstBin; i < plus.length; i += 2) {
      const weight = (4 * grid.deltaF) / noise[i / 2];
      terms[i] = weight * (strain[i] * plus[i] + strain[i + 1] * plus[i + 1]);
      terms[i + 1] = weight * (strain[i] * plus[i + 1] - strain[i + 1] * plus[i]);
      power += weight * (plus[i] ** 2 + plus[i + 1] ** 2);
    }
    return terms.map((term) => term / Math.sqrt(power));
  }

  const dataOf = (...strains) => ({
    ...grid,
    fLow: 20,
    startTime: 0,
    detectors: strains.map((strain, d) => ({ name: ["H1", "L1", "V1"][d], strain, psd })),
  });

  test.each([0, 0.13, -0.37, 0.5, -100.81])("a copy that is %d samples late matches", async (samples) => {
    const model = await load("IMRPhenomD");
    const { plus } = await model.frequencyDomain(binary, grid);
    const reference = { ...grid, plus: copies(plus, [[2, samples / 512, 0.8]]) };
    const { match, time, phase } = await model.match(binary, reference, psd, { fLow: 20 });
    expect(Math.abs(match[0] - 1)).toBeLessThan(Math.min(tolerance, 1e-5));
    expect(Math.abs(time[0] * 512 - samples)).toBeLessThan(tolerance);
    expect(Math.abs(phase[0] - 0.8)).toBeLessThan(tolerance);
    expect((await model.match(binary, reference, psd, { fLow: 20, oversample: 16 })).match).toEqual(match);
  });

  test("no time in the range is louder than the peak, for an output of any colour", async () => {
    const model = await load("TaylorF2");
    const stars = { mass1: 1.4, mass2: 1.4 };
    const ranges = fc.option(fc.tuple(unit, unit), { freq: 2, nil: undefined });
    const isHighest = async (seed, fMax, tilt, ends) => {
      const random = new Random(seed, 0);
      const band = { deltaF: 1, fLow: 1, fMax };
      const { plus } = await model.frequencyDomain(stars, { deltaF: 1, fMax });
      // This noise spectrum whitens the template, so the data alone colour the output.
      const noise = Float64Array.from({ length: fMax + 1 }, (_, k) => plus[2 * k] ** 2 + plus[2 * k + 1] ** 2 || 1);
      const strain = Float64Array.from(
        plus,
        (_, i) => random.normal() * Math.sqrt(noise[i >> 1]) * (1 + (i >> 1)) ** tilt,
      );
      const timeRange = ends?.toSorted((a, b) => a - b);
      const data = { ...band, startTime: 0, detectors: [{ name: "H1", strain, psd: noise }] };
      const { snr, time } = await model.matchedFilter(stars, data, { timeRange });
      const terms = termsOf(plus, strain, noise, 1);
      const [from, to] = timeRange ?? [0, 1];
      if (timeRange) expect(time[0] > from - 1e-7 && time[0] < to + 1e-7).toBe(true);
      const slack = Math.min(tolerance, 1e-5) * Math.hypot(...terms);
      expect(Math.abs(snr[0] - sumAt(terms, time[0]).size)).toBeLessThan(slack);
      expect(snr[0]).toBeGreaterThan((1 - 1e-5) * scan(terms, from, to) - slack);
    };
    await fc.assert(
      fc.asyncProperty(fc.nat(), fc.integer({ min: 1, max: 40 }), fc.constantFrom(-2, -1, 0, 1), ranges, isHighest),
      { seed: 1, numRuns: backend === "cpu" ? 400 : 40 },
    );
  });

  test("the highest peak wins, though another has the loudest sample", async () => {
    const model = await load("IMRPhenomD");
    const { plus } = await model.frequencyDomain(binary, grid);
    const strain = copies(plus, [
      [1, 100 / 512, 0],
      [1.02, 300.5 / 512, 1],
    ]);
    const terms = termsOf(plus, strain);
    expect(sumAt(terms, 100 / 512).size).toBeGreaterThan(
      Math.max(...[300, 301].map((n) => sumAt(terms, n / 512).size)),
    );
    const { snr, time } = await model.matchedFilter(binary, dataOf(strain));
    expect(time[0] * 512).toBeCloseTo(300.5, 1);
    expect(snr[0] / scan(terms, 0.5, 0.7)).toBeCloseTo(1, 4);
  });

  test.each([
    [0, 1],
    [0.1, 200.3 / 512],
    [200.45 / 512, 0.9],
    [201.2 / 512, 201.4 / 512],
    [0.7, 0.7],
    [0.6, 5],
  ])("in noise, each detector's peak from %d to %d s is that of a plain scan", async (from, to) => {
    const model = await load("IMRPhenomD");
    const { plus } = await model.frequencyDomain(binary, grid);
    const random = new Random(3, 0);
    const strains = [0.2, 0, 0].map((size) =>
      copies(plus, [[size, 200.4 / 512, 0]]).map((value, i) => value + random.normal() * Math.sqrt(psd[i >> 1] / 4)),
    );
    const { snr, time } = await model.matchedFilter(binary, dataOf(...strains), { timeRange: [from, to] });
    for (const [d, strain] of strains.entries()) {
      const terms = termsOf(plus, strain);
      expect(time[d] > from - 1e-9 && time[d] < to + 1e-9).toBe(true);
      expect(Math.abs(snr[d] / sumAt(terms, time[d]).size - 1)).toBeLessThan(Math.min(tolerance, 1e-4));
      expect(snr[d] / scan(terms, from, Math.min(to, 1))).toBeGreaterThan(1 - 1e-5);
    }
  });
});
