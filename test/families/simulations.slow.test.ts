/** Simulations that were written from NRSur7dq2 must come back as NRSur7dq2. test/shared has the real ones. */
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { splineThrough } from "../../dist/base/math/b-spline.js";
import { rotator } from "../../dist/base/math/rotation.js";
import { smallD } from "../../dist/base/math/wigner.js";
import { advancedLigoPsd, Status, simulateData } from "../../dist/index.js";
import { againstSimulation } from "../../dist/tasks/comparison.js";
import { compare, generate } from "../../dist/tasks/index.js";
import { SKY, TIME } from "../support/analyses.ts";
import { onBothBackends, useEngine } from "../support/engines.ts";
import { readHdf5 } from "../support/hdf5.ts";
import { relativeError, strainOf } from "../support/numbers.ts";
import { gwsur, scratchFolder } from "../support/processes.ts";
import { PSI4, psi4Of, writeLvcnr, writeRestarts } from "../support/simulations.ts";

const PRECESSING = { q: 1.6, spin1x: 0.4, spin1y: -0.2, spin1z: 0.1, spin2x: 0.1, spin2y: 0.3, spin2z: -0.2 };
const ALIGNED = { q: 1.5, spin1z: 0.3, spin2z: -0.2 };
const VIEW = { distance: 300, inclination: 1.1, phiRef: 0.6 };
const GRID = { start: -0.4, deltaT: 1 / 4096, length: 1750 };
const MASSES = { mass1: (70 * 1.6) / 2.6, mass2: 70 / 2.6 };
const WHOLE = [[0, Infinity]];
const cpu = useEngine({ backend: "cpu", threads: 1 });
const folder = mkdtempSync(join(tmpdir(), "gwsur-simulations-"));
const [LVCNR, LVCNR_ALIGNED] = [join(folder, "precessing.h5"), join(folder, "aligned.h5")];
let surrogate;

beforeAll(async () => {
  surrogate = await cpu.load("NRSur7dq2");
  await writeLvcnr(LVCNR, surrogate, PRECESSING);
  await writeLvcnr(LVCNR_ALIGNED, surrogate, ALIGNED);
});
afterAll(() => rmSync(folder, { recursive: true }));

const load = async (path, options) => (await cpu.engine()).loadSimulation(path, options);
const { q: _, ...SPINS } = PRECESSING;

onBothBackends(({ engine, tolerance }) => {
  test("a precessing simulation in turned axes gives its source's polarizations, modes and radiation", async () => {
    const simulation = await (await engine()).loadSimulation(LVCNR);
    for (const [name, value] of Object.entries(PRECESSING)) expect(simulation.binary[name]).toBeCloseTo(value, 12);
    const views = [VIEW, { distance: 1, inclination: 2.5, phiRef: 4 }];
    const [ours, theirs] = [
      views.map((view) => ({ totalMass: 70, ...view })),
      views.map((view) => ({ ...MASSES, ...SPINS, ...view })),
    ];
    // The file's splines of amplitude and phase ring where a weak mode passes through zero.
    const limit = Math.max(tolerance, 1e-4);
    const [got, wanted] = [await simulation.timeDomain(ours, GRID), await surrogate.timeDomain(theirs, GRID)];
    for (const row of [0, 1]) expect(relativeError(strainOf(got, row), strainOf(wanted, row))).toBeLessThan(limit);
    const [modes, wantedModes] = [await simulation.modes(ours, GRID), await surrogate.modes(theirs, GRID)];
    expect(modes.modes).toEqual(wantedModes.modes);
    expect(relativeError(modes.data, wantedModes.data)).toBeLessThan(limit);
    const [flux, wantedFlux] = [
      await simulation.radiation(ours, { grid: GRID }),
      await surrogate.radiation(theirs, { grid: GRID }),
    ];
    expect(relativeError(flux.luminosity, wantedFlux.luminosity)).toBeLessThan(1e-3);
    expect(relativeError(flux.momentumFlux, wantedFlux.momentumFlux)).toBeLessThan(1e-2);
    expect(flux.recoilSpeed[0] / wantedFlux.recoilSpeed[0]).toBeCloseTo(1, 1);

    // The segment is shorter than both, so they are tapered alike but for the last M.
    const bins = { deltaF: 2.5, fMax: 640 };
    const [spectrum, wantedSpectrum] = [
      await simulation.frequencyDomain(ours, bins),
      await surrogate.frequencyDomain(theirs, bins),
    ];
    expect(relativeError(strainOf(spectrum), strainOf(wantedSpectrum))).toBeLessThan(1e-2);
  });

  test.each(["NRSur7dq2", "NRHybSur3dq8"])("%s's fluxes add up to its energy and its recoil", async (name) => {
    const model = await (await engine()).load(
      name,
      name === "NRSur7dq2" ? {} : { file: `test/fixtures/models/small-${name}.h5.gz` },
    );
    const binary = { mass1: 45, mass2: 25, spin1z: 0.4, fLow: 30 };
    const grid = { start: -1, deltaT: 1 / 16384, length: 17500 };
    const { luminosity, momentumFlux, energy, recoil, peakLuminosity, status } = await model.radiation(
      [binary, { ...binary, mass1: -1 }],
      { grid },
    );
    const [c, sun] = [299792458, 1.988409870698051e30];
    const total = (values, stride, at) =>
      values
        .slice(0, stride * grid.length)
        .reduce((sum, value, i) => (i % stride === at ? sum + value * grid.deltaT : sum), 0);
    expect(total(luminosity, 1, 0) / (sun * c * c * energy[0])).toBeCloseTo(1, 3);
    expect(Math.max(...luminosity.slice(0, grid.length)) / peakLuminosity[0]).toBeCloseTo(1, 2);
    const velocity = [0, 1, 2].map((axis) => -total(momentumFlux, 3, axis) / ((70 - energy[0]) * sun) / 1000);
    expect(relativeError(velocity, recoil.slice(0, 3))).toBeLessThan(5e-3);
    expect([status[1], luminosity[grid.length]]).toEqual([Status.Failed, NaN]);
  });
});

test("a simulation's rows are views, and start at fLow", async () => {
  const simulation = await load(LVCNR_ALIGNED);
  await expect(simulation.timeDomain({ mass1: 30, mass2: 20 }, GRID)).rejects.toThrow(/Unknown parameter "mass1"/);
  await expect(simulation.jacobian({ totalMass: 70 }, GRID, { wrt: ["inclination"] })).rejects.toThrow(
    /no derivatives/,
  );
  const { problems, starts } = await simulation.timeDomain(
    { totalMass: [70, -1, 70], fLow: [30, 30, 5] },
    { deltaT: 1 / 4096 },
  );
  expect(problems.map(({ message }) => message.slice(0, 15))).toEqual(["totalMass is -1", "fLow is 5 Hz, b"]);
  const wanted = await surrogate.timeDomain(
    { mass1: 42, mass2: 28, spin1z: 0.3, spin2z: -0.2, fLow: 30 },
    { deltaT: 1 / 4096 },
  );
  expect(starts[0] / wanted.starts[0]).toBeCloseTo(1, 1);
});

test("an injected simulation is found by its source", async () => {
  const [model, layout] = [
    await load(LVCNR),
    { startTime: TIME - 2, duration: 4, fLow: 45, fMax: 512, detectors: ["H1", "L1"] },
  ];
  const data = await simulateData({
    ...layout,
    noise: "zero",
    injection: { model, binary: { totalMass: 70, ...VIEW, ...SKY } },
  });
  const { logLikelihoodRatio, optimalSnr } = await (await surrogate.likelihood(data)).evaluate({
    ...MASSES,
    ...SPINS,
    ...VIEW,
    ...SKY,
  });
  expect(logLikelihoodRatio[0] / (optimalSnr[0] ** 2 / 2)).toBeCloseTo(1, 2);
});

test("missing attributes are named, and can be supplied", async () => {
  const path = join(scratchFolder(), "bare.h5");
  await writeLvcnr(path, surrogate, ALIGNED, { attributes: { nhatx: undefined, eccentricity: 0.2 } });
  await expect(load(path)).rejects.toThrow(/attributes lack nhat\. Supply q .*spin1z and spin2z/);
  await expect(load(path, { binary: { q: 1.5, spin1z: 2 } })).rejects.toThrow(/magnitude 2/);
  expect((await againstSimulation(await load(path, { binary: ALIGNED }), surrogate)).mismatch).toBeLessThan(1e-7);
  writeFileSync(path, readFileSync(path).subarray(0, 1e5));
  await expect(load(path)).rejects.toThrow(/truncated/);
});

describe("psi4", () => {
  const options = { binary: ALIGNED };
  let datasets;
  beforeAll(async () => {
    datasets = await psi4Of(surrogate, ALIGNED, [100, 200]);
  });
  const mode22 = async (simulation) =>
    (await simulation.geometric.modes({}, { times: [-900, -20, 0] }, { modes: [[2, 2]] })).data;

  test("is integrated to its source's strain, whatever its sign, and extrapolated", async () => {
    const whole = await writeRestarts(scratchFolder(), datasets, WHOLE);
    const reversed = await writeRestarts(scratchFolder(), await psi4Of(surrogate, ALIGNED, [200], -1), WHOLE);
    const peak = Math.hypot(
      ...(await mode22({ geometric: { modes: (_, ...rest) => surrogate.geometric.modes(ALIGNED, ...rest) } })).slice(
        -2,
      ),
    );
    for (const [path, radius, excess] of [
      [whole, undefined, 1 + 7 / 200],
      [whole, 100, 1 + 7 / 100],
      [whole, "extrapolate", 1],
      [reversed, 200, 1 + 7 / 200],
    ]) {
      const simulation = await load(path, { ...options, radius });
      const { mismatch, byMode } = await againstSimulation(simulation, surrogate, [-1200, 50]);
      expect(mismatch).toBeLessThan(1e-4);
      // With the other overall sign, this mismatch would be 1.
      expect(byMode.find(({ mode }) => `${mode}` === "3,3").mismatch).toBeLessThan(0.02);
      expect(Math.hypot(...(await mode22(simulation)).slice(-2)) / peak).toBeCloseTo(excess, 2);
      // With body 1 on the x axis, h33 / h22^(3/2) is -i times a positive number.
      const { data } = await simulation.geometric.modes({}, { times: [simulation.timeRange[0]] }, { modes: [[3, 3]] });
      expect(data[3] / Math.hypot(data[2], data[3])).toBeLessThan(-0.9);
    }
    expect((await load(whole, { ...options, radius: "extrapolate" })).peakTime).toBeCloseTo(PSI4.peak, 0);
  });

  test("restarts that overlap are joined, in HDF5 and as text", async () => {
    const wanted = await mode22(await load(await writeRestarts(scratchFolder(), datasets, WHOLE), options));
    const spans = [
      [0, 700],
      [650, 1200],
      [1100, 1150],
      [1200, Infinity],
    ];
    for (const format of ["h5", "asc"])
      expect(await mode22(await load(await writeRestarts(scratchFolder(), datasets, spans, format), options))).toEqual(
        wanted,
      );
  });

  test("a gap, a missing end, a cut line, a wrong radius and a missing binary are refused with the cause", async () => {
    const written = (spans, format) => writeRestarts(scratchFolder(), datasets, spans, format);
    const gapped = await written([
      [0, 700],
      [705, Infinity],
    ]);
    await expect(load(gapped, options)).rejects.toThrow(/gap from t = 699.5 to 705, between the restarts/);
    await expect(load(await written([[0, 1400]]), options)).rejects.toThrow(/ringdown has passed none of its radii/);
    const text = await written(WHOLE, "asc");
    await expect(load(text, { ...options, radius: 150 })).rejects.toThrow(/no radius 150. It has 100 and 200/);
    await expect(load(text)).rejects.toThrow(/Supply q/);
    const file = join(text, "output-0000/run/mp_psi4_l3_m3_r200.00.asc");
    writeFileSync(file, readFileSync(file).subarray(0, -3));
    await expect(load(text, options)).rejects.toThrow(/l3_m3_r200.00.asc.*truncated/);
  });
});

describe("the command line", () => {
  test("compare finds no mismatch with a simulation's source, and says what another model leaves out", async () => {
    const cwd = scratchFolder();
    const own = await gwsur(
      ["compare", LVCNR_ALIGNED, "--model", "NRSur7dq2", "--json", "--report", "r.svg", "--total-mass", "60,120"],
      { cwd },
    );
    const { version, mismatch, timeShift, byMode, inNoise, warnings } = JSON.parse(own.stdout);
    expect({ version, warnings, modes: byMode.length, seen: inNoise.length }).toEqual({
      version: 1,
      warnings: [],
      modes: 9,
      seen: 6,
    });
    expect(Math.max(mismatch, Math.abs(timeShift) * 1e-5, ...inNoise.map((each) => each.mismatch))).toBeLessThan(1e-7);
    expect(readFileSync(join(cwd, "r.svg"), "utf8")).toMatch(/Made-up[\s\S]*Their difference/);
    const other = await gwsur(["compare", LVCNR, "--model", "IMRPhenomD", "--strict", "--total-mass", 60]);
    expect(other.stderr).toMatch(/precesses, with an in-plane spin of 0.447, which IMRPhenomD leaves out/);
    expect(other.code).toBe(3);
    const outside = { simulation: LVCNR_ALIGNED, model: surrogate, binary: { q: 5 } };
    await expect(compare(await cpu.engine(), outside)).rejects.toMatchObject({
      code: "failed-row",
      message: expect.stringMatching(/NRSur7dq2 cannot make this binary: q is 5/),
    });
  });

  test("compare of two models gives the engine's own match in noise, and goes on after a bad row", async () => {
    const cwd = scratchFolder();
    writeFileSync(join(cwd, "t.csv"), "mass1,mass2,spin1z,inclination\n70,50,0.5,0\n90,10,0,0\n");
    const flags = ["--model", "IMRPhenomD", "--against", "NRSur7dq2", "--modes", "2,2", "--f-low", 25, "--json"];
    const { stdout, stderr } = await gwsur(["compare", "t.csv", ...flags], { cwd });
    const { rows } = JSON.parse(stdout);
    expect(stderr).toMatch(/1 rows failed, such as row 1: NRSur7dq2 cannot make/);
    const [binary, grid] = [
      { mass1: 70, mass2: 50, spin1z: 0.5 },
      { deltaF: 0.25, fMax: 1024 },
    ];
    const { plus } = await surrogate.frequencyDomain(binary, grid, { modes: [[2, 2]] });
    const { match } = await (await cpu.load("IMRPhenomD")).match(binary, { plus, ...grid }, advancedLigoPsd(grid), {
      fLow: 25,
      oversample: 64,
    });
    expect(rows[0].inNoise / (1 - match[0])).toBeCloseTo(1, 1);
  });

  test("generate and plot take a simulation, with rows from a table, a draw or flags", async () => {
    const cwd = scratchFolder();
    writeFileSync(join(cwd, "t.csv"), "total_mass,inclination,luminosity_distance\n70,1.1,300\n90,0,1\n");
    const engine = await cpu.engine();
    const grid = { simulation: LVCNR, sampleRate: 4096, duration: GRID.length / 4096, start: GRID.start };
    const wanted = await surrogate.timeDomain({ ...MASSES, ...SPINS, ...VIEW }, GRID);
    const flags = {
      simulation: LVCNR,
      "sample-rate": 4096,
      duration: grid.duration,
      start: grid.start,
      backend: "cpu",
    };
    const view = ["--total-mass", 70, "--inclination", 1.1, "--distance", 300, "--phi-ref", 0.6];
    const gridWords = Object.entries(flags).flatMap(([name, value]) => [`--${name}`, value]);
    const made = await gwsur(["generate", ...view, ...gridWords, "-o", "flags.h5"], { cwd });
    expect(made.code, made.stderr).toBe(0);
    await generate(engine, { ...grid, binaries: join(cwd, "t.csv"), phiRef: 0.6, output: join(cwd, "table.h5") });
    for (const name of ["table.h5", "flags.h5"]) {
      const { values, attributes } = await readHdf5(join(cwd, name));
      expect(relativeError(values.plus.slice(0, GRID.length), wanted.plus)).toBeLessThan(1e-4);
      expect([values["parameters/totalMass"][0], JSON.parse(attributes.binary).q]).toEqual([70, 1.6]);
    }
    const drawn = await generate(engine, { ...grid, random: 5, totalMass: [60, 80] });
    expect([drawn.rows, drawn.counts.failed]).toEqual([5, 0]);
    for (const words of [
      ["plot", "table.h5", "--rows", "0,1", "-o", "a.svg"],
      ["plot", "table.h5", "--domain", "frequency", "--simulation", LVCNR, "-o", "b.svg"],
      ["plot", "--simulation", LVCNR, "--total-mass", 70, "-o", "c.svg"],
    ]) {
      const { code, stderr } = await gwsur(words, { cwd });
      expect(code, stderr).toBe(0);
    }
    expect(readFileSync(join(cwd, "c.svg"), "utf8")).toMatch(/Made-up[\s\S]*70 M☉ in all/);
    await expect(generate(engine, { ...grid, totalMass: 70, spin1z: 0.1 })).rejects.toThrow(/has its own spin1z/);
  });
});

test("a spline of any degree is exact for polynomials of that degree", () => {
  const gaps = fc.array(fc.double({ min: 0.1, max: 1, noNaN: true }), { minLength: 8, maxLength: 20 });
  fc.assert(
    fc.property(
      gaps,
      fc.integer({ min: 1, max: 5 }),
      fc.double({ min: 0, max: 1, noNaN: true }),
      (steps, degree, share) => {
        const x = Float64Array.from(steps, (_, j) => steps.slice(0, j).reduce((a, b) => a + b, 0));
        const polynomial = (t) => (t / 5 - 1) ** degree + t;
        expect(splineThrough(x, x.map(polynomial), degree)(share * x.at(-1))).toBeCloseTo(
          polynomial(share * x.at(-1)),
          8,
        );
      },
    ),
    { seed: 1 },
  );
});

test("a rotation of modes is Wigner's matrix", () => {
  const angle = fc.double({ min: -4, max: 4, noNaN: true });
  fc.assert(
    fc.property(fc.integer({ min: 2, max: 8 }), fc.nat(), angle, angle, angle, (l, pick, alpha, beta, gamma) => {
      const [n, values] = [(pick % (2 * l + 1)) - l, new Float64Array(4 * l + 2)];
      values[2 * (n + l)] = 1;
      rotator(l)(values, [alpha, beta, gamma]);
      for (let m = -l; m <= l; m++) {
        const size = smallD(l, m, n)(Math.cos(beta / 2), Math.sin(beta / 2));
        expect(values[2 * (m + l)]).toBeCloseTo(size * Math.cos(m * alpha + n * gamma), 10);
        expect(values[2 * (m + l) + 1]).toBeCloseTo(-size * Math.sin(m * alpha + n * gamma), 10);
      }
    }),
    { seed: 1 },
  );
});
