import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { columnsToBilby } from "../../dist/contract/parameters/bilby.js";
import { columnConverter } from "../../dist/contract/parameters/bilby-plan.js";
import { alignedSpins, ownParameters, tides } from "../../dist/contract/parameters/declared.js";
import { randomBinaries } from "../../dist/contract/parameters/random.js";
import { fromBilby, toBilby } from "../../dist/index.js";
import { valuesOf } from "../../dist/io/bank/format.js";
import { openBank } from "../../dist/io/bank/open.js";
import { readTable } from "../../dist/io/index.js";
import { CATALOG } from "../../dist/models/find.js";
import { ownNames } from "../support/models.ts";
import { gwsur, scratchFolder } from "../support/processes.ts";
import { fillingDisk, sameFiles, useBankTasks } from "../support/runs.ts";

const columnsFromBilby = (columns, declared) => columnConverter(declared)(columns);

const cpu = useBankTasks();
const DEVIATION = { description: "a deviation", default: 0.5, range: {}, typical: [-1, 1], aliases: ["d_chi_0"] };
const DECLARED = { ...alignedSpins, ...tides, dChi0: DEVIATION };
const model = { info: { ...CATALOG[0].info, name: "Declared", parameters: DECLARED } };
const read = (text, fill = {}) => readTable(Buffer.from(text), fill, { model });

const [NAMES, ...ROWS] = readFileSync(new URL("../fixtures/banks/bilby-tides.csv", import.meta.url), "utf8")
  .trim()
  .split("\n")
  .map((line) => line.split(","));
const BILBY = Object.fromEntries(NAMES.map((name, i) => [name, ROWS.map((row) => Number(row[i]))]));
const columns = (...names) => Object.fromEntries(["mass_1", "mass_2", ...names].map((name) => [name, BILBY[name]]));
const near = (values) => values.map((value) => expect.closeTo(value, 8));

describe("tides equal bilby's", () => {
  test.each([
    [["lambda_1", "lambda_2"], "lambda", []],
    [["lambda_tilde", "delta_lambda_tilde"], "lambda", []],
    [["lambda_tilde", "delta_lambda_tilde", "lambda_2"], "lambda", []],
    [["lambda_tilde", "delta_lambda_tilde", "lambda_1", "lambda_2"], "lambda", []],
    [["lambda_tilde"], "alone", ["assumed-tides"]],
  ])("from %j", async (names, expected, codes) => {
    const { binaries, carried, warnings } = await read(JSON.stringify(columns(...names)));
    for (const { lambda1, lambda2 } of [binaries, columnsFromBilby(columns(...names), DECLARED)]) {
      expect([...lambda1]).toEqual(near(BILBY[`${expected}_1`]));
      expect([...lambda2]).toEqual(near(BILBY[`${expected}_2`]));
      expect(Math.min(...lambda1, ...lambda2)).toBeGreaterThanOrEqual(0);
    }
    expect([carried, warnings.map(({ code }) => code)]).toEqual([{}, codes]);
  });

  test.each([
    [1, 2],
    [2, 1],
  ])("to bilby, with the heavier body as body %i", (heavy, light) => {
    const binaries = {
      [`mass${heavy}`]: BILBY.mass_1,
      [`mass${light}`]: BILBY.mass_2,
      [`lambda${heavy}`]: BILBY.lambda_1,
      [`lambda${light}`]: BILBY.lambda_2,
    };
    const result = columnsToBilby(binaries, DECLARED);
    expect([...result[`lambda_${heavy}`]]).toEqual(BILBY.lambda_1);
    expect([...result.lambda_tilde]).toEqual(near(BILBY.lambda_tilde));
    // Of equal masses, body 1 counts as the heavier.
    const delta = BILBY.delta_lambda_tilde.map((d, i) => (heavy === 2 && BILBY.mass_1[i] === BILBY.mass_2[i] ? -d : d));
    expect([...result.delta_lambda_tilde]).toEqual(near(delta));
  });

  test("the combinations give the lambdas back, and never negative ones", () => {
    const mass = fc.integer({ min: 100, max: 1000 }).map((n) => n / 100);
    const lambda = fc.oneof(fc.constant(0), fc.nat(5000));
    const property = fc.property(
      fc.record({ mass1: mass, mass2: mass, lambda1: lambda, lambda2: lambda }),
      (binary) => {
        const { lambda_1: _1, lambda_2: _2, ...combined } = columnsToBilby(binary, DECLARED);
        const back = columnsFromBilby(combined, DECLARED);
        expect([...back.lambda1, ...back.lambda2]).toEqual(near([binary.lambda1, binary.lambda2]));
        expect(Math.min(...back.lambda1, ...back.lambda2)).toBeGreaterThanOrEqual(0);
      },
    );
    fc.assert(property, { seed: 13, numRuns: 200 });
  });
});

test.each([
  [{ lambda_1: 150, lambda_2: 900, lambda_tilde: 500 }, /lambda_tilde.*500.*384\.7/],
  [{ lambda_1: 150, lambda1: 160 }, /150.*160|160.*150/],
  [{ delta_lambda_tilde: 5 }, /cannot be taken from delta_lambda_tilde/],
  [{ lambda_1: 150, lambda_tilde: 400 }, /cannot be taken from lambda1 with lambda_tilde/],
])("%j is refused", async (given, message) => {
  const row = { mass_1: 1.6, mass_2: 1.2, ...given };
  await expect(read(JSON.stringify([row]))).rejects.toThrow(message);
  expect(() => columnsFromBilby(row, DECLARED)).toThrow(message);
});

test("an own parameter comes from the file, else the fill, else its default", async () => {
  const { binaries, warnings } = await read("m1,m2,Lambda 1\n1.6,1.2,150\n");
  expect([binaries.lambda1[0], binaries.lambda2[0], binaries.dChi0[0]]).toEqual([150, 0, 0.5]);
  expect(warnings).toMatchObject([{ code: "assumed-tides", rows: [0] }]);
  const filled = await read("m1,m2,lambda1,D_CHI_0\n1.6,1.2,150,-2\n", { lambda2: 7, dChi0: 1 });
  expect([filled.binaries.lambda2[0], filled.binaries.dChi0[0], filled.warnings]).toEqual([7, -2, []]);
});

test("without a model, own parameters are carried and cannot be filled", async () => {
  const file = Buffer.from("m1,m2,lambda_1\n1.6,1.2,150\n");
  const table = await readTable(file);
  expect([Object.keys(table), table.carried]).toEqual([
    ["rows", "binaries", "carried", "notes"],
    { lambda_1: Float64Array.of(150) },
  ]);
  await expect(readTable(file, { lambda1: 1 })).rejects.toThrow(/lambda1/);
});

test("own parameters are drawn over their typical range, and change no other draw", () => {
  const draw = { seed: 4, totalMass: [3, 4], from: 0, to: 200 };
  const { lambda1, lambda2, dChi0, ...others } = randomBinaries(model.info, draw);
  expect(others).toEqual(randomBinaries(CATALOG[0].info, draw));
  expect(lambda1).not.toEqual(lambda2);
  expect([Math.min(...dChi0), Math.max(...dChi0)]).toEqual([expect.closeTo(-1, 1), expect.closeTo(1, 1)]);
});

/** The files and flags follow from the declared names alone, so one model stands for all that have the same. */
const WITH_OWN = new Map(
  CATALOG.map(({ info }) => [ownNames(info).join(), info])
    .filter(([names]) => names)
    .reverse(),
).values();
const flagOf = (name) => `--${name.replace(/[A-Z]/g, "-$&").toLowerCase()}`;

for (const { name, parameters, typical } of WITH_OWN) {
  const [[own, { aliases, typical: range }]] = ownParameters(parameters);
  const [alias, value] = [aliases[0] ?? own, range[1] / 2];
  const flag = flagOf(own);
  const mass = typical.totalMass[1] / 2;
  const TABLE = `mass1,mass2,${alias}\n${mass},${0.9 * mass},0\n${mass},${0.9 * mass},${value}\n`;
  const ON_CPU = ["--backend", "cpu", "--threads", 1, "--f-low", typical.fLow];
  const GENERATE = ["generate", "--model", name, ...ON_CPU, "--f-max", 256];
  const OPTIONS = { model: name, fLow: typical.fLow, fMax: 256 };

  describe(name, () => {
    test("bilby's names go both ways", () => {
      const inBilby = toBilby({ mass1: mass, mass2: mass, [own]: value });
      expect([inBilby[alias][0], fromBilby(inBilby)[own][0]]).toEqual([value, value]);
    });

    test("a model without its parameter warns of the column, and refuses the flag", async () => {
      const { carried, warnings } = await readTable(Buffer.from(TABLE), {}, { model: "IMRPhenomD" });
      expect([[...carried[alias]], warnings]).toMatchObject([[0, value], [{ code: "unused-parameter", rows: [1] }]]);
      const zeros = Buffer.from(`m1,m2,${alias}\n2,1,0.0\n`);
      expect((await readTable(zeros, {}, { model: "IMRPhenomD" })).warnings).toEqual([]);
      const params = (...flags) => gwsur(["params", "-", "--model", "IMRPhenomD", ...flags], { input: TABLE });
      expect(await params()).toMatchObject({ code: 0, stderr: expect.stringContaining("unused-parameter") });
      expect(await params(flag, 0)).toMatchObject({ code: 2, stderr: expect.stringContaining(`no parameter ${own}`) });
    });

    test.each(["h5", "npz", "csv"])("a .%s bank holds it, and is a table again", async (ending) => {
      const cwd = scratchFolder();
      await cpu.generateIn(cwd, `bank.${ending}`, { ...OPTIONS, deltaF: 8, binaries: Buffer.from(TABLE) });
      const binaries = { mass1: mass, mass2: 0.9 * mass, fLow: typical.fLow, [own]: [0, value] };
      const { plus } = await (await cpu.load(name)).frequencyDomain(binaries, { deltaF: 8, fMax: 256 });
      const bank = await openBank(join(cwd, `bank.${ending}`));
      expect([...valuesOf(bank, `parameters/${own}`, 0, 2)]).toEqual([0, value]);
      expect(valuesOf(bank, "plus", 0, 2).map((x) => x + 0)).toEqual(plus.map((x) => x + 0));
      bank.close();
      expect([...(await readTable(bank.name, {}, { model: name })).binaries[own]]).toEqual([0, value]);
    });

    test("a random bank resumes and merges, and a flag overrides its draw", async () => {
      const cwd = scratchFolder();
      const options = { ...OPTIONS, deltaF: 1 / 16, random: 600, [own]: value };
      for (const i of [0, 1]) await cpu.generateIn(cwd, `${i}.h5`, { ...options, shard: [i, 2] });
      await cpu.mergeIn(cwd, "merged.h5", ["0.h5", "1.h5"]);
      const args = [...GENERATE, "--delta-f", 1 / 16, "--random", 600, flag, value, "-o", "whole.h5"];
      expect((await gwsur(args, { cwd, env: fillingDisk(7e7) })).code).toBe(1);
      expect((await cpu.generateIn(cwd, "whole.h5", { ...options, resume: true })).notes).toMatch(/Resuming/);
      const [merged, whole] = await Promise.all(
        ["merged.h5", "whole.h5"].map((file) => readTable(join(cwd, file), {}, { model: name })),
      );
      expect(merged).toEqual(whole);
      expect(new Set(whole.binaries[own])).toEqual(new Set([value]));
    });

    test("a bank's row is plotted in the other domain", async () => {
      const cwd = scratchFolder();
      // One parameter may need another to have any effect, as a ppE term needs its power.
      const others = ownParameters(parameters)
        .slice(1, 2)
        .map(([other, each]) => [other, each.typical[0]]);
      const binary = { mass1: mass, mass2: mass, fLow: 4 * typical.fLow, ...Object.fromEntries(others) };
      for (const [file, size] of Object.entries({ with: value, without: 0 })) {
        await cpu.generateIn(cwd, `${file}.h5`, { ...OPTIONS, deltaF: 8, ...binary, [own]: size });
        const plot = ["plot", `${file}.h5`, "--domain", "time", "--backend", "cpu", "-o", `${file}.svg`];
        expect(await gwsur(plot, { cwd })).toMatchObject({ code: 0, stderr: "" });
      }
      expect(sameFiles(cwd, "with.svg", "without.svg")).toBe(false);
    });
  });
}
