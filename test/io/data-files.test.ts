import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import fc from "fast-check";
import { expect, test } from "vitest";
import { readPsd, readStrain } from "../../dist/io/index.js";
import { withHdf5 } from "../support/hdf5.js";
import { scratchFolder } from "../support/processes.js";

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
  ["1,024;1e-46\n2,048;2e-46", /line 1: "1,024".*point/],
  ["f [mHz],psd\n1,1e-46\n2,1e-46", /frequencies are in "mHz"/],
  ["10 1 2\n20 1 2", /several curves.*--psd-column/],
  ["10 1\n20 1 2", /line 2: .*3 cells/],
  ["20 1\n10 1", /line 2: frequencies must increase/],
  ["10 1\n20 -1", /line 2: "-1" is negative/],
  ["#DIV/0!,1\n20,1\n30,1", /line 1: "#DIV\/0!" is not a number/],
  ["f psd\n", /at least two lines/],
])("%j is refused", (text, message) => expect(psdOf(text)).rejects.toThrow(message));

const ROWS = ["10.5 1e-42 2e-42", "100 1e-47 2e-47", "2048 1e-46 2e-46"];
const indexed = (head, mark, indices = [0, 1, 2]) =>
  head + ROWS.map((row, i) => `${indices[i]} ${row}\n`.replaceAll(" ", mark)).join("");

test.each([
  ["pandas", indexed(",frequency,H1,L1\n", ",")],
  ["pandas, with tabs", indexed("\tfrequency\tH1\tL1\n", "\t")],
  ["pandas, with spaces", indexed(" frequency H1 L1\n", " ")],
  ["pandas, after a selection", indexed(",x,H1,L1\n", ",", [7, 40, 41])],
  ["pandas, twice", indexed(",Unnamed: 0,f,H1,L1\n", ",", ["0 0", "1 1", "2 2"])],
  ["pandas, indexed by frequency", `,H1,L1\n${ROWS.join("\n").replaceAll(" ", ",")}`],
  ["R", indexed('"f" "H1" "L1"\n', " ", ['"1"', '"2"', '"3"'])],
  ["a comment under the header", `# f H1 L1\n# by L1 H1\n${ROWS.join("\n")}`],
  ["frequencies last", "L1,H1,freq\n2e-42,1e-42,10.5\n2e-47,1e-47,100\n2e-46,1e-46,2048"],
  ["decimal commas", `f;H1;L1\n${ROWS.join("\n").replaceAll(" ", ";").replace(".", ",")}`],
  ["a row of units", "f,H1,L1\nkHz,1/Hz,1/Hz\n0.0105,1e-42,2e-42\n0.1,1e-47,2e-47\n2.048,1e-46,2e-46"],
])("each detector gets its own curve, by frequency: %s", async (_, text) => {
  for (const [detector, psd] of Object.entries({ H1: [1e-42, 1e-47, 1e-46], L1: [2e-42, 2e-47, 2e-46] })) {
    const curve = await readPsd(Buffer.from(text), { kind: "psd", detector });
    expect([[...curve.frequencies], [...curve.psd]]).toEqual([[10.5, 100, 2048], psd]);
  }
});

test.each([indexed("", ","), indexed(",0,1,2\n", ",")])("an index is no frequency without a header", async (text) => {
  const { frequencies, psd } = await readPsd(Buffer.from(text), { kind: "psd", column: 4 });
  expect([...frequencies, psd[0]]).toEqual([10.5, 100, 2048, 2e-42]);
});

test("whole frequencies are no index, and zeros stay zeros", async () => {
  const { frequencies, psd } = await readPsd(Buffer.from("0 0 0\n1 1e-46 1\n2 2e-46 0"), { kind: "psd", column: 2 });
  expect([...frequencies, ...psd]).toEqual([0, 1, 2, 0, 1e-46, 2e-46]);
});

test.each([
  "f,H1\n10,1e-46\n20,1e-46",
  "# freq psd_hanford\n10 1e-46\n20 1e-46",
  `# H1 L1 noise\n${ROWS.join("\n")}`,
  `# L1 by frequency\n${ROWS.join("\n")}`,
])("%j has no curve for L1", (text) =>
  expect(readPsd(Buffer.from(text), { kind: "psd", detector: "L1" })).rejects.toThrow(/no curve labelled L1/),
);

test.each([
  ["f,H1,L1\n10,1e-46,\n20,1e-46,", "L1", /line 2: column 3 is empty/],
  ["# f\tH1\tL1\n10\t\t1e-46\n20\t\t1e-46", "H1", /line 2: column 2 is empty/],
  ["# f H1 L1\n10 1e-46\n20 1e-46", "L1", /line 2: the header has 3 columns/],
  ["f,psd,detector\n10,1e-46,H1\n20,1e-46,H1", "L1", /no curve labelled L1/],
])("%j does not give %s its neighbour's curve", (text, detector, message) =>
  expect(readPsd(Buffer.from(text), { kind: "psd", detector })).rejects.toThrow(message),
);

test.each([
  "f,psd,remarks\n10,1e-46,good\n20,2e-46,",
  "# frequency, PSD, from the third run\n10,1e-46\n20,2e-46",
  "# frequency and PSD of H1\n10 1e-46\n20 2e-46",
  "f\t\tpsd\n10\t\t1e-46\n20\t\t2e-46",
])("%j is one curve", async (text) => expect([...(await psdOf(text)).psd]).toEqual([1e-46, 2e-46]));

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

const fixture = (name) => fileURLToPath(new URL(`../fixtures/${name}`, import.meta.url));

test.each([
  ["files/noise-psd.xml", {}, [0, 512, 1024], [4e-44, 1e-46, 4e-46]],
  ["files/noise-multicolumn.txt", { detector: "H1" }, [10, 20, 40], [1e-40, 4e-44, 4e-46]],
  ["files/noise-multicolumn.txt", { detector: "L1" }, [10, 20, 40], [1.44e-40, 5.76e-44, 5.76e-46]],
  ["files/noise-multicolumn.txt", { detector: "H1", column: 3 }, [10, 20, 40], [1.44e-40, 5.76e-44, 5.76e-46]],
  ["written/pycbc-psd.hdf", { detector: "H1" }, [0, 512, 1024], [1e-46, 1e-46, 1e-46]],
  ["written/pycbc-psd.hdf", { column: "L1/psds/1" }, [0, 512, 1024], [3e-46, 3e-46, 3e-46]],
  ["written/gwpy-psd.hdf5", {}, [10, 510], [1e-46, 2e-46]],
])("%s with %j", async (name, options, frequencies, values) => {
  const curve = await readPsd(fixture(name), { kind: "psd", ...options });
  expect([...curve.frequencies.slice(0, 3)]).toEqual(frequencies);
  for (const [i, value] of values.entries()) expect(curve.psd[i] / value).toBeCloseTo(1, 6);
});

test("an XML series counts from f0, and may be in base64", async () => {
  const text = readFileSync(fixture("files/noise-psd.xml"), "utf8").replace(">0</Param>", ">30</Param>");
  const packed = Buffer.from(Float64Array.of(0, 4e-44, 512, 1e-46, 1024, 4e-46).buffer).toString("base64");
  const binary = text.replace(/<Stream.*<\/Stream>/s, `<Stream Encoding="base64,LittleEndian">${packed}</Stream>`);
  for (const { frequencies, psd } of [await psdOf(text), await psdOf(binary)])
    expect([...frequencies, ...psd]).toEqual([30, 542, 1054, 4e-44, 1e-46, 4e-46]);
  await expect(psdOf(text.replace("1024 4e-46", ""))).rejects.toThrow(/3 rows of 2, but holds 4/);
});

test.each([
  ["files/noise-psd.xml", "L1", /no curve labelled L1.*--psd-column L1=H1/],
  ["files/noise-multicolumn.txt", "V1", /column 2 \("LIGO_Hanford_PSD\(1\/Hz\)"\), column 3.*--psd-column V1=2/],
  ["written/pycbc-psd.hdf", "L1", /several curves.*"L1\/psds\/0", "L1\/psds\/1"/],
])("%s has no one curve for %s", (name, detector, message) =>
  expect(readPsd(fixture(name), { kind: "psd", detector })).rejects.toThrow(message),
);

test("GWOSC's text and GWpy's HDF5 are read", async () => {
  const [text, hdf5] = await Promise.all(
    ["files/strain.txt.gz", "files/strain-gwpy.hdf5"].map(fixture).map(readStrain),
  );
  for (const series of [text, hdf5])
    expect({ ...series, strain: series.strain.length }).toEqual({
      name: "H1",
      startTime: 1e9,
      deltaT: 1 / 4096,
      strain: 4096,
    });
  expect([...text.strain.slice(0, 2)]).toEqual([3.455842e-22, 8.216181e-22]);
});

test.each([
  ["gwpy-channels.hdf5", { detector: "H1" }, "H1", 1e-21],
  ["gwpy-channels.hdf5", { channel: "L1:CLEAN" }, "L1", 3e-21],
  ["gwpy-strain.txt", { detector: "V1" }, "V1", 1e-21],
])("%s with %j", async (file, options, name, size) => {
  const strain = Float64Array.of(size, -size, size);
  expect(await readStrain(fixture(`written/${file}`), options)).toEqual({
    name,
    startTime: 1e9,
    deltaT: 1 / 4096,
    strain,
  });
});

const gwoscText = (values, seconds = values.length / 1024) =>
  Buffer.from(
    `# strain for H1\n# 1024 samples per second\n# starting GPS 1000 duration ${seconds}\n${values.join("\n")}`,
  );

test.each([
  [fixture("written/gwpy-channels.hdf5"), /several channels.*--channel H1=H1:STRAIN/],
  [fixture("written/gwpy-strain.txt"), /does not name its detector/],
  [Buffer.from("IGWD\0\x08\x01\x02"), /frame file.*\n {2}python -c .*TimeSeries.read.* CHANNEL strain.hdf5$/],
  [gwoscText([1, 2], 1), /promises 1024 samples, but it holds 2/],
  [gwoscText([1, "2x"]), /line 5: "2x" is not a number/],
  [Buffer.from("1 0\n2 0\n4 0"), /do not rise evenly/],
  [Buffer.from("1126259446000 0\n1126259446250 0"), /not in GPS seconds/],
])("strain refusal %#", (file, message) => expect(readStrain(file)).rejects.toThrow(message));

test("zeros are a gap in noise, but not in a tapered gate or about a clean signal", async () => {
  const noise = fc
    .sample(fc.integer({ min: 1, max: 2 ** 30 }), { seed: 1, numRuns: 8192, unbiased: true })
    .map((n) => 1e-30 * (n - 2 ** 29));
  const wave = noise.map((_, i) => 1e-21 * Math.sin(0.2 * i + 0.1));
  const outside = (i) => Math.max(0, 2048 - i, i - 3071);
  const cut = (values, rise) =>
    values.map((value, i) => value * Math.sin((Math.PI / 2) * Math.min(1, outside(i) / rise)) ** 2);
  const filled = await readStrain(gwoscText(cut(noise, 1)));
  expect([...filled.strain]).toEqual(noise.map((value, i) => (outside(i) ? value : Number.NaN)));
  expect(filled.notes).toEqual(["H1 is zero in GPS 1002 to 1003, which is taken for a gap."]);
  for (const values of [cut(noise, 256), cut(wave, 1)]) {
    const { strain, notes } = await readStrain(gwoscText(values));
    expect([strain.some(Number.isNaN), notes]).toEqual([false, [expect.stringMatching(/kept as data/)]]);
  }
});
