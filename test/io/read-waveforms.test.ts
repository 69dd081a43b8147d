import { readFileSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readWaveforms } from "../../dist/io/index.js";
import { generate } from "../../dist/tasks/index.js";
import { fixture, useEngine } from "../support/engines.js";
import { scratchFolder } from "../support/processes.js";

const double = useEngine({ backend: "cpu", threads: 1 });
const single = useEngine({ backend: "cpu", threads: 1, precision: "single" });
const BINARIES = { mass1: [36, 40, 45, 50.5], mass2: 30, name: ["a", 'é, "b"\nc', "=d", "e"], weight: [1, 2, 3, 4] };
const SPECTRA = { deltaF: 8, fMax: 64 };

async function written(extension, grid, cpu = double) {
  const options = { model: "IMRPhenomD", fLow: 20, binaries: BINARIES, ...grid };
  const path = join(scratchFolder(), `bank.${extension}`);
  await generate(await cpu.engine(), { ...options, output: path });
  return path;
}

/** Text has one zero. */
const unsigned = (array) => array.map((value) => value + 0);

describe.each(["h5", "npz", "csv"])("a .%s file", (extension) => {
  test.each([
    ["timeDomain", { sampleRate: 512, duration: 1 }, double],
    ["frequencyDomain", SPECTRA, single],
  ])("gives back what %s makes of its parameters and grid", async (call, grid, cpu) => {
    const bank = await readWaveforms(await written(extension, grid, cpu));
    const { plus, cross, status, length } = await (await cpu.load("IMRPhenomD"))[call](bank.parameters, bank.grid);
    expect([bank.plus, bank.cross].map(unsigned)).toEqual([plus, cross].map(unsigned));
    expect(bank).toMatchObject({ rows: 4, totalRows: 4, length, status, attributes: { model: "IMRPhenomD" } });
    expect([...bank.parameters.mass1]).toEqual(BINARIES.mass1);
    expect(bank.carried).toEqual({ name: BINARIES.name, weight: Float64Array.from(BINARIES.weight) });
  });

  test("gives any rows, in the order asked for", async () => {
    const path = await written(extension, SPECTRA);
    const whole = await readWaveforms(path);
    const width = 2 * whole.length;
    const property = fc.asyncProperty(fc.array(fc.nat(3)), async (rows) => {
      const { cross, carried, totalRows } = await readWaveforms(path, { rows });
      expect([...cross]).toEqual(rows.flatMap((row) => [...whole.cross.subarray(row * width, (row + 1) * width)]));
      expect([carried.name, totalRows]).toEqual([rows.map((row) => BINARIES.name[row]), 4]);
    });
    await fc.assert(property, { seed: 1, numRuns: 20, examples: [[[]]] });
    expect(await readWaveforms(path, { from: 1, to: 3 })).toEqual(await readWaveforms(path, { rows: [1, 2] }));
  });

  test("that has been changed is refused", async () => {
    const path = await written(extension, SPECTRA);
    const bytes = readFileSync(path);
    bytes[bytes.lastIndexOf(extension === "csv" ? ",50.5," : Buffer.from(Float64Array.of(50.5).buffer)) + 1] ^= 2;
    // Text repeats a parameter on each line of its row.
    const text = readFileSync(path, "utf8").replaceAll(",50.5,", ",70.5,");
    writeFileSync(path, extension === "csv" ? text : bytes);
    await expect(readWaveforms(path)).rejects.toThrow(/parameters\/mass1 does not match its checksum/);
  });

  test("of format version 1 opens", async () => {
    const { parameters, grid } = await readWaveforms(fixture(`stored/bank-v1.${extension}`));
    expect([[...parameters.mass1], grid]).toEqual([[36, 10], { deltaF: 16, fMax: 64 }]);
  });
});

test("a CSV reads alike with any line ending, wherever the pieces of its text end", async () => {
  const path = await written("csv", { sampleRate: 512, duration: 1 });
  const { plus } = await readWaveforms(path);
  // The line break inside a cell stays as it is.
  const lines = readFileSync(path, "utf8").split(/(?<!"b"")\n/);
  for (const endings of [["\r\n"], ["\r"], ["\n", "\r\n", "  \n\n"]]) {
    const saved = lines.map((line, i) => line + endings[i % endings.length]).join("");
    expect((await readWaveforms(Buffer.from(saved))).plus).toEqual(plus);
  }
});

test("bad options and other files are refused", async () => {
  const path = await written("npz", SPECTRA);
  for (const [options, message] of [
    [{ row: 1 }, /Unknown option "row"/],
    [{ rows: 1 }, /rows must be a list/],
    [{ rows: [4] }, /has 4 rows, so each of rows must be a whole number from 0 to 3, not 4/],
    [{ from: 3, to: 2 }, /to must be a whole number from 3 to 4/],
    [{ from: 0.5 }, /from must be/],
    [{ rows: [0], to: 1 }, /either rows, or from and to/],
  ])
    await expect(readWaveforms(path, options)).rejects.toThrow(message);
  await expect(readWaveforms(fixture("banks/plain.csv"))).rejects.toThrow(/gwsur generate did not write it/);
  truncateSync(path, 2000);
  await expect(readWaveforms(path)).rejects.toMatchObject({ code: "input-file" });
});
