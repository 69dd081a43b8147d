import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { unzipSync } from "fflate";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { isIntact } from "../../dist/io/bank/checksums.js";
import { BANK_FORMAT, bytesOf, carriedName, carriedPath, valuesOf } from "../../dist/io/bank/format.js";
import { openBank } from "../../dist/io/bank/open.js";
import { BankWriter } from "../../dist/io/bank/writer.js";
import { fixture, useEngine } from "../support/engines.js";
import { relativeError } from "../support/numbers.js";
import { scratchFolder } from "../support/processes.js";

const cpu = useEngine({ backend: "cpu" });
const ATTRIBUTES = { ...BANK_FORMAT, domain: "frequency", deltaF: 0.5, length: 2, citations: "@a{b,\n  =é, -1}" };

async function write(path, name, texts, numbers) {
  const rows = texts.length;
  const columns = [
    [{ path: "plus", type: "complex128", shape: [rows, 2] }, texts.flatMap(() => numbers)],
    [{ path: "cross", type: "complex64", shape: [rows, 2] }, texts.flatMap(() => numbers.map(Math.fround))],
    [{ path: "status", type: "uint8", shape: [rows] }, texts.map((_, row) => row)],
    [
      {
        path: carriedPath(name),
        type: { text: Math.max(1, ...texts.map((text) => Buffer.byteLength(text))) },
        shape: [rows],
      },
      texts,
    ],
  ];
  const writer = await BankWriter.open(
    path,
    { attributes: ATTRIBUTES, datasets: columns.map(([dataset]) => dataset) },
    { force: true },
  );
  for (const [dataset, values] of columns) await writer.write(dataset.path, 0, bytesOf(dataset, values));
  await writer.finish();
  return columns;
}

const text = fc.string({ unit: fc.constantFrom(..."a1 ,;\"'=+-@/\\%.\n\r\té😀") });

test.each(["h5", "npz", "csv"])("a .%s bank gives back any names, text and numbers", async (extension) => {
  const path = join(scratchFolder(), `bank.${extension}`);
  const numbers = fc.array(
    fc.double().map((value) => value + 0),
    { minLength: 4, maxLength: 4 },
  );
  const property = fc.asyncProperty(
    text.filter(Boolean),
    fc.array(text, { minLength: 1, maxLength: 4 }),
    numbers,
    async (name, texts, values) => {
      const columns = await write(path, name, texts, values);
      const bank = await openBank(path);
      expect(bank.attributes).toEqual({ ...ATTRIBUTES, crc32: expect.any(String) });
      expect(isIntact(bank)).toBe(true);
      expect(carriedName(bank.datasets[3].path)).toBe(name);
      for (const [dataset, want] of columns)
        expect([...valuesOf(bank, dataset.path, 0, texts.length)].map(String)).toEqual(want.map(String));
      bank.close();
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

test("no cell of a CSV is a formula", async () => {
  const path = join(scratchFolder(), "bank.csv");
  await write(path, "=name", ["=1+1", "@x", "-cmd", "+1"], [1, 2, 3, 4]);
  expect(
    Papa.parse(readFileSync(path, "utf8"))
      .data.flat()
      .filter((cell) => /^\s*[=+@-]/.test(cell)),
  ).toEqual([]);
});

test("another ZIP reader opens an .npz", async () => {
  const path = join(scratchFolder(), "bank.npz");
  await write(path, "id", ["a"], [1, 2, 3, 4]);
  const plus = unzipSync(new Uint8Array(readFileSync(path)))["plus.npy"];
  expect(Buffer.from(plus).toString("latin1")).toContain("'descr': '<c16', 'fortran_order': False, 'shape': (1,2,)");
  expect([...new Float64Array(plus.slice(-32).buffer)]).toEqual([1, 2, 3, 4]);
});

test.each(["h5", "npz", "csv"])("a .%s bank that is cut short is refused", async (extension) => {
  const path = join(scratchFolder(), `bank.${extension}`);
  await write(path, "id", ["a", "b"], [1, 2, 3, 4]);
  const bytes = readFileSync(path);
  writeFileSync(path, bytes.subarray(0, Math.floor(bytes.length * (extension === "csv" ? 0.95 : 0.6))));
  await expect(openBank(path)).rejects.toMatchObject({ code: "input-file" });
});

test.each(["h5", "npz", "csv"])("a stored .%s bank of format version 1 opens whole", async (extension) => {
  const bank = await openBank(fixture(`stored/bank-v1.${extension}`));
  const column = (path) => [...valuesOf(bank, path, 0, 2)];
  expect([column("parameters/mass1"), column("carried/name")]).toEqual([
    [36, 10],
    ["first", "=second"],
  ]);
  const binaries = { mass1: [36, 10], mass2: [29, 8], fLow: 20 };
  const want = await (await cpu.load("IMRPhenomD")).frequencyDomain(binaries, { deltaF: 16, fMax: 64 });
  for (const name of ["plus", "cross"]) expect(relativeError(column(name), want[name])).toBeLessThan(1e-8);
  bank.close();
});

test("a CSV bank that was saved again is read as a bank, or refused", async () => {
  const saved = readFileSync(fixture("stored/bank-v1.csv"), "utf8");
  for (const encoding of ["utf8", "utf16le"])
    expect((await openBank(Buffer.from(`\uFEFF${saved}`, encoding))).datasets[0].shape).toEqual([2, 5]);
  await expect(openBank(Buffer.from(`sep=,\n${saved}`))).rejects.toThrow(/first line has been changed/);
});
