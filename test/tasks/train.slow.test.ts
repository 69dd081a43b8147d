/** The task `train` and its command: what it makes of good sets, and what it says of bad ones. */
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { advancedLigoPsd } from "../../dist/index.js";
import { train } from "../../dist/tasks/index.js";
import { findLayers } from "../../dist/tasks/train/layers.js";
import { useEngine } from "../support/engines.ts";
import { readHdf5 } from "../support/hdf5.ts";
import { gwsur, scratchFolder } from "../support/processes.ts";
import {
  arraysOf,
  drawIn,
  FREQUENCIES,
  HOLES,
  MODES,
  modeOf,
  modesMismatch,
  STARS,
  setOfModes,
  setOfSpectra,
  TIMES,
  turned,
  writeSet,
} from "../support/training.ts";

const { engine, load } = useEngine({ backend: "cpu", threads: 1 });
const BIBTEX = "@article{Source:2020,\n  title = {{A {slow} model}},\n  doi = {10.1/slow}\n}";
const sets = {};

beforeAll(async () => {
  sets.modes = await setOfModes(await load("NRSur7dq2"), drawIn(HOLES, 150, 1));
  sets.spectra = await setOfSpectra(await load("IMRPhenomD_NRTidalv2"), drawIn(STARS, 200, 1));
});

const trainOn = async (set, options) => train(await engine(), { set: arraysOf(set), name: "Mine", ...options });

async function runCommand(set, flags = [], attributes = {}) {
  const cwd = scratchFolder();
  writeSet(join(cwd, "set.h5"), set, attributes);
  const result = await gwsur(["train", "set.h5", "--name", "Mine", "-o", "out.h5", ...flags], { cwd });
  const file = join(cwd, "out.h5");
  return { ...result, cwd, file, model: existsSync(file) && (await (await engine()).load("Mine", { file })) };
}

async function freshModeMismatches(model, box = HOLES, shifts = [0]) {
  const binaries = drawIn(box, 40, 2);
  const modesOf = (source, shift) =>
    source.geometric.modes(binaries, { times: TIMES.map((time) => time + shift) }, { modes: MODES });
  const [ours, source] = [await modesOf(model, 0), await load("NRSur7dq2")];
  const theirs = await Promise.all(shifts.map((shift) => modesOf(source, shift)));
  return Array.from(binaries.q, (_, row) => Math.min(...theirs.map((each) => modesMismatch(ours, each, row)))).sort(
    (a, b) => a - b,
  );
}

const firstRows = (set, rows) =>
  Object.fromEntries(
    Object.entries(set).map(([name, data]) => [name, /^(times|freq)/.test(name) ? data : data.slice(0, rows)]),
  );

test("modes are as good on fresh binaries as it says, and the file describes itself", async () => {
  const { code, stdout, stderr, model, cwd, file } = await runCommand(sets.modes, ["--report", "report.svg"], {
    source: "<Slow>",
    citations: `Please cite:\n${BIBTEX}`,
  });
  expect({ code, warned: /warning/.test(stderr) }).toEqual({ code: 0, warned: false });
  expect(stderr).toMatch(/Reading 4 modes of 150 rows[\s\S]*Fitting \d+ weights/);
  expect(stdout).toMatch(/median \S+, 95% \S+, worst \S+\.[\s\S]*in row \d+: q = /);
  const [mismatches, { training, ranges, modes }] = [await freshModeMismatches(model), model.info];
  expect(mismatches.at(-1)).toBeLessThan(1e-4);
  expect(Math.abs(Math.log(mismatches[20] / training.medianMismatch))).toBeLessThan(Math.log(4));
  expect(ranges.boxes.trained).toEqual(HOLES);
  expect(modes).toEqual(MODES.toSorted());
  expect(model.citations).toEqual([{ key: "Source:2020", doi: "10.1/slow", bibtex: BIBTEX }]);
  expect((await readHdf5(file)).attributes).toMatchObject({
    format: "gwsur-surrogate",
    formatVersion: 1,
    name: "Mine",
    source: "<Slow>",
    setSha256: createHash("sha256")
      .update(readFileSync(join(cwd, "set.h5")))
      .digest("hex"),
  });
  const report = readFileSync(join(cwd, "report.svg"), "utf8");
  expect(report.match(/h0/g)).toHaveLength(3 * 150);

  // With an fRef, no rotation is left free: the odd modes have the sign that the heavier body's place gives them.
  const binary = { q: 1.7, spin1z: 0.1, spin2z: 0.2, fRef: 0.008 };
  const [ours, theirs] = await Promise.all(
    [model, await load("NRSur7dq2")].map((each) => each.geometric.modes(binary, { times: [-1000] }, { modes: MODES })),
  );
  for (const mode of MODES) {
    const [a, b] = [modeOf(ours, 0, mode), modeOf(theirs, 0, mode)];
    expect((a[0] * b[0] + a[1] * b[1]) / Math.hypot(...b) ** 2).toBeCloseTo(1, 1);
  }
});

test("peaks that are misplaced by a few M are aligned", async () => {
  const { model } = await trainOn(await setOfModes(await load("NRSur7dq2"), drawIn(HOLES, 150, 1), { jitter: 3 }));
  expect(model.info.training.medianMismatch).toBeLessThan(1e-5);
  const shifts = Array.from({ length: 41 }, (_, i) => (i - 20) / 20);
  expect((await freshModeMismatches(model, HOLES, shifts))[20]).toBeLessThan(1e-5);
});

test("at equal masses the odd modes change sign with the spins' difference", async () => {
  const box = { q: [1, 1], spin1z: [-0.7, 0.7], spin2z: [-0.7, 0.7] };
  const { model } = await trainOn(await setOfModes(await load("NRSur7dq2"), drawIn(box, 80, 1)));
  expect((await freshModeMismatches(model, box)).at(-1)).toBeLessThan(5e-5);
  const { problems } = await model.geometric.modes({ q: 1.01 }, { times: [0] });
  expect(problems[0].message).toBe("q is 1.01, but Mine was trained on q = 1 only.");
});

test("spectra match their source on fresh binaries, and a looser tolerance gives a smaller file", async () => {
  const cwd = scratchFolder();
  const fine = await trainOn(sets.spectra, { output: join(cwd, "fine.h5") });
  const coarse = await trainOn(sets.spectra, { output: join(cwd, "coarse.h5"), tolerance: 0.03 });
  const sizeOf = async (name) => (await readHdf5(join(cwd, name))).values["weights/coefficients"].length;
  expect(await sizeOf("coarse.h5")).toBeLessThan((await sizeOf("fine.h5")) / 2);
  const { q, ...others } = drawIn(STARS, 8, 2);
  const grid = { deltaF: 1 / 4, fMax: 2048 };
  const binaries = {
    ...others,
    mass1: q.map((r) => (2.8 * r) / (1 + r)),
    mass2: q.map((r) => 2.8 / (1 + r)),
    fLow: 40,
  };
  const { plus, length } = await (await load("IMRPhenomD_NRTidalv2")).frequencyDomain(binaries, grid);
  for (const [{ model }, most] of [
    [fine, 1e-4],
    [coarse, 0.03],
  ]) {
    for (const row of q.keys()) {
      const binary = Object.fromEntries(
        Object.entries(binaries).map(([name, column]) => [name, column[row] ?? column]),
      );
      const reference = { ...grid, plus: plus.subarray(2 * row * length, 2 * (row + 1) * length) };
      const { match } = await model.match(binary, reference, advancedLigoPsd(grid), { oversample: 16 });
      expect(1 - match[0]).toBeLessThan(most);
    }
  }
});

test("a missed tolerance is a warning that stays with the model", async () => {
  const { code, stderr, model } = await runCommand(firstRows(sets.modes, 30), ["--tolerance", "1e-9", "--strict"]);
  expect(code).toBe(3);
  expect(stderr).toMatch(/warning: The tolerance of 1.0e-9 is missed by 30 of 30 rows.*More rows/);
  expect(model.info.training.warnings[0]).toMatch(/tolerance/);
});

test("rows that leave most of their box empty are warned of, and repeats are left out", async () => {
  const binaries = drawIn(HOLES, 150, 1);
  binaries.spin2z = binaries.spin1z;
  for (const column of Object.values(binaries)) column[5] = column[4];
  const notes = [];
  const set = await setOfModes(await load("NRSur7dq2"), binaries);
  const { model, rows, warnings } = await trainOn(set, { onNote: (note) => notes.push(note) });
  expect(notes[0]).toMatch(/repeat an earlier row's parameters are not used: 1/);
  expect(warnings.join()).toMatch(/box has no rows nearby/);
  expect(rows.slice(3, 7)).toEqual([3, 4, 6, 7]);
  expect(model.info.training.rows).toBe(149);
});

describe("the reported error of spectra is the true one", () => {
  const WHOLE = Float64Array.from({ length: 300 }, (_, i) => 2e-3 * 125 ** (i / 299));
  const grid = { deltaF: 1 / 2, fMax: 1024 };

  /** Against IMRPhenomD at 60 solar masses. */
  async function trueMismatches(model, binaries) {
    const mismatches = [];
    for (const [row, q] of binaries.q.entries()) {
      const spins = { spin1z: binaries.spin1z[row], spin2z: binaries.spin2z[row] };
      const binary = { mass1: (60 * q) / (1 + q), mass2: 60 / (1 + q), ...spins, fLow: 19 };
      const { plus } = await (await load("IMRPhenomD")).frequencyDomain(binary, grid);
      const { match } = await model.match(binary, { plus, ...grid }, advancedLigoPsd(grid), {
        fLow: 20,
        oversample: 32,
      });
      mismatches.push(1 - match[0]);
    }
    return mismatches;
  }
  const trainAt60 = async (binaries, frequencies = WHOLE) =>
    trainOn(await setOfSpectra(await load("IMRPhenomD"), binaries, frequencies), { totalMass: 60 });

  test("where the frequencies end before the merger", async () => {
    const binaries = drawIn(HOLES, 40, 1);
    const { model, warnings } = await trainAt60(
      binaries,
      WHOLE.filter((x) => x < 0.032),
    );
    expect(warnings[0]).toMatch(/^"frequencies" ends at M f = 0.03\d+, before the signal does/);
    expect(warnings.join()).not.toMatch(/More rows/);
    expect(model.info.training.worstMismatch / Math.max(...(await trueMismatches(model, binaries)))).toBeCloseTo(1, 1);
  });

  test.each([
    [
      "a grid",
      (binaries) => {
        binaries.q = binaries.q.map((_, i) => [1, 3, 5, 8][i % 4]);
        binaries.spin1z = binaries.spin1z.map((_, i) => -0.5 + ((i >> 2) % 6) / 5);
        binaries.spin2z = binaries.spin2z.map((_, i) => -0.5 + Math.floor(i / 24) / 5);
      },
    ],
    [
      "a catalogue's few mass ratios",
      (binaries) => {
        binaries.q = binaries.q.map((q, i) => [1, 4, 8][i % 3] + 1e-4 * q);
      },
    ],
  ])("on %s", async (_, arrange) => {
    const box = { ...HOLES, q: [1, 8] };
    const binaries = drawIn(box, 144, 1);
    arrange(binaries);
    const { model, warnings } = await trainAt60(binaries);
    expect(warnings.join()).toMatch(/The rows lie at only \d values of q/);
    const mismatches = (await trueMismatches(model, drawIn(box, 21, 2))).sort((a, b) => a - b);
    expect(model.info.training.medianMismatch).toBeGreaterThan(mismatches[10]);
    expect(model.info.training.worstMismatch).toBeGreaterThan(mismatches[20]);
  });
});

test("scattered rows are never taken for layers", () => {
  const drawn = fc.record({ rows: fc.integer({ min: 26, max: 3000 }), seed: fc.nat() });
  const hasNone = ({ rows, seed }) => {
    const columns = Object.entries(drawIn(STARS, rows, seed));
    const binaries = Array.from({ length: rows }, (_, i) =>
      Object.fromEntries(columns.map(([name, values]) => [name, values[i]])),
    );
    return findLayers(binaries).length === 0;
  };
  fc.assert(fc.property(drawn, hasNone), { seed: 1, numRuns: 50 });
});

describe("a bad set is refused with the cause", () => {
  const inRow = (rows, row, change) => rows.with(row, change(rows[row]));
  const conjugate = (rows) => rows.map((row) => row.map((value, i) => (i % 2 ? -value : value)));
  const scaled = (rows, factor) => rows.map((row) => row.map((value) => value * factor));
  const sparse = (values, width) => values.filter((_, i) => Math.floor(i / width) % 8 === 0);
  const thinned = (set) =>
    Object.fromEntries(
      Object.keys(set).flatMap((name) => (/modes/.test(name) ? [[name, set[name].map((row) => sparse(row, 2))]] : [])),
    );
  test.each([
    ["modes", () => ({ "parameters/spin2z": undefined }), /"parameters\/spin2z" is missing/],
    ["modes", () => ({ "modes/2_2": undefined }), /"modes\/2_2" is missing/],
    ["modes", () => ({ times: undefined }), /"times" is missing/],
    ["modes", () => ({ frequencies: FREQUENCIES }), /either "times"/],
    ["modes", (set) => ({ "modes/3_3": set["modes/3_3"].slice(1) }), /"modes\/3_3" has shape \(29, 740\).*\(30, 740\)/],
    ["modes", (set) => ({ "parameters/spin1z": set["parameters/spin1z"].slice(1) }), /spin1z" has 29 rows/],
    ["modes", (set) => ({ "parameters/q": set["parameters/q"].with(3, 0.5) }), /row 3 of "parameters\/q" is 0.5/],
    ["modes", (set) => ({ "parameters/e0": set["parameters/q"] }), /"parameters\/e0" varies/],
    [
      "modes",
      (set) => ({ "modes/4_4": inRow(set["modes/4_4"], 17, (row) => row.with(9, NaN)) }),
      /row 17 of "modes\/4_4" is NaN/,
    ],
    ["modes", (set) => firstRows(set, 6), /too few rows: 6/],
    ["modes", (set) => ({ ...thinned(set), times: sparse(TIMES, 1) }), /row 0 of "modes\/2_2".*"times" is too coarse/],
    ["modes", (set) => ({ "modes/2_2": conjugate(set["modes/2_2"]) }), /row 0 of "modes\/2_2".*conjugate/],
    ["modes", (set) => ({ "modes/2_2": scaled(set["modes/2_2"], 1e-21) }), /geometric units/],
    ["modes", () => ({ times: TIMES.map((time) => time + 3000) }), /peak must be near 0/],
    ["modes", () => ({ times: TIMES.map((time) => time * 3e-4) }), /units of the total mass/],
    ["modes", () => ({ times: TIMES.with(5, TIMES[4]) }), /"times" must rise, but its value 5/],
    ["spectra", (set) => ({ spectrum: conjugate(set.spectrum) }), /row 0 of "spectrum".*(conjugate|sign)/],
    [
      "spectra",
      (set) => ({ spectrum: inRow(set.spectrum, 4, (row) => row.map(() => 0)) }),
      /row 4 of "spectrum" starts at 0/,
    ],
    [
      "spectra",
      (set) => ({ spectrum: inRow(set.spectrum, 2, (row) => turned(row, (j) => j * j * j)) }),
      /row 2 of "spectrum" cannot be unwrapped/,
    ],
    ["spectra", () => ({ frequencies: FREQUENCIES.map((x) => x * 7e4) }), /must be M f/],
  ])("%s, %#", async (kind, change, message) => {
    const set = firstRows(sets[kind], 30);
    const cwd = scratchFolder();
    const options = { set: join(cwd, "set.h5"), output: join(cwd, "out.h5") };
    writeSet(options.set, { ...set, ...change(set) });
    await expect(train(await engine(), options)).rejects.toMatchObject({
      code: "input-file",
      message: expect.stringMatching(message),
    });
    expect(readdirSync(cwd)).toEqual(["set.h5"]);
  });

  test("by the command, which exits with 1", async () => {
    const { code, stderr, model } = await runCommand(firstRows(sets.modes, 6));
    expect(stderr).toMatch(/too few rows: 6/);
    expect({ code, model }).toEqual({ code: 1, model: false });
  });

  test.each([
    [({ modes }) => ({ modes: { "2_2": modes["2_2"].subarray(2) } }), /has 44398 numbers, but 30 rows at 740 times/],
    [({ modes }) => ({ modes: { "2_2": [modes["2_2"]] } }), /"modes\/2_2" must be a flat array/],
    [({ modes }) => ({ modes: { "2_2": modes["2_2"].with(2 * 740 * 7, NaN) } }), /row 7 of "modes\/2_2" is NaN/],
    [({ modes }) => ({ modes: modes["2_2"] }), /"modes" must be an object of arrays/],
    [() => ({ parameters: undefined }), /"parameters\/q" is missing/],
    [() => ({ times: "0,1" }), /"times" must be an array of numbers/],
    [() => ({ source: 3 }), /"source" must be text/],
    [() => ({ Times: TIMES }), /Did you mean "times"/],
  ])("in memory, %#", async (change, message) => {
    const set = arraysOf(firstRows(sets.modes, 30));
    await expect(train(await engine(), { set: { ...set, ...change(set) } })).rejects.toMatchObject({
      name: "GwsurError",
      message: expect.stringMatching(message),
    });
  });
});

test("wrong options are refused before any work, and no file is lost", async () => {
  const cwd = scratchFolder();
  const at = (name) => join(cwd, name);
  writeSet(at("set.h5"), firstRows(sets.modes, 30));
  writeFileSync(at("old.h5"), "mine");
  mkdirSync(at("folder.h5"));
  writeFileSync(at("cut.bib"), BIBTEX.slice(0, -1));
  const onProgress = vi.fn();
  for (const [options, message] of [
    [{ output: at("old.h5") }, /exists/],
    [{ output: at("set.h5"), force: true }, /the training set itself/],
    [{ output: at("nowhere/out.h5") }, /nowhere/],
    [{ output: at("folder.h5"), force: true }, /is a folder/],
    [{ output: at("out.npz") }, /must end in .h5/],
    [{ report: at("old.h5/report.svg") }, /Cannot write .*old.h5/],
    [{ output: at("IMRPhenomD.h5") }, /one of gwsur's models/],
    [{ name: "a b" }, /--name is a letter/],
    [{ fLow: 10 }, /are for spectra/],
    [{ cite: at("cut.bib") }, /whole BibTeX/],
    [{ cite: new Uint8Array() }, /^cite should hold whole BibTeX/],
    [{ set: undefined }, /Give a set/],
    [{ set: 3 }, /set must be a file/],
    [{ tolerance: "1e-3" }, /tolerance must be a number above 0/],
    [{ tolerance: 1 }, /must be under 1/],
    [{ totalMass: [] }, /totalMass must be a number above 0, or a list/],
    [{ total_mass: 60 }, /Did you mean "totalMass"/],
  ]) {
    await expect(train(await engine(), { set: at("set.h5"), onProgress, ...options })).rejects.toMatchObject({
      name: "GwsurError",
      message: expect.stringMatching(message),
    });
  }
  expect(onProgress).not.toHaveBeenCalled();
  const { code, stderr } = await gwsur(["train", "set.h5", "-o", "out.h5", "--f-low", 10], { cwd });
  expect([code, stderr]).toEqual([2, expect.stringMatching(/^gwsur: .* are for spectra/)]);
  expect(readFileSync(at("old.h5"), "utf8")).toBe("mine");
  expect(readdirSync(cwd).sort()).toEqual(["cut.bib", "folder.h5", "old.h5", "set.h5"]);
});

describe("as a library call", () => {
  const singles = useEngine({ backend: "cpu", precision: "single", threads: 2 });

  test("arrays, bytes and a file give one fit on any engine, and the set stays as it was", async () => {
    const cwd = scratchFolder();
    const datasets = firstRows(sets.modes, 30);
    writeSet(join(cwd, "set.h5"), datasets);
    const set = arraysOf(datasets);
    const printed = ["log", "error"].map((method) => vi.spyOn(console, method));
    const ofArrays = await train(await singles.engine(), { set, cite: new TextEncoder().encode(BIBTEX) });
    const ofBytes = await train(await engine(), { set: readFileSync(join(cwd, "set.h5")), name: "Mine" });
    const files = { set: join(cwd, "set.h5"), output: join(cwd, "Mine.h5"), report: join(cwd, "r.svg") };
    const ofFile = await train(await engine(), files);
    expect(printed.flatMap((spy) => spy.mock.calls)).toEqual([]);
    expect(set).toEqual(arraysOf(datasets));
    expect(ofArrays.mismatches).toEqual(ofFile.mismatches);
    expect(Buffer.compare(ofBytes.bytes, readFileSync(files.output))).toBe(0);
    expect(readdirSync(cwd).sort()).toEqual(["Mine.h5", "r.svg", "set.h5"]);
    const { model, mismatches } = ofArrays;
    expect([model.name, model.citations[0].key]).toEqual(["Surrogate", "Source:2020"]);
    expect(model.info.training.worstMismatch).toBe(Math.max(...mismatches));
    expect((await model.geometric.modes({ q: 1.5 }, { times: [-100] })).problems).toEqual([]);
  });

  test("a noise curve in memory weighs spectra as its file does", async () => {
    const frequencies = Float64Array.from({ length: 200 }, (_, j) => 10 * 1.03 ** j);
    const psd = advancedLigoPsd({ frequencies });
    const file = join(scratchFolder(), "noise.txt");
    writeFileSync(file, Array.from(frequencies, (frequency, j) => `${frequency} ${psd[j]}\n`).join(""));
    const set = firstRows(sets.spectra, 30);
    const inMemory = await trainOn(set, { psd: { frequencies, psd }, fLow: 40 });
    const fromFile = await trainOn(set, { psd: file, fLow: 40 });
    expect(inMemory.mismatches).toEqual(fromFile.mismatches);
    expect(fromFile.model.info.training.measure).toMatch(/noise of noise.txt from 40 Hz/);
  });

  test.each([
    ["modes", /^Reading/],
    ["modes", /^Choosing the variables/],
    ["modes", /^Measuring/],
    ["spectra", /^Reading/],
    ["spectra", /^Fitting/],
  ])("a training of %s that is cancelled at %s goes no further, and writes nothing", async (kind, when) => {
    const cwd = scratchFolder();
    const controller = new AbortController();
    const reason = new Error("enough");
    const later = [];
    const onProgress = (progress) => {
      if (controller.signal.aborted) later.push(progress.step);
      else if (when.test(progress.step)) controller.abort(reason);
    };
    const options = { onProgress, signal: controller.signal, output: join(cwd, "out.h5") };
    await expect(trainOn(firstRows(sets[kind], 30), options)).rejects.toBe(reason);
    expect(later.length).toBeLessThanOrEqual(1);
    expect(readdirSync(cwd)).toEqual([]);
  });

  test("a timer can cancel it", async () => {
    const controller = new AbortController();
    const steps = [];
    const onProgress = ({ step }) => {
      if (steps.push(step) === 1) setTimeout(() => controller.abort());
    };
    await expect(trainOn(sets.modes, { onProgress, signal: controller.signal })).rejects.toThrow(/aborted/);
    expect(steps).not.toContain("Measuring the error");
  });
});
