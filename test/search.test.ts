import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import fc from "fast-check";
import { expect, test } from "vitest";
import { CATALOG } from "../dist/models/find.js";
import { hasTides } from "../dist/parameters/tides.js";
import { EDGE, planSegments } from "../src/tasks/search/segments.ts";
import { useEngine } from "./support/engines.ts";
import { withHdf5 } from "./support/hdf5.ts";
import { gwsur, scratchFolder } from "./support/processes.ts";

const cpu = useEngine({ backend: "cpu" });
const [START, RATE, SECONDS, SIGMA] = [1_200_000_000, 1024, 100, 1e-21];
const PSD = (2 * SIGMA ** 2) / RATE;
const BINARY = { mass1: 30, mass2: 25, fLow: 20, distance: 200 };

/** White noise of deviation `sigma`, with the binary's peak `at` seconds in, and no data from 70 to 72 s. */
async function writeStrain(cwd, name, at, sigma, source = { model: "IMRPhenomD", binary: BINARY }) {
  const model = await cpu.load(source.model);
  const { plus } = await model.timeDomain(source.binary, { start: -at, deltaT: 1 / RATE, length: SECONDS * RATE });
  let state = name.charCodeAt(0);
  const uniform = () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  const data = plus.map((h) => h + sigma * Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform()));
  data.fill(Number.NaN, 70 * RATE, 72 * RATE);
  const write = (file) => {
    const dataset = file.create_group("strain").create_dataset({ name: "Strain", data });
    dataset.create_attribute("Xstart", START);
    dataset.create_attribute("Xspacing", 1 / RATE);
    file.create_group("meta").create_dataset({ name: "Detector", data: name });
  };
  await withHdf5(join(cwd, name), write, "w");
}

async function setUp(times, sigma = SIGMA, bank = "mass1,mass2,spin1z\n15,15,0\n30,25,0\n30,25,2\n60,50,0\n", source?) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "bank.csv"), bank);
  writeFileSync(join(cwd, "psd.txt"), `0 ${PSD}\n512 ${PSD}\n`);
  writeFileSync(join(cwd, "low.txt"), `0.01 ${PSD}\n2.048 ${PSD}\n`);
  for (const [name, at] of Object.entries(times)) await writeStrain(cwd, name, at, sigma, source);
  const strain = Object.keys(times).flatMap((name) => ["--strain", `${name}=${name}`]);
  return (...args) => gwsur(["search", "bank.csv", ...strain, "--f-max", 512, ...args], { cwd });
}

async function optimalSnr() {
  const { plus } = await (await cpu.load("IMRPhenomD")).frequencyDomain(BINARY, { deltaF: 1 / 32, fMax: 512 });
  return Math.sqrt(plus.reduce((sum, value) => sum + (4 / 32) * (value ** 2 / PSD), 0));
}

test("segments tile exactly the uncorrupted times of each detector", () => {
  const spans = fc
    .uniqueArray(fc.nat(400), { minLength: 4, maxLength: 4 })
    .map((edges) => edges.sort((a, b) => a - b))
    .map((edges) => ({ spans: [edges.slice(0, 2), edges.slice(2)] }));
  const property = fc.property(
    fc.array(spans, { minLength: 1, maxLength: 3 }),
    fc.nat(40),
    fc.nat(20),
    (detectors, length, extra) => {
      const segments = planSegments(detectors, length, [-Infinity, Infinity], length + extra);
      for (const one of detectors) {
        const own = segments.filter((segment) => segment.detectors.includes(one));
        for (let t = 0.5; t < 400; t++) {
          const isClean = ([from, to]) => from + EDGE + length < t && t < to - EDGE;
          const covering = own.filter(({ valid }) => valid[0] < t && t < valid[1]);
          expect(covering.map(({ data }) => isClean(data))).toEqual(one.spans.some(isClean) ? [true] : []);
        }
        for (const { data } of own) {
          expect(one.spans.some(([from, to]) => from <= data[0] && data[1] <= to)).toBe(true);
        }
      }
    },
  );
  fc.assert(property, { seed: 1, numRuns: 30 });
});

test("an injection in noise is found in both detectors, past a gap and a failed row", async () => {
  const search = await setUp({ H1: 85.25, L1: 85.257 });
  const { code, stdout, stderr } = await search("--json", "--strict");
  expect(code).toBe(3);
  expect(stderr).toContain(`H1 has no data in GPS ${START + 70} to ${START + 72}`);
  expect(stderr).toMatch(/1 of 4 rows failed:\n {2}1 out-of-range, such as row 2/);
  const { triggers } = JSON.parse(stdout);
  expect(triggers.map(({ row }) => row).sort()).toEqual([0, 1, 3]);
  const [{ row, peaks, networkSnr }, expected] = [triggers[0], await optimalSnr()];
  expect([row, networkSnr]).toEqual([1, Math.hypot(peaks[0].snr, peaks[1].snr)]);
  for (const [d, at] of [85.25, 85.257].entries()) {
    expect(Math.abs(peaks[d].time - START - at)).toBeLessThan(0.002);
    // Noise moves an SNR by about 1; a PSD from ten segments, one of which holds the signal, by a tenth or so.
    expect(Math.abs(peaks[d].snr - expected)).toBeLessThan(3 + 0.15 * expected);
  }
});

/** The loudest template in strain without noise, by the CSV's column names. */
async function loudestOfPure(times) {
  const search = await setUp(times, 0);
  const { stdout } = await search("--psd", "H1=psd.txt", "--psd", "L1=psd.txt", "--csv", "--gps", `0,${START + 40}`);
  const [names, cells] = stdout.split("\n").map((line) => line.split(","));
  return Object.fromEntries(names.map((name, i) => [name, cells[i]]));
}

test("without noise each SNR is the optimal one, even with a segments' border between the two peaks", async () => {
  const found = await loudestOfPure({ H1: 32 - EDGE - 4 / RATE, L1: 32 - EDGE + 4 / RATE });
  expect(found.row).toBe("1");
  for (const snr of [found.snrH1, found.snrL1]) expect(snr / (await optimalSnr())).toBeCloseTo(1, 2);
});

test.each([
  [
    "a surrogate starts under the band, with its spins as given",
    "NRSur7dq2",
    { mass1: 270, mass2: 230, spin1x: 0.6 },
    512,
  ],
  ["TaylorF2 ends at its last stable orbit", "TaylorF2", { mass1: 15, mass2: 10, spin1x: 0 }, 175.875],
])("without fLow, %s", async (_, model, binary, fMax) => {
  const bank = `mass1,mass2,spin1x\n${Object.values(binary)}\n`;
  const search = await setUp({ H1: 20.0004 }, 0, bank, { model, binary });
  const { stdout } = await search("--model", model, "--psd", "H1=psd.txt", "--json", "--gps", `0,${START + 40}`);
  const { plus } = await (await cpu.load(model)).frequencyDomain(binary, { deltaF: 1 / 32, fMax });
  const optimal = Math.sqrt(plus.subarray(2 * 20 * 32).reduce((sum, value) => sum + (4 / 32) * (value ** 2 / PSD), 0));
  const [{ networkSnr, peaks }] = JSON.parse(stdout).triggers;
  expect(networkSnr / optimal).toBeCloseTo(1, 2);
  expect(peaks[0].time - START).toBeCloseTo(20.0004, 4);
});

test("peaks too far apart for one signal do not add", async () => {
  const found = await loudestOfPure({ H1: 20, L1: 20 + 20 / RATE });
  expect([found.snrH1, found.snrL1].sort()).toEqual(["", found.networkSnr]);
  expect(found.networkSnr / (await optimalSnr())).toBeCloseTo(1, 2);
});

test("the wrong detector and times without data are refused", async () => {
  const search = await setUp({ H1: 30 });
  for (const [args, code, message] of [
    [["--strain", "L1=H1"], 2, /strain of "H1", not of L1/],
    [["--psd", "V1=psd.txt"], 2, /Unknown detector "V1"/],
    [["--gps", `${START},${START + 3}`], 1, /No time in that range can be searched/],
  ])
    expect(await search(...args)).toMatchObject({ code, stdout: "", stderr: expect.stringMatching(message) });
});

test("light templates hide no event from the others, and what they miss is said", async () => {
  const bank = "mass1,mass2,label\n7,7,a\n30,25,b\n1.4,1.4,c\n15,15,d\n";
  const search = await setUp({ H1: 8, L1: 8 }, 0, bank);
  const { code, stdout, stderr } = await search("--psd", "H1=psd.txt", "--psd", "L1=psd.txt", "--json", "--strict");
  const { triggers, searched, leftOut } = JSON.parse(stdout);
  expect(triggers.map(({ row }) => row)).toEqual([1, 3, 0]);
  expect(triggers[0].networkSnr / (await optimalSnr()) / Math.SQRT2).toBeCloseTo(1, 2);
  // The Newtonian chirp times from 20 Hz, with a fifth more, are 1.3, 3.7, 13.0 and 189.4 s.
  const from = (...spans) => spans.map((span) => span.map((time) => START + time));
  expect(searched.H1).toEqual(from([7, 65], [79, 95]));
  expect(leftOut.map(({ rows, wholly, spans }) => [rows, wholly, spans.L1])).toEqual([
    [[3], false, from([7, 9], [79, 81])],
    [[0], false, from([7, 18], [79, 90])],
    [[2], true, searched.L1],
  ]);
  expect(stderr).toContain(`row 0 (up to 13 s long): H1 GPS ${START + 7} to ${START + 18}`);
  expect(stderr).toMatch(/row 2 .*: not searched at all/);
  expect(stderr).toContain('Other columns, not used: "label"');
  expect(code).toBe(3);
});

test("a warning is printed once, however many segments meet it", async () => {
  const search = await setUp({ H1: 30 }, 0, "mass1,mass2\n15,15\n100,2\n120,2\n");
  const { stdout, stderr } = await search("--psd", "H1=psd.txt", "--json");
  expect(stderr.match(/warning \(.*?:/g)).toEqual(["warning (extrapolated) for 2 rows, such as row 1:"]);
  expect(JSON.parse(stdout).warnings).toMatchObject([{ code: "extrapolated", rows: [1, 2] }]);
});

for (const { info } of CATALOG.filter(({ info }) => hasTides(info.parameters)))
  test(`${info.name} finds neutron stars at their time, and lists their tides`, async () => {
    const binary = { mass1: 1.6, mass2: 1.2, lambda1: 2000, lambda2: 4000, fLow: 50, distance: 1 };
    const bank = "mass1,mass2,lambda_1,lambda_2\n1.6,1.2,0,0\n1.6,1.2,2000,4000\n";
    const search = await setUp({ H1: 40 }, SIGMA, bank, { model: info.name, binary });
    const { stdout } = await search("--model", info.name, "--f-low", 50, "--psd", "H1=psd.txt", "--json");
    const [loudest] = JSON.parse(stdout).triggers;
    expect(loudest).toMatchObject({ row: 1, parameters: { lambda1: 2000, lambda2: 4000 } });
    expect(Math.abs(loudest.peaks[0].time - START - 40)).toBeLessThanOrEqual(1 / RATE);
  });

test("noise of the wrong kind, or outside the band, is refused, and a narrow curve is warned of", async () => {
  const search = await setUp({ H1: 50 });
  const noise = (name) => `H1=${fileURLToPath(new URL(`fixtures/files/noise-${name}`, import.meta.url))}`;
  for (const [flags, code, message] of [
    [["--psd", noise("asd.txt")], 1, /looks like an amplitude spectrum.*Give it as --asd/],
    [["--asd", noise("psd.txt")], 1, /looks like a power spectrum.*Give it as --psd/],
    [["--psd", "H1=low.txt"], 1, /ends at 2.048 Hz, and the band starts at 20 Hz/],
    [["--psd", noise("multicolumn.txt"), "--psd-column", "H1=3"], 0, /Took column 3/],
    [
      ["--asd", noise("asd.txt"), "--f-low", 8, "--gps", "1200000049,1200000051"],
      0,
      /narrow-noise.*covers only 10 to 512 Hz/,
    ],
  ])
    expect(await search(...flags)).toMatchObject({ code, stderr: expect.stringMatching(message) });
});

test("a PSD that the strain does not follow is warned of once, and one that it follows is not", async () => {
  const [loud, right] = await Promise.all(
    [3 * SIGMA, SIGMA].map((sigma) => setUp({ H1: 30 }, sigma, "mass1,mass2\n30,25\n")),
  );
  const { stdout, stderr } = await loud("--psd", "H1=psd.txt", "--json");
  expect(stderr.match(/warning \(.*?:/g)).toEqual(["warning (psd-misfit):"]);
  expect(JSON.parse(stdout).dataWarnings).toMatchObject([{ code: "psd-misfit", detector: "H1" }]);
  expect((await right("--psd", "H1=psd.txt")).stderr).not.toContain("warning");
});
