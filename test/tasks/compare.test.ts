/** Simulations as they come in practice, and what `compare` does with light binaries and bad requests. */
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { readMetadata } from "../../dist/families/simulations/sxs-metadata.js";
import { advancedLigoPsd } from "../../dist/index.js";
import { InNoise } from "../../dist/tasks/compare/in-noise.js";
import { overWholeBand } from "../../dist/tasks/compare/whole-band.js";
import { againstSimulation, betweenModels } from "../../dist/tasks/comparison.js";
import { compare } from "../../dist/tasks/index.js";
import { useEngine } from "../support/engines.ts";
import { gwsur, scratchFolder } from "../support/processes.ts";
import { timesFrom, writeLvcnr } from "../support/simulations.ts";

const ALIGNED = { q: 1.5, spin1z: 0.3, spin2z: -0.2 };
const TIMES = timesFrom(-4400, 2, 99);
const cpu = useEngine({ backend: "cpu", threads: 1 });
let surrogate;

beforeAll(async () => {
  surrogate = await cpu.load("NRSur7dq2");
});

async function simulationOf(options) {
  const path = join(scratchFolder(), "run.h5");
  await writeLvcnr(path, surrogate, ALIGNED, options);
  return (await cpu.engine()).loadSimulation(path);
}

describe("a simulation that stops before its merger", () => {
  const edit = (h, [l, m]) => (l === 2 && Math.abs(m) === 2 ? h : undefined);
  test.each([-3000, -600, -20])("at %d M is found at its own place in the model", async (end) => {
    const times = TIMES.filter((time) => time <= end);
    const simulation = await simulationOf({ times, edit });
    expect(simulation.warnings).toEqual([expect.stringMatching(/ends before its merger/)]);
    const { mismatch, timeShift } = await againstSimulation(simulation, surrogate);
    expect(mismatch).toBeLessThan(1e-8);
    expect(timeShift).toBeCloseTo(end, 0);
  });

  test("is refused by a model that starts later", async () => {
    const path = join(scratchFolder(), "early.h5");
    const phenom = await cpu.load("IMRPhenomD");
    const early = {
      geometric: { modes: (row) => phenom.geometric.modes(row, { start: -9000, deltaT: 2, length: 1000 }) },
    };
    await writeLvcnr(path, early, ALIGNED, { times: timesFrom(-9000, 2, -7000) });
    const simulation = await (await cpu.engine()).loadSimulation(path);
    await expect(againstSimulation(simulation, surrogate)).rejects.toThrow(/NRSur7dq2 does not reach down/);
  });
});

describe("an LVCNR file of the opposite sign", () => {
  const grid = { times: [-3000, -100, 0] };
  const only22 = { modes: [[2, 2]] };
  test.each([
    ["its higher modes", ([l, m]) => l === m, {}],
    ["the bodies' places, in a file of SXS", ([, m]) => m === 2, { "NR-group": "SXS" }],
  ])("is told by %s", async (_, keeps, attributes) => {
    // The surrogate has its bodies on the x axis at its start, which the file must share.
    const times = timesFrom(-4499, 2, 99);
    const wanted = await surrogate.geometric.modes(ALIGNED, grid, only22);
    for (const sign of [1, -1]) {
      const edit = (h, mode) =>
        keeps(mode) && (mode[0] === 2 || mode[0] === mode[1]) ? h.map((x) => sign * x) : undefined;
      const simulation = await simulationOf({ times, attributes, edit });
      const { data, modes } = await simulation.geometric.modes({}, grid, only22);
      const of22 = (result) => result.data.slice(6 * result.modes.findIndex((mode) => `${mode}` === "2,2")).slice(0, 6);
      for (const [i, value] of of22({ data, modes }).entries()) expect(value).toBeCloseTo(of22(wanted)[i], 3);
      expect(/reversed/.test(simulation.notes.join())).toBe(sign < 0);
    }
  });
});

test.each([0, 1])("memory in the mode (2, %d) makes no step, in time or in a spectrum", async (order) => {
  const memory = (time) => 0.05 * (1 + Math.tanh(time / 30));
  const times = timesFrom(-1500, 1, 99);
  const edit = (h, [l, m]) => {
    if (l > 2) return undefined;
    return Math.abs(m) === order ? h.map((_, i) => (i & 1 ? 0 : 1e-3 + memory(times[i >> 1]))) : h;
  };
  const simulation = await simulationOf({ times, edit, turn: 0 });
  expect(simulation.warnings).toEqual([]);
  const options = { modes: [[2, order]] };
  const { data, length } = await simulation.geometric.modes({}, { start: 90, deltaT: 1, length: 1500 }, options);
  const late = data.slice(-2 * length).filter((_, i) => i % 2 === 0);
  expect(Math.abs(late[0])).toBeCloseTo(0.101, 2);
  expect(late.at(-1)).toBe(0);
  expect(Math.max(...late.slice(1).map((value, j) => Math.abs(value - late[j])))).toBeLessThan(2e-3);
  // A step of 0.1 would have a spectrum of 0.1 / (2 pi f), less the harmonic's 0.3 or so.
  const bins = { deltaF: 1 / 4096, fMax: 0.25 };
  const { plus } = await simulation.geometric.frequencyDomain({ inclination: Math.PI / 2 }, bins, options);
  expect(Math.hypot(...plus.slice(-2)) * 2 * Math.PI * bins.fMax).toBeLessThan(1e-4);
});

test("the sxs package's cache gives the metadata of the version and the resolution that it describes", async () => {
  const cache = scratchFolder();
  cpSync("test/fixtures/sxs-cache", cache, { recursive: true });
  const timeOf = async (path) => (await readMetadata(join(cache, path)))?.reference_time;
  expect(await timeOf("SXS:BBH:0001v3.0/Lev3:Strain_N2.h5")).toBe(2);
  expect(await timeOf("SXS_BBH_0001v3.0/Lev3_Strain_N2.h5")).toBe(2);
  expect(await timeOf("SXS_BBH_0001v2.0/Lev2/Strain_N2.h5")).toBe(1);
  expect(await timeOf("SXS_BBH_0001v3.0/Lev2_Strain_N2.h5")).toBeUndefined();
  expect(await timeOf("SXS_BBH_0002v3.0/Lev3_Strain_N2.h5")).toBeUndefined();
  mkdirSync(join(cache, "SXS_BBH_0001v3.0"));
  writeFileSync(join(cache, "SXS_BBH_0001v3.0/Lev2_metadata.json"), '{ "reference_time": 3 }');
  expect(await timeOf("SXS_BBH_0001v3.0/Lev2_Strain_N2.h5")).toBe(3);
  writeFileSync(join(cache, "simulations_v4.0.0.bz2"), "cut");
  await expect(timeOf("SXS_BBH_0001v3.0/Lev3_Strain_N2.h5")).rejects.toThrow(/v4.0.0.bz2.*should be a ZIP file/);
});

test.each([
  ["aligned", ALIGNED],
  ["precessing", { ...ALIGNED, spin1x: 0.5 }],
])("the spectra of an %s binary with higher modes give the mismatch that its modes in time do", async (_, binary) => {
  const changed =
    (call) =>
    (row, ...rest) =>
      surrogate.geometric[call]({ ...row, spin2z: 0.1 }, ...rest);
  const other = {
    ...surrogate,
    info: surrogate.info,
    geometric: { modes: changed("modes"), frequencyDomain: changed("frequencyDomain") },
  };
  const row = { ...binary, fRef: 0.012 };
  const sight = { totalMass: 100, inclination: 1.2 };
  const noise = { fLow: 28 };
  const comparison = await betweenModels([surrogate, other], row, [-5000, 150]);
  const wanted = new InNoise(comparison).mismatch(sight.totalMass, sight.inclination, noise);
  const got = await overWholeBand([surrogate, other], row, comparison.reference.modes, sight, noise, 100);
  expect(got.startsAt).toBe(28);
  expect(got.mismatch / wanted).toBeCloseTo(1, 1);
});

describe("compare over a table", () => {
  const against = async (options) => compare(await cpu.engine(), { against: "IMRPhenomD", ...options });
  const HEAVY = { mass1: [60, 90, 70], mass2: [50, 10, 40] };

  async function runCommand(table, ...flags) {
    const cwd = scratchFolder();
    writeFileSync(join(cwd, "t.csv"), table);
    return gwsur(["compare", "t.csv", "--against", "IMRPhenomD", ...flags], { cwd });
  }

  test("covers the band of a light binary", async () => {
    const binary = { mass1: 5, mass2: 3, ppeBeta: 2e-6, ppeB: -7 };
    const { rows } = await against({ binaries: [binary], model: "ppE_IMRPhenomD_Inspiral" });
    const [{ inNoise, startsAt }] = rows;
    const grid = { deltaF: 1 / 32, fMax: 4096 };
    const { plus } = await (await cpu.load("IMRPhenomD")).frequencyDomain({ mass1: 5, mass2: 3, fLow: 20 }, grid);
    const model = await cpu.load("ppE_IMRPhenomD_Inspiral");
    const options = { fLow: 20, oversample: 8 };
    const { match } = await model.match({ ...binary, fLow: 20 }, { plus, ...grid }, advancedLigoPsd(grid), options);
    expect(startsAt).toBe(20);
    expect(inNoise / (1 - match[0])).toBeCloseTo(1, 2);
  });

  test("says from where a short model covers it", async () => {
    const { stdout, stderr, code } = await runCommand("mass1,mass2\n10,8\n60,50\n", "--model", "NRSur7dq2", "--strict");
    const [heading, light, heavy] = stdout.split("\n").map((line) => line.split(",").at(-1));
    expect([heading, heavy, code]).toEqual(["startsAt", "20", 3]);
    // The surrogate starts at about 20 Hz for 60 solar masses.
    expect(Number(light)).toBeGreaterThan(60);
    expect(stderr).toMatch(/1 rows, such as row 0: The models cannot both be made from 20 Hz/);
  });

  test("columns, rows and a file agree, and the report is of the worst row", async () => {
    const cwd = scratchFolder();
    const common = { model: surrogate, range: [-500, 50], modes: [[2, 2]] };
    const progress = [];
    const result = await against({ ...common, binaries: HEAVY, onProgress: (each) => progress.push(each) });
    expect(result.rows.map(({ problem }) => problem)).toEqual(["", expect.stringMatching(/q is 9/), ""]);
    expect(progress).toEqual([{ done: 0, total: 3 }, ...result.rows.map((row, i) => ({ done: i + 1, total: 3, row }))]);
    const rows = HEAVY.mass1.map((mass1, i) => ({ mass1, mass2: HEAVY.mass2[i] }));
    expect(await against({ ...common, binaries: rows, model: "NRSur7dq2" })).toEqual(result);
    writeFileSync(join(cwd, "t.csv"), "a,mass2\n60,50\n90,10\n70,40\n");
    const files = { binaries: join(cwd, "t.csv"), column: { a: "mass1" }, report: join(cwd, "r.svg") };
    expect(await against({ ...common, ...files })).toEqual(result);
    const worst = result.rows[0].mismatch > result.rows[2].mismatch ? 0 : 2;
    expect(readFileSync(files.report, "utf8")).toContain(`in row ${worst}.`);
  });

  test("stops at the row at which it is cancelled, and writes no report", async () => {
    const cwd = scratchFolder();
    const controller = new AbortController();
    const reason = new Error("enough");
    const onProgress = vi.fn(({ done }) => done === 1 && controller.abort(reason));
    const options = { binaries: HEAVY, model: surrogate, range: [-500, 50], report: join(cwd, "r.svg") };
    await expect(against({ ...options, onProgress, signal: controller.signal })).rejects.toBe(reason);
    expect(onProgress).toHaveBeenCalledTimes(2);
    expect(readdirSync(cwd)).toEqual([]);
  });

  test("refuses bad options before any row", async () => {
    const cwd = scratchFolder();
    mkdirSync(join(cwd, "folder.svg"));
    const onProgress = vi.fn();
    for (const [options, code, message] of [
      [{ report: join(cwd, "missing/r.svg") }, "output-file", /Cannot write .*missing/],
      [{ report: join(cwd, "folder.svg"), force: true }, "output-file", /is a folder/],
      [{ range: [-1e12, 0] }, "limit", /needs about .* GB of memory/],
      [{ range: [0, -100] }, "invalid-argument", /range must be two times/],
      [{ modes: [2, 2] }, "invalid-argument", /modes must be a list of modes/],
      [{ modes: [[3, 3]] }, "invalid-argument", /do not share the mode/],
      [{ model: undefined }, "invalid-argument", /Give a model/],
      [{ against: undefined }, "invalid-argument", /Give either a simulation, or binaries/],
      [{ simulation: "run.h5" }, "invalid-argument", /Give either a simulation, or binaries/],
      [{ totalMass: 60 }, "invalid-argument", /--total-mass, --inclination and a simulation's flags are not/],
      [{ psd: "a", asd: "b" }, "invalid-argument", /not both/],
      [{ json: true }, "unknown-name", /Unknown option "json"/],
    ]) {
      await expect(against({ binaries: HEAVY, model: "TaylorF2", onProgress, ...options })).rejects.toMatchObject({
        code,
        message: expect.stringMatching(message),
      });
    }
    expect(onProgress).not.toHaveBeenCalled();
    const { stdout, stderr, code } = await runCommand("mass1,mass2\n36,29\n", "--model", "TaylorF2", "--range=-1e12,0");
    expect([stdout, stderr, code]).toEqual(["", expect.stringMatching(/GB of memory/), 1]);
  });
});

test("compare takes a loaded simulation and model, and can be cancelled between masses", async () => {
  const engine = await cpu.engine();
  const simulation = await simulationOf({ times: timesFrom(-600, 1, 99) });
  const options = { simulation, model: surrogate, modes: [[2, 2]], totalMass: [150, 200], inclination: 1 };
  const { mismatch, inNoise } = await compare(engine, options);
  expect(inNoise).toMatchObject([150, 200].map((totalMass) => ({ totalMass, inclination: 1 })));
  expect(Math.max(mismatch, ...inNoise.map((each) => each.mismatch))).toBeLessThan(1e-6);
  await expect(compare(engine, { ...options, junk: 100 })).rejects.toThrow(/is loaded already/);
  const controller = new AbortController();
  const onProgress = vi.fn(({ done }) => done === 1 && controller.abort());
  await expect(compare(engine, { ...options, onProgress, signal: controller.signal })).rejects.toThrow(/aborted/);
  expect(onProgress).toHaveBeenCalledTimes(2);
});
