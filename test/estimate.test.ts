import { spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import Papa from "papaparse";
import { expect, onTestFinished, test, vi } from "vitest";
import { advancedLigoPsd, createEngine, simulateData, toBilby } from "../dist/index.js";
import { findModel } from "../dist/models/find.js";
import { Coordinates } from "../dist/tasks/estimate/coordinates.js";
import { fixed } from "../dist/tasks/estimate/distributions.js";
import { disagreement, ofTheModel, piledUp } from "../dist/tasks/estimate/doubts.js";
import { cornerPlot } from "../dist/tasks/estimate/files/corner.js";
import { priorsFor } from "../dist/tasks/estimate/priors.js";
import { ofTheBestFit } from "../dist/tasks/estimate/residual.js";
import { estimate } from "./support/estimate.js";
import { CLI, gwsur, scratchFolder } from "./support/processes.js";

const TIME = 1126259462.4;
const priors = (lines) => Object.entries(lines).flatMap(([name, text]) => ["--prior", `${name}=${text}`]);
const KNOWN = { chi_1: 0, chi_2: 0, ra: 2.2, dec: -1.2, psi: 0.7, theta_jn: 0.6 };
const BINARY = ["--mass1", 36, "--mass2", 36, "--inclination", 0.6, "--f-max", 256];
const CHEAP = [...BINARY, ...priors(KNOWN), "--particles", 200];
const evenly = (count, from, to) =>
  Float64Array.from({ length: count }, (_, i) => from + ((to - from) * (i + 0.5)) / count);

async function load(name) {
  const engine = await createEngine({ backend: "cpu" });
  onTestFinished(() => engine.close());
  return engine.load(name);
}

test("the released flags recover the example's signal, in files that gwsur reads back", async () => {
  const { printed, samples, plot, folder, stderr, result } = await estimate(["--particles", 240]);
  const [median, low, high] = printed("chirp_mass");
  const injected = (38 * 30) ** 0.6 / (38 + 30) ** 0.2;
  expect(high - low).toBeLessThan(5);
  expect(Math.abs(median - injected)).toBeLessThan(high - low);
  expect(samples).toHaveLength(480);
  expect(samples.flatMap(Object.values).every(Number.isFinite)).toBe(true);
  expect(Object.keys(samples[0]).join()).toContain(
    "mass_1,mass_2,chirp_mass,total_mass,mass_ratio,a_1,a_2,tilt_1,tilt_2,phi_12,phi_jl,theta_jn,phase,luminosity_distance,reference_frequency,ra,dec,psi,geocent_time,chi_eff,network_matched_filter_snr,log_likelihood",
  );
  expect(plot).toContain(`${median.toFixed(1)} (${low.toFixed(1)} to ${high.toFixed(1)})`);
  expect(stderr).toContain("chirp_mass = Uniform(minimum=20, maximum=45)");
  expect(result.meta_data.gwsur).toMatchObject({ formatVersion: 1, sum: "relative binning" });
  expect(readdirSync(folder).sort()).toEqual(["corner.svg", "result.json", "samples.csv"]);
  for (const name of ["result.json", "samples.csv"]) {
    const { code, stdout, stderr } = await gwsur(["params", join(folder, name)]);
    expect(code, stderr).toBe(0);
    const { data } = Papa.parse(stdout, { header: true, dynamicTyping: true, skipEmptyLines: true });
    expect(data[7]).toMatchObject({ mass1: samples[7].mass_1, spin2z: expect.closeTo(samples[7].chi_2, 12), fRef: 25 });
  }
});

test.each([
  ["focused and binned", 25, "relative binning", {}, 45],
  ["under a constraint", 25, "relative binning", { total_mass: "Constraint(0, 85)" }, 85 * 0.25 ** 0.6],
  ["too faint to focus on", 7, "full", {}, 45],
])("the evidence of a signal that is %s is the full sum's integral over the prior", async (_, snr, sum, more, most) => {
  const distance = priors({ mass_ratio: 1, luminosity_distance: "PowerLaw(2, 100, 8000)", ...more });
  const { result } = await estimate([...CHEAP, ...distance, "--particles", 1000, "--snr", snr, "--zero-noise"]);
  const model = await load("IMRPhenomD");
  const known = { inclination: 0.6, fRef: 25, fLow: 20, ra: 2.2, dec: -1.2, psi: 0.7, geocentTime: TIME };
  const binary = { ...known, mass1: 36, mass2: 36, distance: result.injection_parameters.luminosity_distance };
  const layout = { startTime: 1126259460, duration: 4, fLow: 20, fMax: 256, detectors: ["H1", "L1"] };
  const data = await simulateData({ ...layout, noise: "zero", injection: { model, binary } });
  const marginalize = { phase: true, distance: { min: 100, max: 8000 }, time: { min: TIME - 0.1, max: TIME + 0.1 } };
  const mass = evenly(1000, 20, most).map((chirpMass) => chirpMass * 2 ** 0.2);
  const { logLikelihoodRatio } = await (await model.likelihood(data, { marginalize })).evaluate({
    ...binary,
    mass1: mass,
    mass2: mass,
  });
  const integral = Math.log(logLikelihoodRatio.reduce((total, value) => total + Math.exp(value), 0) / mass.length);
  expect(result.meta_data.gwsur.sum).toBe(sum);
  expect(Math.abs(result.log_bayes_factor - integral)).toBeLessThan(0.15);
  // Without noise, <d|d> is the square of the SNR.
  expect(result.log_noise_evidence).toBeCloseTo(-(snr ** 2) / 2, 0);
});

test("tides are sampled by default, and a prior file is read", async () => {
  const file = join(scratchFolder(), "stars.prior");
  writeFileSync(
    file,
    Object.entries({ ...KNOWN, chirp_mass: "Uniform(1.19, 1.2)", chi_1: 0.5 })
      .map((line) => line.join(" = "))
      .join("\n"),
  );
  const flags = [
    "--model",
    "TaylorF2",
    "--prior-file",
    file,
    ...priors({ chi_1: 0 }),
    "--f-low",
    60,
    "--snr",
    40,
    "--zero-noise",
  ];
  const { printed, result, codes } = await estimate([...flags, "--particles", 200]);
  expect(result.meta_data.gwsur.settings.duration).toBe(16);
  for (const name of ["chirp_mass", "lambda_tilde"]) {
    const [median, low, high] = printed(name);
    expect(Math.abs(median - result.injection_parameters[name])).toBeLessThan(high - low);
  }
  expect(printed("chirp_mass")[2] - printed("chirp_mass")[1]).toBeLessThan(0.003);
  expect(codes).not.toContain("approximation");
});

test.each([
  ["no-signal", ["--snr", 0.1, ...priors({ luminosity_distance: "PowerLaw(2, 100, 3000)" })], "Bayes factor"],
  ["at-bound", ["--max-chirp-mass", 29], "chirp_mass is piled against its upper bound, 29"],
  ["too-long", ["--f-low", 10, "--duration", 4], "Raise --duration"],
])("it doubts: %s", async (code, flags, message) => {
  const { doubts, stderr, plot } = await estimate([...CHEAP, ...flags, "--strict"], { exitCode: 3 });
  expect(doubts).toContainEqual({ code, message: expect.stringContaining(message) });
  expect(stderr).toContain(`doubt (${code})`);
  expect(plot).toContain(code);
});

test("it says how much of the prior a model cannot make, and why", async () => {
  const flags = [
    "--model",
    "NRSur7dq2",
    ...priors({ mass_ratio: "Uniform(0.1, 1)", phase: 0, chirp_mass: 40, geocent_time: TIME }),
  ];
  const { doubts } = await estimate([...CHEAP, ...flags, "--mass1", 46, "--mass2", 46, "--particles", 64]);
  const { message } = doubts.find(({ code }) => code === "outside-model");
  // The model ends at a mass ratio of 1 / 3.01.
  expect(Math.abs(Number(/About (\d+)%.*out-of-range/.exec(message)[1]) - (100 * (1 / 3.01 - 0.1)) / 0.9)).toBeLessThan(
    5,
  );
});

test("it doubts a surrogate that starts inside the band", async () => {
  const model = await load("NRSur7dq2");
  const data = await simulateData({
    startTime: 1126259460,
    duration: 4,
    fLow: 20,
    fMax: 256,
    detectors: ["H1"],
    noise: "zero",
  });
  const codesAt = async (mass) => {
    const row = { mass1: mass, mass2: mass, distance: 500, fRef: 40, ra: 1, dec: 1, psi: 1, geocentTime: TIME };
    return (await ofTheModel({ model, data, fRef: 40 }, row)).map(({ code }) => code);
  };
  expect([await codesAt(20), await codesAt(45)]).toEqual([["starts-in-band"], []]);
});

test("the jump to a precessing source's mirror image keeps one detector's signal", async () => {
  const model = await load("NRSur7dq2");
  const priors = priorsFor(model.info, { time: TIME }, { ra: fixed(2.2), dec: fixed(-1.2), chirp_mass: fixed(35) });
  const layout = { startTime: 1126259460, duration: 4, fLow: 20, fMax: 256, detectors: ["H1"] };
  const coordinates = new Coordinates({ model, priors, data: layout, fRef: 25 }, { detectors: ["H1"], integrated: {} });
  const binaryAt = async (point) =>
    Object.fromEntries(Object.entries((await coordinates.map(point)).binaries).map(([name, [value]]) => [name, value]));
  const point = evenly(coordinates.names.length, 0.9, 0.1);
  const data = await simulateData({ ...layout, noise: "zero", injection: { model, binary: await binaryAt(point) } });
  coordinates.symmetries[0](point);
  const { logLikelihoodRatio, optimalSnr } = await (await model.likelihood(data)).evaluate(await binaryAt(point));
  expect(logLikelihoodRatio[0] / (optimalSnr[0] ** 2 / 2)).toBeCloseTo(1, 2);
});

test("it doubts runs that differ in a parameter, or in a mode of the inclination", () => {
  const runs = (...parts) => Float64Array.from(parts.flatMap(([from, to]) => [...evenly(2000, from, to)]));
  const alike = { mass_ratio: runs([0.5, 1], [0.5, 1]), theta_jn: runs([0, 3], [0, 3]) };
  const messages = (samples) => disagreement({ ...alike, ...samples }, ["mass_ratio"], 2).map(({ message }) => message);
  expect(messages({})).toEqual([]);
  expect(messages({ mass_ratio: runs([0.5, 1], [0.6, 1]) })).toEqual([expect.stringContaining("mass_ratio")]);
  expect(messages({ theta_jn: runs([0, 3], [1, 3]) })).toEqual([expect.stringContaining("inclination")]);
});

test("equal masses, and a narrow peak beside a bound, are not piled up", () => {
  const model = findModel("IMRPhenomD");
  const { chirp_mass, mass_ratio } = priorsFor(model.info, { time: TIME }).of;
  const problem = { model, priors: { of: { chirp_mass, mass_ratio }, constraints: {} } };
  expect(piledUp(problem, { chirp_mass: evenly(500, 20.3, 20.5), mass_ratio: evenly(500, 0.95, 1) })).toEqual([]);
  expect(piledUp(problem, { chirp_mass: evenly(500, 20, 20.5), mass_ratio: evenly(500, 0.25, 0.3) })).toHaveLength(2);
});

test("a killed run owns its folder until it dies, and resumes to the same samples", async () => {
  const [folder, other] = [scratchFolder(), scratchFolder()];
  const flags = [...BINARY, "--particles", 400];
  const child = spawn(process.execPath, [CLI, "estimate", "--output", folder, ...flags.map(String)], {
    stdio: "ignore",
  });
  onTestFinished(() => child.kill("SIGKILL"));
  const checkpoint = join(folder, "checkpoint-1.bin");
  await vi.waitUntil(() => existsSync(checkpoint), { timeout: 120_000, interval: 5 });
  if (process.platform !== "win32") {
    child.kill("SIGSTOP");
    const second = await gwsur(["estimate", "--output", folder, ...flags]);
    expect([second.code, second.stderr]).toEqual([1, expect.stringContaining("Another run is writing")]);
  }
  child.kill("SIGKILL");
  await once(child, "exit");
  copyFileSync(checkpoint, join(other, "checkpoint-1.bin"));
  const resumed = await estimate(flags, { folder });
  expect(resumed.stderr).toContain("Resuming from");
  expect(resumed.samples).toEqual((await estimate(flags)).samples);
  expect((await estimate(CHEAP, { folder: other })).stderr).toContain("is of other data or settings");
});

test.each([
  [["--strain", "H1=a.hdf5"], "--strain needs --time"],
  [["--strain", "H1=a.hdf5", "--time", 5, "--mass1", 30], "cannot be used with"],
  [["--min-chirp-mass", 50], "must be under --max-chirp-mass"],
  [["--mass1", 30], "both --mass1 and --mass2"],
  [["--lambda1", 30], "has no parameter lambda1"],
  [["--prior", "mass_ratio"], "Expected NAME = PRIOR"],
  [priors({ geocent_time: "Uniform(-0.1, 0.1)" }), "must lie in the segment"],
  [priors({ mass_1: "Constraint(1, 2)" }), "meet its constraints"],
])("%j is refused", async (flags, message) => {
  const { code, stderr } = await gwsur(["estimate", "--output", scratchFolder(), ...flags]);
  expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
});

test("a plot's words stay text", () => {
  const axis = { label: "<b>_x", values: evenly(100, 0, 1), interval: [0.05, 0.5, 0.95], caption: "<b>" };
  expect(cornerPlot("<b>", [axis, axis], ["<b>"])).not.toContain("<b>");
});

test("a result is replaced only with --force, and an output that cannot be written is refused before the work", async () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, "samples.csv"), "earlier");
  mkdirSync(join(folder, "other", "corner.svg"), { recursive: true });
  for (const [flags, message] of [
    [["--output", folder], "samples.csv exists. Add --force"],
    [["--output", join(folder, "other"), "--force"], "corner.svg: it is a folder"],
    [["--output", join(folder, "samples.csv"), "--force"], "Cannot write"],
    [["--output", join(folder, "new"), "--particles", 1e6, "--runs", 64], "the limit is 750000"],
    [["--output", join(folder, "new"), "--duration", 1e9], "GB of memory"],
  ]) {
    const { code, stderr } = await gwsur(["estimate", ...CHEAP, ...flags]);
    expect([code, stderr.trim().split("\n")]).toEqual([1, [expect.stringContaining(message)]]);
  }
  expect(readdirSync(folder).sort()).toEqual(["other", "samples.csv"]);
  expect(readFileSync(join(folder, "samples.csv"), "utf8")).toBe("earlier");
  expect((await estimate([...CHEAP, "--force"], { folder })).samples).toHaveLength(400);
});

test.each([
  ["IMRPhenomD", {}],
  ["IMRPhenomPv2", { spin1x: 0.4, spin2y: -0.3 }],
  ["IMRPhenomD_NRTidalv2", { mass1: 1.6, mass2: 1.2, lambda1: 300, lambda2: 900, distance: 5 }],
])("%s's best fit is doubted only if it leaves a burst, or a curve misses its band", async (name, own) => {
  const model = await load(name);
  const sky = { ra: 2.2, dec: -1.2, psi: 0.7, geocentTime: TIME };
  const binary = {
    mass1: 36,
    mass2: 30,
    spin1z: -0.3,
    spin2z: 0.2,
    distance: 100,
    inclination: 1,
    phiRef: 1,
    ...own,
    ...sky,
  };
  const layout = { startTime: 1126259460, duration: 4, fLow: 20, fMax: 512, detectors: ["H1", "L1"], noise: 1 };
  const doubted = async (fit, top) => {
    const frequencies = evenly(500, 15, top);
    const psds = { H1: { frequencies, psd: advancedLigoPsd({ frequencies }) } };
    const data = await simulateData({
      ...layout,
      psds,
      injection: { model, binary: { ...binary, fLow: 20, fRef: 25 } },
    });
    const samples = { ...toBilby({ ...binary, ...fit, fRef: 25 }), log_likelihood: Float64Array.of(0) };
    return [...new Set((await ofTheBestFit({ model, data, fRef: 25 }, samples, psds)).map(({ code }) => code))];
  };
  expect(await doubted({}, 500)).toEqual([]);
  expect(await doubted({}, 70)).toEqual(["narrow-noise"]);
  expect(await doubted({ phiRef: 2 }, 500)).toEqual(["glitch"]);
});
