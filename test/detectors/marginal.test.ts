/** Time, distance and phase are integrated out, and drawn again. Each is held against a plain sum over a fine grid. */
import { describe, expect, test } from "vitest";
import { finiteGradient, largestGap, logMean, midpoints, observe, TIME } from "../support/analyses.ts";
import { onBothBackends, useEngine } from "../support/engines.ts";

const SOURCE = { mass1: 22, mass2: 15, spin1z: 0.3, inclination: 0.6, phiRef: 1, fRef: 30 };
const cpu = useEngine({ backend: "cpu" });

async function ratioOf(model, data, marginalize, binary) {
  return (await (await model.likelihood(data, { marginalize })).evaluate(binary)).logLikelihoodRatio;
}

/** The source moves with the Earth, so that the detectors' response stays that at the window's middle. */
async function overTimes(name, data, { time, ...others }, binary, count) {
  const geocentTime = midpoints(time.min, time.max, count);
  const siderealRate = 7.292115855e-5;
  const ra = geocentTime.map((t) => binary.ra + siderealRate * (t - (time.min + time.max) / 2));
  return {
    times: geocentTime,
    values: await ratioOf(await cpu.load(name), data, others, { ...binary, ra, geocentTime }),
  };
}

/** Where the likelihood rises steeply to an edge of the window, the midpoint rule is not good enough. */
async function bySimpson(data, { time, ...others }, binary, count) {
  const half = (time.max - time.min) / count / 2;
  const { values } = await overTimes(
    "IMRPhenomD",
    data,
    { ...others, time: { min: time.min - half, max: time.max + half } },
    binary,
    count + 1,
  );
  return logMean(
    values,
    values.map((_, i) => (i === 0 || i === count ? 1 : 2 + 2 * (i % 2))),
  );
}

onBothBackends(({ load, backend }) => {
  const distance = { min: 20, max: 8000 };
  describe.each([
    ["alone", {}],
    ["with the phase", { phase: true }],
    ["with the distance", { distance }],
    ["with both", { phase: true, distance }],
  ])("the time is integrated out %s", (_, others) => {
    test.each([
      [2, 2 ** -4, 7 * 256],
      [7, 2 ** -4, 7 * 256],
      [25, 2 ** -6, 7 * 512],
      [100, 2 ** -7, 7 * 1024],
    ])("at SNR %d", async (snr, reach, count) => {
      const { binary, data } = await observe(await cpu.load("IMRPhenomD"), SOURCE, { snr });
      const marginalize = { ...others, time: { min: TIME - 0.75 * reach, max: TIME + reach } };
      for (const row of [binary, { ...binary, mass1: 22.3, phiRef: 0 }]) {
        const [got] = await ratioOf(await load("IMRPhenomD"), data, marginalize, row);
        expect(Math.abs(got - (await bySimpson(data, marginalize, row, count)))).toBeLessThan(
          backend === "cpu" ? 0.005 : 0.01,
        );
      }
    });
  });

  test("a model that is built in time has its time integrated out too, with none given", async () => {
    const source = { mass1: 50, mass2: 35, spin1x: 0.5, inclination: 1 };
    const { binary, data } = await observe(await cpu.load("NRSur7dq2"), source, { snr: 20 });
    const marginalize = { distance, time: { min: TIME - 0.01, max: TIME + 0.01 } };
    const [got] = await ratioOf(await load("NRSur7dq2"), data, marginalize, { ...binary, geocentTime: undefined });
    expect(Math.abs(got - logMean((await overTimes("NRSur7dq2", data, marginalize, binary, 400)).values))).toBeLessThan(
      0.01,
    );
  });
});

describe("on the CPU", () => {
  const setUp = async (snr) => {
    const model = await cpu.load("IMRPhenomD");
    return { model, ...(await observe(model, SOURCE, { snr })) };
  };

  test.each([0, 1e-4, 5e-4])("a window that starts %d s after the peak cuts it", async (lateness) => {
    const { model, binary, data } = await setUp(30);
    const marginalize = { phase: true, time: { min: TIME + lateness, max: TIME + 0.002 } };
    const { values } = await overTimes("IMRPhenomD", data, marginalize, binary, 4000);
    expect(Math.abs((await ratioOf(model, data, marginalize, binary))[0] - logMean(values))).toBeLessThan(0.01);
  });

  test("the whole segment adds only its length to a loud signal's integral", async () => {
    const { model, binary, data } = await setUp(30);
    const [[wide], [narrow]] = await Promise.all(
      [2, 0.01].map((reach) =>
        ratioOf(model, data, { phase: true, time: { min: TIME - reach, max: TIME + reach } }, binary),
      ),
    );
    expect(wide + Math.log(200)).toBeCloseTo(narrow, 2);
  });

  const TABLES = {
    "uniform in volume from 0": (d) => d * d,
    "a host galaxy's": (d, best) => Math.exp(-(((d - 1.1 * best) / (0.01 * best)) ** 2) / 2),
    "one far from the signal": (d, best) => Math.exp(-(((d - 2.5 * best) / (0.05 * best)) ** 2) / 2),
    "one with a gap at the signal": (d, best) => Number(Math.abs(d - best) > 0.1 * best),
  };
  describe.each(Object.keys(TABLES))("a prior on the distance that is %s", (name) => {
    test.each([3, 25, 100])("is integrated out at SNR %d", async (snr) => {
      const { model, binary, data } = await setUp(snr);
      const distances = Float64Array.from({ length: 601 }, (_, i) => (i * binary.distance) / 200);
      const density = distances.map((d) => TABLES[name](d, binary.distance));
      const { overlap, power } = await (await model.likelihood(data)).innerProducts(binary);
      const [x, h] = [overlap[0] + overlap[2], power[0] + power[1]];
      const fine = midpoints(0, 600, 300_000);
      const weights = fine.map((i) => density[Math.floor(i)] * (1 - (i % 1)) + density[Math.ceil(i)] * (i % 1));
      const want = logMean(
        fine.map((i) => (200 / i) * x - ((200 / i) ** 2 * h) / 2),
        weights,
      );
      expect((await ratioOf(model, data, { distance: { distances, density } }, binary))[0]).toBeCloseTo(want, 4);
    });
  });

  test.each([5, 25])("what is integrated out is drawn from its posterior at SNR %d", async (snr) => {
    const { model, binary, data } = await setUp(snr);
    const all = {
      phase: true,
      distance: { min: binary.distance / 4, max: 3 * binary.distance },
      time: { min: TIME - 0.01, max: TIME + 0.01 },
    };
    const likelihood = await model.likelihood(data, { marginalize: all });
    const rows = { ...binary, psi: new Float64Array(3000).fill(binary.psi) };
    const drawn = await likelihood.reconstruct(rows, { seed: 7 });
    // One sample in a thousand would be this far out by chance.
    const limit = 1.95 / Math.sqrt(3000);
    const { times, values } = await overTimes("IMRPhenomD", data, all, binary, 1500);
    expect(largestGap(drawn.geocentTime, times, values)).toBeLessThan(limit);
    const distance = midpoints(all.distance.min, all.distance.max, 1000);
    const byDistance = await ratioOf(model, data, { ...all, distance: undefined }, { ...binary, distance });
    expect(
      largestGap(
        drawn.distance,
        distance,
        byDistance.map((value, i) => value + 2 * Math.log(distance[i])),
      ),
    ).toBeLessThan(limit);
    const phiRef = midpoints(0, 2 * Math.PI, 720);
    expect(
      largestGap(drawn.phiRef, phiRef, await ratioOf(model, data, { ...all, phase: false }, { ...binary, phiRef })),
    ).toBeLessThan(limit);

    expect((await likelihood.reconstruct(rows, { seed: 7 })).distance).toEqual(drawn.distance);
    expect((await likelihood.reconstruct(rows, { seed: 8 })).distance).not.toEqual(drawn.distance);
  });

  test("the three draws belong together: at them a loud signal is near its peak", async () => {
    const { model, binary, data } = await setUp(40);
    const marginalize = { phase: true, distance: { min: 10, max: 5000 }, time: { min: TIME - 0.1, max: TIME + 0.05 } };
    const rows = { ...binary, distance: 1, phiRef: midpoints(0, 6, 2000) };
    const { distance, phiRef, geocentTime } = await (await model.likelihood(data, { marginalize })).reconstruct(rows);
    const values = await ratioOf(model, data, {}, { ...binary, distance, phiRef, geocentTime });
    // Twice the drop from the peak is chi-squared with three degrees of freedom.
    const drop = Math.max(...values) - values.reduce((a, b) => a + b) / values.length;
    expect(Math.abs(drop - 1.5)).toBeLessThan(0.12);
  });

  test.each([
    [{}, 20],
    [{ phase: true }, 20],
    [{ phase: true, distance: { distances: [100, 900, 9000], density: [0, 1, 2] } }, 5],
  ])("the gradient with the time integrated out is that of the value (%#)", async (others, snr) => {
    const { model, binary, data } = await setUp(snr);
    const likelihood = await model.likelihood(data, {
      marginalize: { ...others, time: { min: TIME - 0.05, max: TIME + 0.05 } },
    });
    const steps = {
      mass1: 1e-3,
      spin2z: 1e-3,
      inclination: 1e-3,
      phiRef: 1e-3,
      ra: 1e-3,
      psi: 1e-3,
      distance: 1,
      geocentTime: 1,
    };
    const row = { ...binary, mass1: 22.1 };
    const { gradient } = await likelihood.gradient(row, { wrt: Object.keys(steps) });
    for (const [p, want] of (await finiteGradient(likelihood, row, steps)).entries())
      expect(Math.abs(gradient[p] - want)).toBeLessThan(5e-3 * (1 + Math.abs(want)));
  });

  test("a failed row fails alone in every call, and the default distance warns", async () => {
    const { model, binary, data } = await setUp(20);
    const likelihood = await model.likelihood(data, { marginalize: { time: { min: TIME - 0.1, max: TIME + 0.1 } } });
    const rows = { ...binary, spin1z: [0.3, 2, 0.3], distance: [500, 500, 1] };
    const { logLikelihoodRatio, warnings } = await likelihood.evaluate(rows);
    expect([...logLikelihoodRatio].map(Number.isFinite)).toEqual([true, false, true]);
    expect(warnings).toMatchObject([{ code: "default-distance", rows: [2] }]);
    const drawn = await likelihood.reconstruct(rows);
    expect([...drawn.geocentTime].map(Number.isNaN)).toEqual([false, true, false]);
    expect([drawn.distance[0], drawn.phiRef[0]]).toEqual([500, binary.phiRef]);
  });

  test.each([
    [{ time: { min: TIME, max: TIME } }, /min < max/],
    [{ time: { min: -0.1, max: 0.1 } }, /must lie within the data/],
    [{ distance: { distances: [1, 2], density: [1] } }, /one length/],
    [{ distance: { distances: [2, 1], density: [1, 1] } }, /must rise/],
    [{ distance: { distances: [1, 2], density: [1, -1] } }, /at 2 Mpc it is -1/],
    [{ distance: { distances: [1, 2], density: [0, 0] } }, /0 everywhere/],
  ])("a prior that cannot be is refused (%#)", async (marginalize, message) => {
    const { model, data } = await setUp(20);
    await expect(model.likelihood(data, { marginalize })).rejects.toThrow(message);
  });
});
