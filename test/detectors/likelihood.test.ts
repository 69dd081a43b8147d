import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { Status } from "../../dist/index.js";
import { onBothBackends, useEngine } from "../support/engines.js";
import { MODELS, modelsThat } from "../support/models.ts";
import { BAND, BINS, drawInSky, GRID, inject, inner, PSD, project, START } from "../support/network.js";
import { one, pick, rowOf } from "../support/numbers.js";

const { detectors: SITES } = JSON.parse(readFileSync(new URL("../../models/detectors.json", import.meta.url), "utf8"));

onBothBackends(({ load, tolerance, backend }) => {
  test.each(MODELS)("%s: the fused likelihood equals its formula", async (name) => {
    const model = await load(name);
    const binaries = drawInSky(model, 3);
    const names = ["H1", "L1", "V1", "K1", "GEO600"];
    const data = await inject(model, one(binaries), names);
    const result = await (await model.likelihood(data)).evaluate(binaries);
    for (let row = 0; row < 3; row++) {
      const strains = await project(model, one(binaries, row), names);
      const power = strains.reduce((sum, h) => sum + inner(h, h), 0);
      const overlap = strains.reduce((sum, h, d) => sum + inner(data.detectors[d].strain, h), 0);
      expect(Math.abs(result.logLikelihoodRatio[row] - overlap + power / 2)).toBeLessThan(tolerance * power);
      expect(Math.abs(result.optimalSnr[row] ** 2 / power - 1)).toBeLessThan(tolerance);
    }
  });

  test.each(MODELS)("%s: a row outside the model gives -Infinity alone", async (name) => {
    const model = await load(name);
    const binaries = drawInSky(model, 4);
    const likelihood = await model.likelihood(await inject(model, one(binaries)));
    const good = await likelihood.evaluate(pick(binaries, [0, 3]));
    binaries.spin1z[1] = 1.5;
    binaries.ra[2] = Number.NaN;
    const mixed = await likelihood.evaluate(binaries);
    expect([...mixed.logLikelihoodRatio]).toEqual([
      good.logLikelihoodRatio[0],
      -Infinity,
      -Infinity,
      good.logLikelihoodRatio[1],
    ]);
    expect(mixed.problems.map(({ row }) => row)).toEqual([1, 2]);
    const slopes = await likelihood.gradient(binaries, { wrt: ["mass1"] });
    expect([...slopes.gradient].map(Number.isNaN)).toEqual([false, true, true, false]);
    expect(slopes.status[1]).toBe(Status.Failed);
  });

  test.each(MODELS)("%s: the filter finds a shifted, turned copy", async (name) => {
    const model = await load(name);
    const { ra, dec, psi, geocentTime, ...binaries } = drawInSky(model, 3);
    const plus = rowOf(await model.frequencyDomain(binaries, GRID), "plus", 1);
    const [shift, turn] = [700 / 1024, 0.8];
    const strain = Float64Array.from(plus, (_, i) => {
      const angle = turn - 2 * Math.PI * (i >> 1) * BAND.deltaF * shift;
      return i % 2
        ? plus[i - 1] * Math.sin(angle) + plus[i] * Math.cos(angle)
        : plus[i] * Math.cos(angle) - plus[i + 1] * Math.sin(angle);
    });
    const data = {
      ...BAND,
      startTime: START,
      detectors: [
        { name: "H1", strain: plus, psd: PSD },
        { name: "L1", strain, psd: PSD },
      ],
    };
    const found = await model.matchedFilter(binaries, data);
    expect(Math.abs(found.snr[3] / Math.sqrt(inner(plus, plus)) - 1)).toBeLessThan(tolerance);
    expect([...found.time.subarray(2, 4)]).toEqual([START, START + shift]);
    expect(found.phase[3]).toBeCloseTo(turn, 3);
    expect(found.snr[1]).toBeLessThan(found.snr[3]);
    const elsewhere = await model.matchedFilter(binaries, data, { timeRange: [START + 1, START + 1.5] });
    expect(elsewhere.time.every((time) => time >= START + 1 && time <= START + 1.5)).toBe(true);

    const matched = await model.match(binaries, { ...GRID, plus: strain }, PSD, { fLow: 20 });
    expect(Math.abs(matched.match[1] - 1)).toBeLessThan(tolerance);
    expect(matched.time[1]).toBeCloseTo(shift, backend === "cpu" ? 9 : 7);
    expect(Math.max(matched.match[0], matched.match[2])).toBeLessThan(0.9999);
  });

  test("infinite bins of the noise spectrum count for nothing", async () => {
    const model = await load("IMRPhenomD");
    const binary = one(drawInSky(model, 1));
    const data = await inject(model, binary, ["H1"]);
    const [detector] = data.detectors;
    detector.psd = PSD.slice().fill(Infinity, 100, 130);
    const { optimalSnr } = await (await model.likelihood(data)).evaluate(binary);
    expect(Math.abs(optimalSnr[0] ** 2 / inner(detector.strain, detector.strain, detector.psd) - 1)).toBeLessThan(
      tolerance,
    );
  });
});

describe("on the CPU", () => {
  const { load } = useEngine({ backend: "cpu" });
  async function setUp(name = "IMRPhenomD", distance = 2000) {
    const model = await load(name);
    const binary = { ...one(drawInSky(model, 1)), distance };
    return { model, binary, data: await inject(model, binary) };
  }
  const logMean = (values, weights = values.map(() => 1)) => {
    const top = values.reduce((a, b) => Math.max(a, b));
    return (
      top +
      Math.log(
        values.reduce((sum, value, i) => sum + weights[i] * Math.exp(value - top), 0) / weights.reduce((a, b) => a + b),
      )
    );
  };
  const midpoints = (from, to, count) =>
    Float64Array.from({ length: count }, (_, i) => from + ((to - from) * (i + 0.5)) / count);

  // The sums over distance are the same code for every model, so only the first meets the extreme distances.
  const sources = modelsThat((info) => info.phaseIsOverall).flatMap((name, index) =>
    (index ? [2000] : [500, 2000, 40000]).map((distance) => [name, distance]),
  );
  test.each(sources)("%s: marginalising equals a plain sum, for a source at %d Mpc", async (name, distance) => {
    const { model, binary, data } = await setUp(name, distance);
    const value = async (marginalize, more = {}) =>
      (await (await model.likelihood(data, { marginalize })).evaluate({ ...binary, ...more })).logLikelihoodRatio;
    const distances = midpoints(100, 5000, 20000);
    const prior = { min: 100, max: 5000 };
    const squares = distances.map((d) => d * d);
    expect((await value({ phase: true }))[0]).toBeCloseTo(
      logMean(await value({}, { phiRef: midpoints(0, Math.PI, 4000) })),
      6,
    );
    expect((await value({ distance: prior }))[0]).toBeCloseTo(
      logMean(await value({}, { distance: distances }), squares),
      5,
    );
    expect((await value({ distance: { ...prior, power: -1 } }))[0]).toBeCloseTo(
      logMean(
        await value({}, { distance: distances }),
        distances.map((d) => 1 / d),
      ),
      4,
    );
    expect((await value({ distance: prior, phase: true }))[0]).toBeCloseTo(
      logMean(await value({ phase: true }, { distance: distances }), squares),
      5,
    );
  });

  test("phase cannot be marginalised for a model of several modes", async () => {
    const { model, data } = await setUp("NRSur7dq2");
    await expect(model.likelihood(data, { marginalize: { phase: true } })).rejects.toThrow(/several modes/);
  });

  test("the caller's own detector acts like the named one in its place", async () => {
    const { model, binary, data } = await setUp();
    const own = {
      ...data,
      detectors: data.detectors.map((d) => ({ ...d, name: `My ${d.name}`, geometry: SITES[d.name] })),
    };
    const [a, b] = await Promise.all([data, own].map(async (d) => (await model.likelihood(d)).evaluate(binary)));
    expect(b.logLikelihoodRatio[0]).toBeCloseTo(a.logLikelihoodRatio[0], 6);
  });

  const withBin = (values, at, value) => values.slice().fill(value, at, at + 1);
  test.each([
    [({ psd }) => ({ psd: psd.map(() => 0) }), /psd of L1 is 0 at .* no positive value inside the band/],
    [({ psd }) => ({ psd: withBin(psd, 100, -1) }), /psd of L1 is -1 at 50 Hz/],
    [({ psd }) => ({ psd: withBin(psd, 100, Number.NaN) }), /psd of L1 is NaN at 50 Hz/],
    [({ strain }) => ({ strain: withBin(strain, 201, Number.NaN) }), /strain of L1 is NaN at 50 Hz/],
    [({ psd }) => ({ psd: psd.subarray(1) }), new RegExp(`psd of L1 has length ${BINS - 1}`)],
    [({ strain }) => ({ strain: strain.subarray(2) }), /strain of L1 has length/],
    [() => ({ strain: undefined }), /strain of L1 must be an array/],
    [() => ({ name: "L2" }), /detector "L2".*L1/],
    [() => ({ geometry: { vertex: [0, 0, 0], xArm: [0, 0, 0], yArm: [0, 1, 0] } }), /xArm/],
  ])("bad data are refused with the cause: %#", async (change, message) => {
    const { model, data } = await setUp();
    Object.assign(data.detectors[1], change(data.detectors[1]));
    await expect(model.likelihood(data)).rejects.toThrow(message);
  });

  test("what lies under the band is not looked at", async () => {
    const { model, binary, data } = await setUp();
    const before = await (await model.likelihood(data)).evaluate(binary);
    data.detectors[0].psd = PSD.slice().fill(0, 0, 40);
    data.detectors[0].strain.fill(Number.NaN, 0, 80);
    expect(await (await model.likelihood(data)).evaluate(binary)).toEqual(before);
  });
});
