/** Relative binning and multibanding against the full sum, calibration errors against bilby, and calls that run together. */
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { Random } from "../../dist/base/math/random.js";
import { finiteGradient, observe, TIME } from "../support/analyses.ts";
import { fixture, onBothBackends, useEngine } from "../support/engines.ts";

const cpu = useEngine({ backend: "cpu" });
const chirpMassOf = ({ mass1, mass2 }) => (mass1 * mass2) ** 0.6 / (mass1 + mass2) ** 0.2;
const CASES = {
  "neutron stars": [{ mass1: 2.3, mass2: 1.9, spin1z: 0.02 }, { duration: 96, fMax: 1024, after: 2 }, 3e-5],
  "black holes": [{ mass1: 36, mass2: 29, spin1z: 0.3 }, { duration: 8, fMax: 1024, after: 0.3 }, 2e-2],
};
const observations = new Map();

/** The binary, then rows around it that reach well into the posterior's tails. */
function setUp(name) {
  const [source, layout, spread] = CASES[name];
  const make = async () => {
    const model = await cpu.load("IMRPhenomD");
    const { binary, data } = await observe(
      model,
      { ...source, inclination: 0.7, fLow: 20, fRef: 100 },
      { ...layout, snr: 35, detectors: ["H1", "L1", "V1"] },
    );
    const random = new Random(4);
    const around = (value, width) =>
      Float64Array.from({ length: 24 }, (_, row) => value + (row / 24) * width * random.normal());
    const rows = {
      ...binary,
      ...{ mass1: around(binary.mass1, spread * binary.mass1), spin2z: around(0, 10 * spread), phiRef: around(0, 0.1) },
      ...{ ra: around(binary.ra, 0.03), geocentTime: around(TIME, 5e-4) },
    };
    const shortcuts = { relativeBinning: { fiducial: binary }, multiband: { minChirpMass: 0.9 * chirpMassOf(source) } };
    return { binary, data, rows, shortcuts };
  };
  if (!observations.has(name)) observations.set(name, make());
  return observations.get(name);
}

const CALIBRATION = { H1: { fMin: 20, fMax: 1024, nodes: 5 }, V1: { fMin: 30, fMax: 800, nodes: 4 } };
const ERRORS = {
  recalib_H1_amplitude_1: 0.05,
  recalib_H1_phase_2: -0.08,
  recalib_H1_phase_4: 0.03,
  recalib_V1_amplitude_0: -0.1,
};
const EVERYTHING = { phase: true, distance: { min: 10, max: 3000 }, time: { min: TIME - 0.06, max: TIME + 0.1 } };

onBothBackends(({ load, backend }) => {
  describe.each(["relativeBinning", "multiband"])("%s", (kind) => {
    test.each(
      Object.keys(CASES).flatMap((name) => [
        [name, {}],
        [name, EVERYTHING],
      ]),
    )("equals the full sum for %s (%#)", async (name, marginalize) => {
      const { data, rows, shortcuts } = await setUp(name);
      const [options, calibrated] = [
        { marginalize, calibration: CALIBRATION },
        { ...rows, ...ERRORS },
      ];
      const full = await (await cpu.load("IMRPhenomD")).likelihood(data, options);
      const fast = await (await load("IMRPhenomD")).likelihood(data, { ...options, [kind]: shortcuts[kind] });
      const [want, got] = [await full.evaluate(calibrated), await fast.evaluate(calibrated)];
      expect(got.warnings).toEqual([]);
      expect(fast.frequencies).toBeLessThan(full.frequencies / (name === "black holes" ? 3 : 20));
      for (const [row, value] of want.logLikelihoodRatio.entries()) {
        expect(Math.abs(got.logLikelihoodRatio[row] - value)).toBeLessThan(0.01);
        expect(Math.abs(got.optimalSnr[row] / want.optimalSnr[row] - 1)).toBeLessThan(1e-5);
      }
    });
  });

  test("a calibration error multiplies the strain as bilby's spline does", async () => {
    const { spline, errors, frequencies, factors } = JSON.parse(
      readFileSync(fixture("calibration-reference.json"), "utf8"),
    );
    const model = await load("IMRPhenomD");
    const { binary, data } = await observe(model, { mass1: 10, mass2: 8 }, { snr: 20, detectors: ["L1"] });
    for (const [k, frequency] of frequencies.entries()) {
      // With one bin alone, the overlaps' ratio is the factor there.
      const psd = data.detectors[0].psd.map((value, bin) => (bin * data.deltaF === frequency ? value : Infinity));
      const likelihood = await model.likelihood(
        { ...data, detectors: [{ ...data.detectors[0], psd }] },
        { calibration: { L1: spline } },
      );
      const { overlap, power } = await likelihood.innerProducts([binary, { ...binary, ...errors }]);
      const [a, b, c, d] = overlap;
      const ratio = [
        (a * c + b * d) / (a * a + b * b),
        (a * d - b * c) / (a * a + b * b),
        Math.sqrt(power[1] / power[0]),
      ];
      for (const [i, want] of [...factors[k], Math.hypot(...factors[k])].entries())
        expect(ratio[i]).toBeCloseTo(want, backend === "cpu" ? 11 : 5);
    }
  });
});

describe("on the CPU", () => {
  const likelihoodOf = async (data, options) => (await cpu.load("IMRPhenomD")).likelihood(data, options);

  test.each([undefined, "relativeBinning", "multiband"])(
    "the gradient with %s and a calibration is that of the value",
    async (kind) => {
      const { binary, data, shortcuts } = await setUp("black holes");
      const likelihood = await likelihoodOf(data, {
        calibration: CALIBRATION,
        ...(kind && { [kind]: shortcuts[kind] }),
      });
      const names = [
        "mass1",
        "spin2z",
        "phiRef",
        "dec",
        "psi",
        "distance",
        ...Object.keys(ERRORS),
        "recalib_V1_phase_3",
      ];
      const steps = { ...Object.fromEntries(names.map((name) => [name, 1e-5])), geocentTime: 2 ** -20 };
      const row = { ...binary, ...ERRORS, mass1: 36.2 };
      const { gradient } = await likelihood.gradient(row, { wrt: Object.keys(steps) });
      for (const [p, want] of (await finiteGradient(likelihood, row, steps)).entries())
        expect(Math.abs(gradient[p] - want)).toBeLessThan(1e-5 * (1 + Math.abs(want)));
    },
  );

  test("multibanding serves any time of arrival, and leaves what it cannot to the full sum", async () => {
    const { binary, data, shortcuts } = await setUp("neutron stars");
    const likelihood = await likelihoodOf(data, { multiband: shortcuts.multiband });
    const changes = [
      { geocentTime: TIME - 50.3 },
      { geocentTime: TIME + 1.99 },
      { mass1: 1.2 },
      { fLow: 40 },
      { mass1: 150, mass2: 100 },
      { mass1: 30, mass2: 4 },
    ];
    const { error, warnings } = await likelihood.error(
      changes
        .map((change) => ({ ...binary, ...change }))
        .map((row) => ({ ...row, distance: binary.distance * (chirpMassOf(row) / chirpMassOf(binary)) ** (5 / 6) })),
    );
    expect(warnings).toMatchObject([{ code: "full-sum", rows: [2, 3, 4] }]);
    expect(Math.max(...error.map(Math.abs))).toBeLessThan(0.01);
  });

  test("a fiducial far from the peak is noticed, and `error` tells by how much", async () => {
    const { binary, data } = await setUp("neutron stars");
    const likelihood = await likelihoodOf(data, { relativeBinning: { fiducial: { ...binary, mass1: 2.5 } } });
    const { logLikelihoodRatio, warnings } = await likelihood.evaluate(binary);
    expect(warnings).toMatchObject([{ code: "approximation", rows: [0] }]);
    const [exact] = (await (await likelihoodOf(data)).evaluate(binary)).logLikelihoodRatio;
    expect((await likelihood.error(binary)).error[0]).toBeCloseTo(logLikelihoodRatio[0] - exact, 6);
  });

  test("a smaller tolerance gives more bins and a smaller error", async () => {
    const { binary, data, rows } = await setUp("neutron stars");
    const [rough, fine] = await Promise.all(
      [1, 1e-4].map((tolerance) => likelihoodOf(data, { relativeBinning: { fiducial: binary, tolerance } })),
    );
    const worst = async (likelihood) => Math.max(...(await likelihood.error(rows)).error.map(Math.abs));
    expect(fine.frequencies).toBeGreaterThan(5 * rough.frequencies);
    expect(await worst(fine)).toBeLessThan(1e-4);
    expect(await worst(fine)).toBeLessThan(await worst(rough));
  });

  test.each([
    [(binary) => ({ relativeBinning: { fiducial: { ...binary, spin1z: 2 } } }), /fiducial cannot be used.*spin1/],
    [({ ra: _, ...binary }) => ({ relativeBinning: { fiducial: binary } }), /fiducial cannot be used.*ra is required/],
    [(binary) => ({ relativeBinning: { fiducial: [binary, binary] } }), /one binary, not 2/],
    [(binary) => ({ relativeBinning: { fiducial: binary }, multiband: { minChirpMass: 1 } }), /not both/],
    [() => ({ multiband: {} }), /minChirpMass must be a positive mass/],
    [() => ({ calibration: { K1: CALIBRATION.H1 } }), /calibrated detector "K1"/],
    [() => ({ calibration: { H1: { fMin: 20, fMax: 500, nodes: 3 } } }), /4 to 256 nodes/],
  ])("options that cannot work are refused (%#)", async (options, message) => {
    const { binary, data } = await setUp("black holes");
    await expect(likelihoodOf(data, options(binary))).rejects.toThrow(message);
  });

  test("a model that is built in time has no fast sum", async () => {
    const { data } = await setUp("black holes");
    await expect((await cpu.load("NRSur7dq2")).likelihood(data, { multiband: { minChirpMass: 20 } })).rejects.toThrow(
      /built in frequency/,
    );
  });

  test("calls in flight together run as one batch, and each gets its own rows, problems and errors", async () => {
    const { binary, data } = await setUp("black holes");
    const likelihood = await likelihoodOf(data);
    const calls = [binary, { ...binary, spin1z: [0.1, 2, 0.99] }, { ...binary, mass3: 1 }, { ...binary, distance: 1 }];
    const alone = [];
    for (const call of calls) alone.push(...(await Promise.allSettled([likelihood.evaluate(call)])));
    const { CpuBackend } = await import("../../dist/backends/cpu/backend.js");
    const [{ run }, kinds] = [CpuBackend.prototype, []];
    CpuBackend.prototype.run = function (job, selection, ...rest) {
      kinds.push(`${job.kind} of ${selection.rows.count}`);
      return run.call(this, job, selection, ...rest);
    };
    const together = await Promise.allSettled(calls.map((call) => likelihood.evaluate(call))).finally(() => {
      CpuBackend.prototype.run = run;
    });
    expect(kinds).toEqual(["likelihood of 5"]);
    expect(together).toEqual(alone);
  });
});
