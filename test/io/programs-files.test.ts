/** Files in the layouts of the field's programs, read as their flags say. */

import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Command } from "commander";
import Papa from "papaparse";
import { describe, expect, test } from "vitest";
import { addReadingFlags } from "../../dist/cli/flags/reading.js";
import { addFillFlags } from "../../dist/cli/flags/table.js";
import { GwsurError } from "../../dist/index.js";
import { openBinaries } from "../../dist/tasks/binaries.js";
import { gwsur } from "../support/processes.ts";

const cwd = fileURLToPath(new URL("../fixtures/files", import.meta.url));

async function params(line) {
  const result = await gwsur(["params", ...line.split(" ")], { cwd });
  return { ...result, rows: Papa.parse(result.stdout.trim(), { header: true }).data };
}

/** What `params` does before it prints, in this process. */
async function read(line) {
  const [file, ...words] = line.split(" ");
  const flags = addFillFlags(addReadingFlags(new Command())).exitOverride().parse(words, { from: "user" }).opts();
  const notes = [];
  const table = await openBinaries(join(cwd, file), undefined, { ...flags, onNote: (note) => notes.push(note) });
  const rows = [];
  for await (const batch of table.batches(0, table.rows))
    for (let row = 0; row < batch.rows; row++)
      rows.push(Object.fromEntries(table.parameters.map((name) => [name, batch.binaries[name][row]])));
  table.close();
  return { rows, notes: notes.join("\n") };
}

const spins = (first, second) =>
  Object.fromEntries([first, second].flatMap((spin, n) => spin.map((value, i) => [`spin${n + 1}${"xyz"[i]}`, value])));
const POLAR = spins([0.181324, 0.282396, 0.614308], [-0.134581, 0.294065, -0.2354]);
const USUAL = { mass1: 40, mass2: 30, distance: 600, inclination: 0.8 };
const PESUMMARY = { ...USUAL, spin1z: 0.2, spin2z: -0.1, phiRef: 1.3 };
const STATIC = { distance: 750, inclination: 0.9, fLow: 25, fRef: 35 };
const EVENT = { mass1: 38.94, mass2: 29.5, distance: 900 };

describe.concurrent("gwsur params", () => {
  test.each([
    [
      "rift-extrinsic.dat",
      [
        { ...spins([0.2, -0.1, 0.4], [0.05, 0.15, -0.3]), phiRef: 1.1 },
        { ...spins([-0.3, 0.25, 0.1], [0, -0.2, 0.35]), phiRef: 4.2 },
      ],
      /"a1x" as spin1x/,
    ],
    ["pycbc-injections-static.hdf", [STATIC, STATIC], /Given once for all rows: "distance"/],
    ["pycbc-polar-spins.csv", [POLAR], /"spin1_a" as a_1/],
    ["pycbc-posterior.hdf", [{ ...USUAL, ...POLAR, fLow: 18, fRef: 20 }], /Not in the file, so phiRef is 0\./],
    [
      "pycbc-alpha.xml",
      [{ fLow: 0, inclination: 0 }, { fLow: 0 }],
      /\(0.9, 2.1\).*PyCBC reads it as inclination.*--column alpha3=inclination.*\(27.5, 33\).*--column alpha6=fLow/s,
    ],
    [
      "pycbc-alpha.xml --column alpha3=inclination --column alpha6=fLow",
      [
        { fLow: 27.5, inclination: 0.9 },
        { fLow: 33, inclination: 2.1 },
      ],
      /^(?!.*warning)/s,
    ],
    ["lalinference-aligned.dat", [{ spin1z: 0.45, spin2z: -0.3, inclination: 2.0943951 }], /in-plane spins are 0/],
    ["pesummary-no-fref.dat", [{ fRef: 0 }], /warning \(no-reference-frequency\): In-plane spins mean little/],
    ["pesummary-no-fref.dat --f-ref 30", [{ fRef: 30 }], /^(?!.*warning)/s],
    ["pesummary-metafile.h5", [{ ...PESUMMARY, fLow: 20, fRef: 20 }], /"f_ref", "f_low"/],
    ["pesummary-metafile.json", [PESUMMARY], /fRef is not set/],
    [
      "gwtc1-posterior.hdf5",
      [{ ...spins([0.6 * 0.75 ** 0.5, 0, 0.3], [0.3 * 0.96 ** 0.5, 0, -0.06]), mass1: 40, mass2: 30, distance: 700 }],
      /"Overall_posterior".*"prior".*no azimuths/s,
    ],
    [
      "bilby_pipe-injections.json",
      [
        { ...USUAL, inclination: 0.4, phiRef: 1 },
        { mass1: 55, mass2: 35, distance: 900, inclination: 2, phiRef: 2 },
      ],
      /Not in the file, so spins are 0/,
    ],
    [
      "gwosc-catalogue.csv",
      [EVENT, { mass1: 13.2, mass2: 7.7, distance: 500 }, { mass1: Number.NaN }],
      /"chi_eff".*fail alone.*line 4.*columns-disagree/s,
    ],
    ["gwosc-catalogue.json", [EVENT], /"chi_eff"/],
    ["gwfast.txt", [{ distance: 2500 }], /"dL" as distance in Gpc/],
    ["gwfish-pandas.hdf5", [{ ...USUAL, distance: 475 }], /the redshift is not applied/],
    ["two-tables.xml --table sim_inspiral", [{ ...USUAL, fLow: 20 }], /spins are 0/],
    ["two-tables.xml --table sngl_inspiral", [{ mass1: 41, mass2: 28 }], /the distance is 1 Mpc/],
    ["stale-mchirp.xml --ignore-column mchirp", [{ mass1: 9, mass2: 9, distance: 100, fLow: 30 }], /Ignored.*"mchirp"/],
    ["units.csv", [{ distance: 1500, inclination: 1.0471976 }], /in Gpc.*in deg/],
    ["degrees.csv", [{ inclination: 60 }, { inclination: 135 }], /warning.*60 and 135 look like degrees/],
  ])("%s", async (line, expected, said) => {
    const { rows, notes } = await read(line);
    expect(notes).toMatch(said);
    const near = (value) => (Number.isNaN(value) ? value : expect.closeTo(value, 5));
    const numbers = (row, convert) => Object.fromEntries(Object.entries(row).map(([name, x]) => [name, convert(x)]));
    expect(rows).toMatchObject(expected.map((row) => numbers(row, near)));
  });

  test.each([
    ["two-tables.xml", /"sim_inspiral", "sngl_inspiral".*--table sim_inspiral/],
    ["two-tables.xml --table coinc", /no table "coinc".*"sim_inspiral"/],
    ["stale-mchirp.xml", /mchirp = 1.25 disagrees.*--ignore-column mchirp/],
    ["units.csv --column iota=inclination", /no column "iota"/],
    ["units.csv --column mass1=weight", /"weight" is not a meaning/],
    ["units.csv --column distance=fLow", /cannot be fLow in "Gpc"/],
    ["two-tables.xml --header a,b", /--header is for text/],
  ])("%s is refused", async (line, said) => {
    const error = await read(line).catch((thrown) => thrown);
    expect([error instanceof GwsurError, error.message]).toEqual([true, expect.stringMatching(said)]);
  });

  test("a refusal fails the command, which prints no row", async () => {
    expect(await params("stale-mchirp.xml")).toMatchObject({
      code: 1,
      stdout: "",
      stderr: expect.stringMatching(/disagrees/),
    });
  });

  test("a negative integer is no formula", async () => {
    const { rows } = await params("negative-hash.csv");
    expect(rows.map((row) => row.template_hash)).toEqual(["-1234567890123456789", "1234567890123456789"]);
  });
});
