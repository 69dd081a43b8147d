import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { strainSpectrum, welchPsd } from "../../dist/index.js";
import { readStrain } from "../../dist/io/index.js";
import { estimateCommand } from "../support/estimate.js";
import { gwsur } from "../support/processes.js";

const event = (name) => fileURLToPath(new URL(`../../../shared/events/${name}`, import.meta.url));
const FILES = ["H-H1", "L-L1"].map((site) => event(`${site}_LOSC_4_V2-1126259446-32.hdf5`));

test("the GWOSC files give the reference spectra of GW150914", async () => {
  const { startTime, deltaF, detectors } = JSON.parse(readFileSync(event("GW150914.json"), "utf8"));
  const series = await Promise.all(FILES.map(readStrain));
  const duration = 1 / deltaF;
  // The reference holds 7 digits of the strain, and 6 of the PSD.
  const worst = (got, want) => Math.max(...want.map((value, i) => (value ? Math.abs(got[i] / value - 1) : 0)));
  detectors.forEach(({ name, strain, psd }, i) => {
    expect(series[i].name).toBe(name);
    expect(worst(strainSpectrum(series[i], { startTime, duration }), strain)).toBeLessThan(1e-6);
    expect(worst(welchPsd(series[i], { duration }).psd, psd)).toBeLessThan(1e-5);
  });
});

test("GW150914 with IMRPhenomD agrees with the published posteriors", { timeout: 600_000 }, async () => {
  const strain = ["--strain", `H1=${FILES[0]}`, "--strain", `L1=${FILES[1]}`];
  const { printed, stdout, codes } = await estimateCommand(["--time", "1126259462.4", ...strain, "--particles", 1000]);
  // Nitz et al. (arXiv:1910.05331) and Wong et al. (arXiv:2302.05333) have other noise estimates and priors, which
  // move a result by about a third of its interval's width.
  const published = [
    ["chirp_mass", 30.87, 29.28, 32.45],
    ["chirp_mass", 30.58, 29.12, 32.09],
    ["mass_ratio", 0.85],
    ["chi_eff", -0.04],
    ["luminosity_distance", 474],
  ];
  for (const [name, ...values] of published) {
    const ours = printed(name);
    for (const [i, value] of values.entries())
      expect(Math.abs(ours[i] - value), name).toBeLessThan((ours[2] - ours[1]) / 3);
  }
  const snr = Number(/Best network SNR: (\S+)/.exec(stdout)[1]);
  expect(snr).toBeGreaterThan(22);
  expect(snr).toBeLessThan(25);
  expect(codes).toEqual([]);
});

const LATER = ["H1", "L1"].map((name) => event(`GW170104-${name}.hdf5`));
const LONG_PSDS = ["H1", "L1"].flatMap((name) => ["--psd", `${name}=${event(`GW170104-${name}.psd.gz`)}`]);

test.each([
  ["its own noise", []],
  ["PSDs from long strain", LONG_PSDS],
])("GW170104 with %s agrees with 2-OGC, and raises no doubt about its data", { timeout: 600_000 }, async (_, psds) => {
  const flags = ["--time", 1167559936.6, "--min-chirp-mass", 15, "--max-chirp-mass", 40, "--particles", 400];
  const { printed, codes } = await estimateCommand([...flags, ...psds, "--strain", ...LATER]);
  const ours = printed("chirp_mass");
  for (const [i, value] of [25.18, 23.45, 26.88].entries())
    expect(Math.abs(ours[i] - value)).toBeLessThan((ours[2] - ours[1]) / 4);
  // So few particles may leave the sampler in doubt.
  expect(codes.filter((code) => !["runs-disagree", "not-decorrelated"].includes(code))).toEqual([]);
});

test("NRSur7dq2 finds GW150914, from files without detectors' names", { timeout: 600_000 }, async () => {
  const flags = ["--model", "NRSur7dq2", "--time", "1126259462.4", "--particles", 64, "--strain", ...FILES];
  const { printed, stdout } = await estimateCommand(flags);
  expect(printed("chirp_mass")[0]).toBeGreaterThan(29);
  expect(printed("chirp_mass")[0]).toBeLessThan(33);
  expect(stdout).toMatch(/Best network SNR: 2[234]\./);
});

test("a time that the files do not cover is refused", async () => {
  const { code, stderr } = await gwsur(["estimate", "--time", 1126259477.4, "--strain", ...FILES]);
  expect([code, stderr]).toEqual([1, expect.stringContaining("H1's file does not cover GPS 1126259475 to 1126259479")]);
});
