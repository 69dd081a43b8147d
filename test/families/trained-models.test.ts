/** Trained surrogates as models, from files of format version 1 that were trained on NRSur7dq2 and IMRPhenomD_NRTidalv2. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Hdf5Reader } from "../../dist/base/hdf5/reader.js";
import { openSource } from "../../dist/base/platform/source.js";
import { surrogateBytes } from "../../dist/families/trained/format.js";
import { readTrained } from "../../dist/families/trained/read.js";
import { advancedLigoPsd, Status } from "../../dist/index.js";
import { generate } from "../../dist/tasks/index.js";
import { observe } from "../support/analyses.ts";
import { fixture, onBothBackends, useEngine } from "../support/engines.ts";
import { readHdf5 } from "../support/hdf5.ts";
import { relativeError, strainOf } from "../support/numbers.ts";
import { gwsur, scratchFolder } from "../support/processes.ts";
import { drawIn, HOLES, MODES, modesMismatch, TIMES } from "../support/training.ts";

const FILES = { Holes: fixture("stored/surrogate-modes-v1.h5"), Stars: fixture("stored/surrogate-spectrum-v1.h5") };
const VIEW = { distance: 100, inclination: 0.8, phiRef: 0.4 };
const BINARIES = {
  Holes: { mass1: 55, mass2: 37, spin1z: 0.3, spin2z: -0.2, fLow: 22, fRef: 25, ...VIEW },
  Stars: { mass1: 1.5, mass2: 1.25, spin1z: 0.03, spin2z: 0.05, lambda1: 400, lambda2: 900, fLow: 100, ...VIEW },
};
const GRIDS = {
  timeDomain: { start: -0.9, deltaT: 1 / 4096, length: 4096 },
  frequencyDomain: { deltaF: 0.25, fMax: 2048 },
};
const cpu = useEngine({ backend: "cpu", threads: 1 });
const loadOn = async ({ engine }, name) => (await engine()).load(name, { file: FILES[name] });

onBothBackends((target) => {
  const { tolerance } = target;

  test("stored modes still match their source", async () => {
    const binaries = drawIn(HOLES, 10, 5);
    const [ours, theirs] = await Promise.all(
      [await loadOn(target, "Holes"), await cpu.load("NRSur7dq2")].map((model) =>
        model.geometric.modes(binaries, { times: TIMES }, { modes: MODES }),
      ),
    );
    for (const row of binaries.q.keys()) expect(modesMismatch(ours, theirs, row)).toBeLessThan(1e-4);
  });

  test("a stored spectrum still matches its source, and merges near t = 0", async () => {
    const [model, grid] = [await loadOn(target, "Stars"), GRIDS.frequencyDomain];
    const { plus } = await (await cpu.load("IMRPhenomD_NRTidalv2")).frequencyDomain(BINARIES.Stars, grid);
    const { match } = await model.match(BINARIES.Stars, { ...grid, plus }, advancedLigoPsd(grid), { oversample: 16 });
    expect(1 - match[0]).toBeLessThan(1e-4);
    const series = await model.timeDomain(
      { ...BINARIES.Stars, inclination: 0 },
      { start: -0.05, deltaT: 1 / 8192, length: 800 },
    );
    const sizes = series.plus.map((value, i) => Math.hypot(value, series.cross[i]));
    expect(Math.abs(-0.05 + sizes.indexOf(Math.max(...sizes)) / 8192)).toBeLessThan(1e-3);
  });

  describe.each(Object.keys(FILES))("%s", (name) => {
    test.each(Object.entries(GRIDS))("%s is the CPU's, whichever body comes first", async (call, grid) => {
      const binary = BINARIES[name];
      const swap = (key) => key.replace(/[12]/, (body) => 3 - body);
      const swapped = Object.fromEntries(Object.entries(binary).map(([key, value]) => [swap(key), value]));
      const wanted = strainOf(await (await loadOn(cpu, name))[call](binary, grid));
      const result = await (await loadOn(target, name))[call](
        [binary, { ...swapped, phiRef: VIEW.phiRef - Math.PI }],
        grid,
      );
      for (const row of [0, 1]) expect(relativeError(strainOf(result, row), wanted)).toBeLessThan(tolerance);
    });
  });
});

describe.each(Object.keys(FILES))("%s", (name) => {
  const binary = BINARIES[name];

  test.each(Object.entries(GRIDS))("%s's derivatives are those of finite differences", async (domain, grid) => {
    const model = await loadOn(cpu, name);
    const wrt = [
      "mass1",
      "spin1z",
      "inclination",
      "phiRef",
      ...(name === "Stars" ? ["lambda1", "lambda2"] : ["spin2z"]),
    ];
    const { plus } = await model.jacobian(binary, grid, { wrt });
    const width = plus.length / wrt.length;
    for (const [p, parameter] of wrt.entries()) {
      const step = (parameter.startsWith("lambda") ? 1e-3 : 1e-7) * (name === "Holes" ? 100 : 1);
      const [low, high] = await Promise.all(
        [-step, step].map((change) => model[domain]({ ...binary, [parameter]: binary[parameter] + change }, grid)),
      );
      const difference = high.plus.map((value, i) => (value - low.plus[i]) / (2 * step));
      expect(relativeError(plus.subarray(p * width, (p + 1) * width), difference), parameter).toBeLessThan(1e-3);
    }
  });

  test("rows are marked outside the box, and fail well outside it or under the model's start", async () => {
    const model = await loadOn(cpu, name);
    const most = model.info.ranges.boxes.trained.spin1z[1];
    const rows = [most, 1.1 * most, 1.5 * most].map((spin1z) => ({ ...binary, spin1z }));
    const { status, problems, warnings } = await model.frequencyDomain(
      [...rows, { ...binary, fLow: 5 }],
      GRIDS.frequencyDomain,
    );
    expect([...status]).toEqual([0, Status.Extrapolated, Status.Failed, Status.Failed]);
    expect(warnings[0].message).toContain(`spin1z from ${-most} to ${most}`);
    expect(problems.map(({ code }) => code)).toEqual(["out-of-range", "unreachable-frequency"]);
  });

  test("generate draws inside its box, and records its file", async () => {
    const path = join(scratchFolder(), "bank.h5");
    const options = { model: name, modelFile: FILES[name], random: 40, deltaF: 0.25, fMax: 512, strict: true };
    await generate(await cpu.engine(), { ...options, output: path });
    const { values, attributes } = await readHdf5(path);
    expect(values.status.some(Boolean)).toBe(false);
    expect(attributes).toMatchObject({ model: name, modelSha256: await (await loadOn(cpu, name)).fileHash() });
    expect((await gwsur(["models", "--model-file", FILES[name]])).stdout).toMatch(
      /trained +q from 1 to [\s\S]*mismatch median/,
    );
  });

  test("a damaged file is refused, unless the damage is to padding", async () => {
    const [engine, bytes, grid] = [await cpu.engine(), readFileSync(FILES[name]), { deltaF: 4, fMax: 512 }];
    const sound = await loadOn(cpu, name);
    const wanted = await sound.frequencyDomain(binary, grid);
    await expect(engine.load(name, { file: bytes.subarray(0, -100) })).rejects.toThrow(/truncated/);
    let refusals = 0;
    const place = fc.oneof(fc.nat(bytes.length - 1), fc.nat(9000));
    await fc.assert(
      fc.asyncProperty(place, fc.integer({ min: 1, max: 255 }), async (at, bits) => {
        const model = await engine.load(name, { file: bytes.with(at, bytes[at] ^ bits) }).catch((error) => {
          expect(error.code).toBe("model-file");
          refusals++;
        });
        if (!model) return;
        expect(model.info).toEqual(sound.info);
        expect((await model.frequencyDomain(binary, grid)).plus).toEqual(wanted.plus);
      }),
      { seed: 1, numRuns: 60 },
    );
    expect(refusals).toBeGreaterThan(20);
  });
});

test("a spectrum starts where its set did, if no fLow says otherwise", async () => {
  const { fLow: _, ...binary } = BINARIES.Stars;
  const { plus } = await (await loadOn(cpu, "Stars")).frequencyDomain(binary, { deltaF: 0.25, fMax: 64 });
  const first = 2.2e-4 / (2.75 * 4.925490947641267e-6);
  expect(plus.findIndex(Boolean) >> 1).toBe(Math.ceil(first / 0.25));
});

test("a likelihood finds an injection, and relative binning agrees with the full sum", async () => {
  const model = await loadOn(cpu, "Stars");
  const { binary, data } = await observe(
    model,
    { ...BINARIES.Stars, fLow: 20 },
    { snr: 20, duration: 16, fMax: 2048, noise: "zero" },
  );
  const rows = [binary, { ...binary, lambda1: 700, mass1: 1.50005 }];
  const full = await (await model.likelihood(data)).evaluate(rows);
  expect(full.logLikelihoodRatio[0]).toBeCloseTo(200, 6);
  const binned = await (await model.likelihood(data, { relativeBinning: { fiducial: binary } })).evaluate(rows);
  expect(binned.warnings).toEqual([]);
  for (const row of [0, 1]) expect(binned.logLikelihoodRatio[row]).toBeCloseTo(full.logLikelihoodRatio[row], 2);
});

test("a file of another name, or with impossible sizes under a right checksum, is refused", async () => {
  const engine = await cpu.engine();
  await expect(engine.load("Stars", { file: FILES.Holes })).rejects.toThrow('holds the model "Holes"');
  expect((await engine.loadTrained(FILES.Holes)).name).toBe("Holes");
  const file = await Hdf5Reader.open(await openSource(FILES.Stars, "model-file"), "model-file", "a surrogate");
  const sound = await readTrained(file).finally(() => file.close());
  const { degrees, coefficients } = sound.weights;
  for (const [change, message] of [
    [{ weights: { ...sound.weights, degrees: degrees.with(1, degrees[1].with(0, 99)) } }, /terms of a series/],
    [{ weights: { ...sound.weights, coefficients: coefficients.slice(1) } }, /should have shape/],
    [{ knots: Float64Array.from({ length: 500 }, (_, k) => k) }, /at most 126/],
    [{ band: { ...sound.band, lowest: -1 } }, /possible band/],
  ])
    await expect(engine.load("Stars", { file: await surrogateBytes({ ...sound, ...change }) })).rejects.toThrow(
      message,
    );
});
