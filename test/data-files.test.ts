import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { readPsd, readStrain } from "../dist/io/index.js";
import { withHdf5 } from "./support/hdf5.js";
import { scratchFolder } from "./support/processes.js";

const psdOf = (text, kind = "psd") => readPsd(Buffer.from(text), { kind });

test("a PSD file reads the same however it is saved", async () => {
  const form = fc.record({
    values: fc.array(fc.double({ min: 1e-50, max: 1e-20, noNaN: true }), { minLength: 2 }),
    head: fc.constantFrom("", "\ufeff", "# f psd\n", "% O3\n\n", "H1 noise in run 3\nf (Hz),PSD\n"),
    delimiter: fc.constantFrom(" ", "   ", "\t", ",", ", ", ";"),
    exponent: fc.constantFrom("e", "E", "D"),
    end: fc.constantFrom("\n", "\r\n", "\r", " # note\n"),
    encoding: fc.constantFrom("utf8", "utf16le"),
  });
  const check = async ({ values, head, delimiter, exponent, end, encoding }) => {
    const lines = values.map((value, i) => `${i + 0.5}${delimiter}${String(value).replace("e", exponent)}${end}`);
    const { frequencies, psd } = await psdOf(Buffer.from(head + lines.join(""), encoding));
    expect([[...frequencies], [...psd]]).toEqual([values.map((_, i) => i + 0.5), values]);
  };
  await fc.assert(fc.asyncProperty(form, check), { seed: 1 });
});

test("an ASD is squared, and the kind is never guessed", async () => {
  expect([...(await psdOf("10 3\n20 inf", "asd")).psd]).toEqual([9, Infinity]);
  await expect(readPsd(Buffer.from("10 3\n20 4"))).rejects.toThrow(/kind must be "psd"/);
});

test.each([
  ["10 1\n20 1e-4x\n", /line 2: "1e-4x" is not a number/],
  ["1O 1\n20 1\n30 1", /line 1: "1O" is not a number/],
  ["10 nan\n20 1\n30 1", /line 1: "nan"/],
  ["10,5;1,5\n20,5;2,5", /line 1: "10,5".*point/],
  ["10 1 2\n20 1 2", /line 1: .*3 cells/],
  ["20 1\n10 1", /line 2: frequencies must increase/],
  ["10 1\n20 -1", /line 2: "-1" is negative/],
  ["#DIV/0!,1\n20,1\n30,1", /line 1: "#DIV\/0!" is not a number/],
  ["f psd\n", /at least two lines/],
])("%j is refused", (text, message) => expect(psdOf(text)).rejects.toThrow(message));

test("GWOSC strain keeps its times and gaps; other files are refused", async () => {
  const path = join(scratchFolder(), "strain.hdf5");
  const strain = Float64Array.of(1e-21, Number.NaN, -2e-21);
  const writeStrain = (file) => {
    const dataset = file.create_group("strain").create_dataset({ name: "Strain", data: strain });
    dataset.create_attribute("Xstart", 1126259446);
    dataset.create_attribute("Xspacing", 1 / 4096);
  };
  await withHdf5(path, writeStrain, "w");
  await expect(readStrain(path)).rejects.toThrow(/"meta\/Detector" is missing/);
  await withHdf5(path, (file) => file.create_group("meta").create_dataset({ name: "Detector", data: "L1" }), "a");
  expect(await readStrain(path)).toEqual({ name: "L1", startTime: 1126259446, deltaT: 1 / 4096, strain });
  await expect(readStrain(Buffer.from("10 1\n"))).rejects.toThrow(/not an HDF5 file/);
});
