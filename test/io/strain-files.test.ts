import { execFileSync } from "node:child_process";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { detectorResponse } from "../../dist/index.js";
import { readPsd, readStrain, readTable } from "../../dist/io/index.js";
import { withHdf5 } from "../support/hdf5.js";
import { scratchFolder } from "../support/processes.js";

const START = 1e9;
const RATE = 16;
const sample = (i) => 1e-21 * Math.sin(i * i + 1);
const samples = (from, to) => Array.from({ length: to - from }, (_, i) => sample(from + i));

/** Samples [from, to) of one endless series. */
function text(from, to, { head = "time,H1", rate = RATE, start = START } = {}) {
  const rows = samples(from, to).map((value, i) => `${start + (from + i) / rate},${value}`);
  return Buffer.from([head, ...rows].join("\n"));
}

async function gwosc(from, to, { detector = "H1", quality, injections } = {}) {
  const path = join(scratchFolder(), "strain.h5");
  const write = (file) => {
    const series = (group, name, data, step) => {
      const dataset = group.create_dataset({ name, data });
      dataset.create_attribute("Xstart", START + from / RATE);
      dataset.create_attribute("Xspacing", step);
    };
    series(file.create_group("strain"), "Strain", Float64Array.from(samples(from, to)), 1 / RATE);
    file.create_group("meta").create_dataset({ name: "Detector", data: detector });
    if (!quality) return;
    const [simple, injected] = ["simple", "injections"].map((name, i) =>
      (i ? file.get("quality") : file.create_group("quality")).create_group(name),
    );
    series(simple, "DQmask", Uint32Array.from(quality), 1);
    simple.create_dataset({ name: "DQShortnames", data: ["DATA", "CBC_CAT1", "CBC_CAT2"] });
    series(injected, "Injmask", Uint32Array.from(injections), 1);
    injected.create_dataset({ name: "InjShortnames", data: ["NO_CBC_HW_INJ", "NO_BURST_HW_INJ"] });
  };
  await withHdf5(path, write, "w");
  return path;
}

test("any time of any files, in any order, is that part of the whole, with NaN between them", async () => {
  const piece = fc.record({ from: fc.nat(600), length: fc.integer({ min: 2, max: 300 }), isText: fc.boolean() });
  const check = async (pieces, first, length) => {
    const files = [];
    for (const { from, length, isText } of pieces)
      files.push(isText ? text(from, from + length) : await gwosc(from, from + length));
    const isHeld = (i) => pieces.some(({ from, length }) => from <= i && i < from + length);
    const held = Array.from({ length }, (_, i) => first + i).filter(isHeld);
    const reading = readStrain(files, { from: START + first / RATE, to: START + (first + length) / RATE });
    if (held.length === 0) {
      await expect(reading).rejects.toThrow(/H1 has no strain in GPS .*it was given for GPS/);
      return;
    }
    const { startTime, strain } = await reading;
    const expected = samples(held[0], held.at(-1) + 1).map((value, i) => (isHeld(held[0] + i) ? value : Number.NaN));
    expect([startTime, [...strain]]).toEqual([START + held[0] / RATE, expected]);
  };
  const pieces = fc.array(piece, { minLength: 1, maxLength: 4 });
  await fc.assert(fc.asyncProperty(pieces, fc.nat(700), fc.integer({ min: 1, max: 900 }), check), { seed: 1 });
});

test.each([
  [text(32, 64, { rate: 32 }), /rates are 16 and 32 Hz/],
  [text(32, 64, { start: START + 0.01 }), /samples of one lie between/],
  [text(0, 32, { start: START + 1 }), /overlap, and differ at GPS 1000000001/],
  [text(32, 64, { head: "time,L1" }), /strain of H1 and L1/],
  [text(32, 64, { start: 2e9 }), /needs about 130 GB of memory.*--gps/],
])("files that cannot be joined: %#", (other, message) =>
  expect(readStrain([text(0, 32), other])).rejects.toThrow(message),
);

test("flags are joined across files and cut to the time read, and a gap raises none", async () => {
  const files = [
    await gwosc(0, 64, { quality: [3, 3, 0, 7], injections: [3, 3, 0, 2] }),
    await gwosc(64, 128, { quality: [7, 7, 7, 1], injections: [2, 3, 3, 3] }),
  ];
  const { flags } = await readStrain(files, { from: START + 0.5, to: START + 7 });
  expect(flags).toEqual([
    { kind: "injection", name: "CBC_HW_INJ", spans: [[START + 3, START + 5]] },
    { kind: "quality", name: "CBC_CAT2", spans: [[START + 0.5, START + 2]] },
  ]);
});

test("a table of strain may have an index, and a column for each detector", async () => {
  const file = Buffer.from(",time,H1,L1\n0,100.0,1e-21,3e-21\n1,100.25,2e-21,4e-21\n");
  const strain = Float64Array.of(3e-21, 4e-21);
  expect(await readStrain(file, { detector: "L1" })).toEqual({ name: "L1", startTime: 100, deltaT: 0.25, strain });
  await expect(readStrain(file, { detector: "V1" })).rejects.toThrow(/"H1", "L1": choose one.*--channel V1=H1/);
});

test("GEO has both of its names", async () => {
  const file = await gwosc(0, 16, { detector: "G1" });
  expect([(await readStrain(file)).name, (await readStrain(file, { detector: "GEO600" })).name]).toEqual([
    "G1",
    "GEO600",
  ]);
  const sky = { ra: 1, dec: 0.3, psi: 2, geocentTime: START };
  expect(detectorResponse("G1", sky)).toEqual(detectorResponse("GEO600", sky));
});

test.each(["E", "ET"])("the three responses of the triangle %s sum to nothing", (prefix) => {
  const sky = { ra: 1, dec: 0.3, psi: 2, geocentTime: START };
  const plus = [1, 2, 3].map((i) => detectorResponse(prefix + i, sky).plus);
  expect(Math.abs(plus[0] + plus[1] + plus[2])).toBeLessThan(0.01 * Math.hypot(...plus));
});

test.each([256, 1024, 4096])("zeros around a short chirp are kept at %i Hz", async (rate) => {
  // A Newtonian chirp from 20 to 110 Hz in 2 s, which ends abruptly.
  const chirp = (t) => 1e-21 * (2.02 - t) ** -0.25 * Math.cos(260 * (2.02 - t) ** 0.625);
  const values = Array.from({ length: 8 * rate }, (_, i) => (i < 3 * rate || i > 5 * rate ? 0 : chirp(i / rate - 3)));
  const head = `# H1, ${rate} samples per second, starting GPS 0 duration 8\n`;
  expect([...(await readStrain(Buffer.from(head + values.join("\n")))).strain]).toEqual(values);
});

test.skipIf(process.platform === "win32")("every reader takes a pipe", async () => {
  const pipe = join(scratchFolder(), "pipe");
  execFileSync("mkfifo", [pipe]);
  const through = async (content, read) => (await Promise.all([read(pipe), writeFile(pipe, content)]))[0];
  expect([...(await through(text(0, 4), readStrain)).strain]).toEqual(samples(0, 4));
  expect([...(await through("1 2\n3 4", (file) => readPsd(file, { kind: "psd" }))).psd]).toEqual([2, 4]);
  expect([...(await through("mass1,mass2\n3,2", readTable)).binaries.mass1]).toEqual([3]);
});
