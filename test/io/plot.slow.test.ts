import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { linearAxis, logAxis } from "../../src/io/plot/axes.ts";
import { curvesOf } from "../../src/io/plot/curves.ts";
import { figure } from "../../src/io/plot/figure.ts";
import { densityOf, outline } from "../../src/tasks/estimate/files/corner-regions.ts";
import { gwsur, scratchFolder } from "../support/processes.ts";

const BINARY = ["--model", "IMRPhenomD", "--mass1", 36, "--mass2", 29, "--f-low", 20];
const linesIn = (svg) =>
  [...svg.matchAll(/points="([^"]*)"/g)].map(([, points]) => points.split(" ").map((p) => p.split(",").map(Number)));

function inScratch() {
  const cwd = scratchFolder();
  return { cwd, run: (...args) => gwsur(args, { cwd }), read: (name) => readFileSync(join(cwd, name), "utf8") };
}

test("thinning keeps the extremes and the order, in few points", () => {
  const property = fc.property(fc.integer({ min: 10, max: 50_000 }), fc.integer({ min: 1, max: 999 }), (length, k) => {
    const plus = new Float64Array(length).map((_, i) => Math.sin(k * i * i) * (1 + (i % 97)));
    const [points] = curvesOf({ start: -1, step: 0.25, plus, cross: plus, fLow: 0 }, "time", [-1, length]);
    const [values, sorted] = [points.map(([, y]) => y), plus.toSorted()];
    expect(points.length).toBeLessThan(3000);
    expect([Math.min(...values), Math.max(...values)]).toEqual([sorted[0], sorted.at(-1)]);
    expect(points.every(([x, y], i) => y === plus[4 * (x + 1)] && (i === 0 || x > points[i - 1][0]))).toBe(true);
  });
  fc.assert(property, { seed: 1, numRuns: 20 });
});

test("an axis of any size has a few even labels, each of which says where it is", () => {
  const drawn = [
    fc.integer({ min: -25, max: 6 }),
    fc.integer({ min: -999, max: 999 }),
    fc.integer({ min: 1, max: 999 }),
  ];
  const property = fc.property(...drawn, (exponent, start, width) => {
    const unit = 10 ** exponent;
    const { ticks, share } = linearAxis(start * unit, (start + width) * unit, 8, unit);
    const labelled = ticks.filter(({ label }) => label);
    expect(labelled.length).toBeGreaterThanOrEqual(3);
    expect(labelled.length).toBeLessThanOrEqual(10);
    const numbers = labelled.map(({ label }) => Number(label.replace("\u2212", "-")));
    for (const [i, { value }] of labelled.entries()) {
      expect(start + width * share(value)).toBeCloseTo(numbers[i], 6);
      expect(numbers[i] - numbers[0]).toBeCloseTo(i * (numbers[1] - numbers[0]), 6);
    }
  });
  fc.assert(property, { seed: 1 });
});

test("a logarithmic axis labels every decade, and puts zero under itself", () => {
  const { ticks, share } = logAxis(5e-15, 2);
  expect(ticks.filter(({ label }) => label)).toHaveLength(15);
  expect(share(0)).toBeLessThan(0);
});

test("a region of a corner plot holds its share of a Gaussian, about its centre", () => {
  const count = 20_000;
  const width = 0.12;
  const radii = Float64Array.from({ length: count }, (_, i) => width * Math.sqrt(-2 * Math.log((i + 0.5) / count)));
  const goldenAngle = Math.PI * (3 - Math.sqrt(5));
  const xs = radii.map((radius, i) => 0.45 + radius * Math.cos(i * goldenAngle));
  const ys = radii.map((radius, i) => 0.55 + radius * Math.sin(i * goldenAngle));
  const [loop, ...others] = outline(densityOf(xs, ys), 0.5);
  expect(others).toEqual([]);
  // The smoothing adds 1.8 of 48 cells in quadrature.
  const expected = Math.hypot(width, 1.8 / 48) * Math.sqrt(2 * Math.LN2);
  for (const [x, y] of loop) expect(Math.hypot(x - 0.45, y - 0.55)).toBeCloseTo(expected, 2);
});

test("text stays text", () => {
  const curve = [0, 1].map((x) => [x, x]);
  const svg = figure("</title>", [{ label: '<script a="b">&x;\u0001\u202e\ud800', curves: [curve, curve] }], "time");
  expect(svg).toContain(">&#60;script a=&#34;b&#34;&#62;&#38;x;\\u0001\\u202e\\ud800</text>");
  expect(svg).toContain("<title>&#60;/title&#62;</title>");
});

test("a neutron-star inspiral falls as f^(-7/6) on the log-log axes", async () => {
  const { run, read } = inScratch();
  const light = ["--model", "IMRPhenomD", "--mass1", 1.4, "--mass2", 1.4, "--f-low", 20];
  await run("plot", ...light, "--delta-f", 0.1, "--f-max", 64, "--range", "20,40", "-o", "a.svg");
  const svg = read("a.svg");
  const [line] = linesIn(svg);
  const decades = [...svg.matchAll(/y="([\d.]+)" text-anchor="end">10</g)].map(([, y]) => Number(y));
  const fall = (line.at(-1)[1] - line[0][1]) / (decades[0] - decades[1]);
  // Post-Newtonian terms change the amplitude by under 1% over this octave.
  expect(Math.abs(fall - (7 / 6) * Math.log10(2))).toBeLessThan(0.01);
  expect(svg).toMatch(/\(1\/Hz\).*Frequency \(Hz\).*1\.4 \+ 1\.4 M/s);
});

test("a row in the other domain is the binary given by flags; nothing is overwritten unasked", async () => {
  const { cwd, run, read } = inScratch();
  await run("generate", ...BINARY, "--delta-f", 1, "--f-max", 512, "-o", "bank.npz");
  await run("plot", ...BINARY, "-o", "flags.svg");
  writeFileSync(join(cwd, "row.svg"), "mine");
  const args = ["plot", "bank.npz", "--domain", "time", "-o", "row.svg"];
  expect(await run(...args)).toMatchObject({ code: 1, stderr: expect.stringContaining("--force") });
  expect(read("row.svg")).toBe("mine");
  await run(...args, "--force");
  expect(linesIn(read("row.svg"))).toHaveLength(2);
  expect(linesIn(read("row.svg"))).toEqual(linesIn(read("flags.svg")));
  expect(readdirSync(cwd).sort()).toEqual(["bank.npz", "flags.svg", "row.svg"]);
});

test("chosen rows are drawn; missing and failed ones are named", async () => {
  const { cwd, run, read } = inScratch();
  const grid = ["--sample-rate", 1024, "--duration", 1];
  await run("generate", "--model", "IMRPhenomD", "--random", 6, ...grid, "--f-low", 20, "-o", "bank.h5");
  await run("generate", ...BINARY, "--spin1z", 2, ...grid, "-o", "bad.h5");
  await run("plot", "bank.h5", "--rows", "0,3-5", "-o", "a.svg");
  expect(read("a.svg").match(/Row \d/g)).toEqual(["Row 0", "Row 3", "Row 4", "Row 5"]);
  for (const [args, code, message] of [
    [["bank.h5", "--rows", 6], 2, /no row 6: its rows are 0 to 5/],
    [["bank.h5", "--rows", "0-99999999999"], 2, /at most 21 rows/],
    [["bank.h5", "--mass1", 3], 2, /leave out their flags/],
    [["bad.h5"], 1, /Row 0 of bad.h5 failed.*spin1z 2/],
  ])
    expect(await run("plot", ...args, "-o", "b.svg")).toMatchObject({ code, stderr: expect.stringMatching(message) });
  expect(readdirSync(cwd)).not.toContain("b.svg");
});
