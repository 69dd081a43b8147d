/** generate and merge as library calls. */
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { SETTING_NAMES } from "../../dist/api/store/settings.js";
import { generateCommand } from "../../dist/cli/generate.js";
import { readWaveforms } from "../../dist/io/index.js";
import { GENERATE_KINDS } from "../../dist/tasks/generate/options.js";
import { generate, merge } from "../../dist/tasks/index.js";
import { onBothBackends, useEngine } from "../support/engines.js";
import { scratchFolder } from "../support/processes.js";
import { CHUNKED_OPTIONS, sameFiles, useBankTasks } from "../support/runs.js";
import { timesFrom, writeLvcnr } from "../support/simulations.js";

const cpu = useBankTasks();
const single = useEngine({ backend: "cpu", threads: 1, precision: "single" });
const generated = async (options) => generate(await cpu.engine(), options);
const merged = async (options) => merge(await cpu.engine(), options);

const GRID = { deltaF: 8, fMax: 256 };
const SPECTRA = { model: "IMRPhenomD", fLow: 20, ...GRID };
const BINARIES = { mass1: [36, 10, 25], mass2: [29, 8, 24], spin1z: [0.3, 0, -0.2] };
const NAMED = { ...BINARIES, name: ["a", "the longest, é", "b"] };

const contentOf = ({
  rows,
  grid,
  plus,
  cross,
  status,
  parameters,
  carried,
  attributes: { crc32: _, ...attributes },
}) => ({
  rows,
  grid,
  plus,
  cross,
  status,
  parameters,
  carried,
  attributes,
});

let printing;
beforeEach(() => {
  printing = ["log", "error", "warn"].map((name) => vi.spyOn(console, name));
});
afterEach(() => {
  const printed = printing.flatMap(({ mock }) => mock.calls);
  vi.restoreAllMocks();
  expect([printed, process.exitCode]).toEqual([[], undefined]);
});

onBothBackends(({ engine, load }) => {
  test("a bank in memory holds a loaded model's own waveforms", async () => {
    const model = await load("IMRPhenomD");
    const bank = await generate(await engine(), { ...SPECTRA, model, binaries: BINARIES });
    const { plus, cross, status, length } = await model.frequencyDomain({ ...BINARIES, fLow: 20 }, GRID);
    expect([bank.plus, bank.cross, bank.status]).toEqual([plus, cross, status]);
    expect(bank).toMatchObject({
      rows: 3,
      domain: "frequency",
      grid: GRID,
      length,
      attributes: { model: "IMRPhenomD" },
    });
  });
});

describe("generate", () => {
  test("has an option for every flag", () => {
    const flags = generateCommand().options.map((option) => option.attributeName());
    const own = flags.filter((name) => !SETTING_NAMES.includes(name));
    expect([...own, "binaries"].sort()).toEqual(Object.keys(GENERATE_KINDS).sort());
  });

  test("reads columns, rows and a file alike, under any program's names", async () => {
    const notes = [];
    const columns = {
      mass_1: Float32Array.of(36, 10),
      mass_2: [29, 8],
      spin1z: [0.3, 0],
      distance: 400,
      id: ["x", "y"],
    };
    const fromColumns = await generated({ ...SPECTRA, binaries: columns, onNote: (note) => notes.push(note) });
    expect(notes.join()).toMatch(/"mass_1" as mass1.*carried along: "id"/);
    expect([[...fromColumns.parameters.distance], fromColumns.carried]).toEqual([[400, 400], { id: ["x", "y"] }]);
    const rows = [
      { mass1: 36, mass2: 29, spin1z: 0.3, id: "x" },
      { mass1: 10, mass2: 8, id: "y" },
    ];
    for (const binaries of [rows, Buffer.from("m1,m2,spin1z,id\n36,29,0.3,x\n10,8,0,y\n")]) {
      const { plus, parameters, carried } = await generated({ ...SPECTRA, binaries, distance: 400 });
      expect([plus, parameters, carried]).toEqual([fromColumns.plus, fromColumns.parameters, fromColumns.carried]);
    }
    await expect(generated({ ...SPECTRA, binaries: [] })).rejects.toThrow(/has no rows/);
  });

  test("writes to a file what it would give in memory, over several chunks", async () => {
    const cwd = scratchFolder();
    const options = { ...CHUNKED_OPTIONS, random: 300 };
    const progress = [];
    const bank = await generated({ ...options, onProgress: (step) => progress.push(step) });
    expect([progress[0], progress.at(-1)]).toEqual([
      { done: 0, total: 300 },
      { done: 300, total: 300 },
    ]);
    const summary = await cpu.generateIn(cwd, "bank.h5", options);
    expect([summary.rows, summary.plus, readdirSync(cwd)]).toEqual([300, undefined, ["bank.h5"]]);
    const stored = await readWaveforms(join(cwd, "bank.h5"));
    expect(Buffer.from(stored.cross.buffer).equals(Buffer.from(bank.cross.buffer))).toBe(true);
    expect([stored.parameters, summary.attributes]).toEqual([bank.parameters, stored.attributes]);
  });

  test("reports rows and columns that need care, and is strict only once the file is written", async () => {
    const binaries = { mass1: 30, mass2: 20, spin1z: [0, 2, 0.999], lambda1: 5 };
    expect(await generated({ ...SPECTRA, binaries })).toMatchObject({
      counts: { failed: 1, extrapolated: 1, truncated: 0 },
      failures: { "out-of-range": { count: 1, row: 1 } },
      warnings: { extrapolated: { count: 1, row: 2 } },
      tableWarnings: [{ code: "unused-parameter" }],
    });
    const output = join(scratchFolder(), "bank.npz");
    await expect(generated({ ...SPECTRA, binaries, output, strict: true })).rejects.toMatchObject({
      code: "failed-row",
      message: expect.stringMatching(/1 of 3 rows failed.*such as row 1/s),
    });
    expect([...(await readWaveforms(output)).status]).toEqual([0, 128, 1]);
  });

  test("when cancelled rejects with the reason, frees its output, and resumes to the same bytes", async () => {
    const cwd = scratchFolder();
    const stop = new AbortController();
    const reason = new Error("Enough.");
    const onProgress = ({ done }) => done > 512 && stop.abort(reason);
    const cancelled = { ...CHUNKED_OPTIONS, signal: stop.signal, onProgress };
    await expect(cpu.generateIn(cwd, "bank.h5", cancelled)).rejects.toBe(reason);
    expect([reason.message, readdirSync(cwd).sort()]).toEqual(["Enough.", ["bank.h5.partial", "bank.h5.progress"]]);
    await expect(generated(cancelled)).rejects.toBe(reason);
    const resumed = await cpu.generateIn(cwd, "bank.h5", { ...CHUNKED_OPTIONS, resume: true });
    expect([resumed.wasComplete, resumed.resumedRows >= 256]).toEqual([false, true]);
    await cpu.generateIn(cwd, "whole.h5", CHUNKED_OPTIONS);
    expect(sameFiles(cwd, "bank.h5", "whole.h5")).toBe(true);
  });

  test("takes an output for finished only if the table in memory is the same", async () => {
    const cwd = scratchFolder();
    const resume = (binaries) => cpu.generateIn(cwd, "bank.h5", { ...SPECTRA, binaries, resume: true });
    expect((await resume(BINARIES)).wasComplete).toBe(false);
    expect((await resume({ ...BINARIES, mass1: Float64Array.from(BINARIES.mass1) })).wasComplete).toBe(true);
    await expect(resume({ ...BINARIES, mass1: [36, 10, 26] })).rejects.toThrow(/exists/);
  });

  test("lets only one of two calls have an output", async () => {
    const cwd = scratchFolder();
    let rival;
    const onProgress = () => {
      rival ??= cpu.generateIn(cwd, "bank.h5", { ...SPECTRA, random: 1, force: true }).catch((error) => error);
    };
    await cpu.generateIn(cwd, "bank.h5", { ...CHUNKED_OPTIONS, onProgress });
    expect((await rival).message).toMatch(/Another run is writing/);
    expect((await readWaveforms(join(cwd, "bank.h5"), { rows: [] })).totalRows).toBe(1000);
  });

  test("views a loaded simulation, and draws the views that a model's binaries get", async () => {
    const path = join(scratchFolder(), "run.h5");
    const spins = { spin1x: 0, spin1y: 0, spin1z: 0.2, spin2x: 0, spin2y: 0, spin2z: 0 };
    await writeLvcnr(path, await cpu.load("NRSur7dq2"), { q: 1.4, ...spins }, { times: timesFrom(-700, 1, 99) });
    const simulation = await (await cpu.engine()).loadSimulation(path);
    const series = { sampleRate: 512, duration: 0.25 };
    const draw = { random: 3, seed: 5, totalMass: [60, 80] };
    const views = await generated({ simulation, ...series, ...draw });
    expect(views.plus).toEqual((await simulation.timeDomain(views.parameters, views.grid)).plus);
    const { distance, inclination, phiRef } = (await generated({ ...SPECTRA, ...draw })).parameters;
    expect(views.parameters).toMatchObject({ distance, inclination, phiRef });
    expect((await generated({ simulation: path, ...series, binaries: views.parameters })).plus).toEqual(views.plus);
    await expect(generated({ model: simulation, ...series, totalMass: 70 })).rejects.toThrow(/give it as simulation/);
  });

  test.each([
    [{ deltaf: 1 }, "unknown-name", /Did you mean "deltaF"/],
    [{ backend: "cpu" }, "unknown-name", /Unknown option "backend"/],
    [{ random: 1.5 }, "invalid-argument", /random must be a whole number/],
    [{ mass1: "30" }, "invalid-argument", /mass1 must be a number above 0, not "30"/],
    [{ shard: [2, 2] }, "invalid-argument", /shard must be \[index, count\]/],
    [{ totalMass: [80, 60] }, "invalid-argument", /totalMass must be/],
    [{ modes: "22" }, "invalid-argument", /modes must list/],
    [{ lenient: 1 }, "invalid-argument", /lenient must be true or false/],
    [{ lambda1: 5 }, "invalid-argument", /has no parameter lambda1/],
    [{ duration: 1 }, "invalid-argument", /for time series, or/],
    [{ model: undefined }, "invalid-argument", /either --model or --simulation/],
    [{ binaries: BINARIES }, "invalid-argument", /Give one of/],
    [
      { random: undefined, binaries: { mass1: [1, 2], mass2: [1] } },
      "input-file",
      /"mass1" has 2 values, but "mass2" has 1/,
    ],
    [{ random: undefined, binaries: [[30, 20]] }, "invalid-argument", /Row 0 must be an object/],
    [
      { random: undefined, binaries: { mass1: [30], mass2: [{}] } },
      "invalid-argument",
      /mass2 must hold numbers or text/,
    ],
    [{ output: undefined, resume: true }, "invalid-argument", /resume needs the output/],
    [{ output: undefined, random: 1e12 }, "limit", /Give an output/],
  ])("refuses %j, and leaves no file", async (change, code, message) => {
    const folder = scratchFolder();
    const options = { ...SPECTRA, random: 2, output: join(folder, "bank.h5"), ...change };
    await expect(generated(options)).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
    expect(readdirSync(folder)).toEqual([]);
  });

  test("refuses a model of an engine with another precision", async () => {
    const model = await single.load("IMRPhenomD");
    await expect(generated({ ...SPECTRA, model, random: 1 })).rejects.toThrow(/another precision/);
  });
});

describe("merge", () => {
  const shardOf = (index, more) => generated({ ...SPECTRA, binaries: NAMED, shard: [index, 3], ...more });

  test("joins shards from memory and from files, into memory or a file", async () => {
    const folder = scratchFolder();
    const whole = contentOf(await generated({ ...SPECTRA, binaries: NAMED }));
    const shards = await Promise.all([2, 0, 1].map((index) => shardOf(index)));
    const progress = [];
    expect(contentOf(await merged({ shards, onProgress: ({ done }) => progress.push(done) }))).toEqual(whole);
    expect(progress).toEqual([0, 1, 2, 3]);
    const file = join(folder, "1.npz");
    await shardOf(1, { output: file });
    for (const [i, shard] of [file, await readWaveforms(file)].entries()) {
      const output = join(folder, `bank-${i}.h5`);
      expect(await merged({ shards: [shards[0], shard, shards[1]], output })).toMatchObject({ rows: 3 });
      expect(contentOf(await readWaveforms(output))).toEqual(whole);
    }
  });

  test("leaves nothing when it is cancelled or refuses", async () => {
    const folder = scratchFolder();
    const output = join(folder, "bank.h5");
    const shards = await Promise.all([0, 1, 2].map((index) => shardOf(index)));
    const stop = new AbortController();
    const onProgress = ({ done }) => done > 0 && stop.abort("enough");
    await expect(merged({ shards, output, signal: stop.signal, onProgress })).rejects.toBe("enough");
    for (const [change, message] of [
      [{ shards: undefined }, /Give shards/],
      [{ shards: "a.h5" }, /shards must be a list/],
      [{ shards: [{ rows: 1 }] }, /shards must be a list/],
      [{ resume: true }, /Unknown option "resume"/],
      [{ shards: shards.slice(1) }, /Missing shard 0\/3/],
      [{ shards: [...shards, shards[0]] }, /shards\[0\] and shards\[3\] are both shard 0/],
      [{ shards: [{ ...shards[0], plus: new Float64Array(2) }] }, /plus must be an array of 66 values/],
    ])
      await expect(merged({ shards, output, ...change })).rejects.toThrow(message);
    expect(readdirSync(folder)).toEqual([]);
    writeFileSync(output, "precious");
    await expect(merged({ shards, output })).rejects.toMatchObject({ code: "output-file" });
  });
});
