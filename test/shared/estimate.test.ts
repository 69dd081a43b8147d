import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { dataFromStrain, welchPsd } from "../../dist/index.js";
import { readStrain } from "../../dist/io/index.js";
import { estimate } from "../support/estimate.js";

const event = (name) => fileURLToPath(new URL(`../../../shared/events/${name}`, import.meta.url));
const FILES = ["H-H1", "L-L1"].map((site) => event(`${site}_LOSC_4_V2-1126259446-32.hdf5`));

test("the GWOSC files give the reference spectra of GW150914", async () => {
  const { startTime, deltaF, fLow, fMax, detectors } = JSON.parse(readFileSync(event("GW150914.json"), "utf8"));
  const series = await Promise.all(FILES.map(readStrain));
  const psds = Object.fromEntries(series.map((one) => [one.name, welchPsd(one, { duration: 1 / deltaF })]));
  const data = dataFromStrain(series, { startTime, duration: 1 / deltaF, fLow, fMax, psds });
  // The reference holds 7 digits of the strain, and 6 of the PSD.
  const worst = (got, want) => Math.max(...want.map((value, i) => (value ? Math.abs(got[i] / value - 1) : 0)));
  detectors.forEach(({ name, strain, psd }, i) => {
    expect(data.detectors[i].name).toBe(name);
    expect(worst(data.detectors[i].strain, strain)).toBeLessThan(1e-6);
    expect(worst(data.detectors[i].psd, psd)).toBeLessThan(1e-5);
  });
});

test.each(["IMRPhenomD", "NRSur7dq2"])("the example recovers GW150914 with %s", { timeout: 600_000 }, async (model) => {
  const { chirpMass, snr } = await estimate(["--model", model, "--time", "1126259462.4", "--strain", ...FILES]);
  expect(chirpMass[0]).toBeGreaterThan(29);
  expect(chirpMass[0]).toBeLessThan(33);
  expect(snr).toBeGreaterThan(22);
  expect(snr).toBeLessThan(25);
});
