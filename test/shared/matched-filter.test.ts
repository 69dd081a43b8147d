import { readFileSync } from "node:fs";
import h5wasm from "h5wasm/node";
import { expect, test } from "vitest";
import { onBothBackends } from "../support/engines.js";

/**
 * In H1 and L1. PyCBC's peaks lie on samples at 2,048 Hz. The continuous ones are from LALSimulation's IMRPhenomD and NumPy's
 * transform, padded to 2^21 samples; without the padding, those give PyCBC's.
 */
const PEAKS = [
  { sampled: { row: 636, snr: 19.0734, seconds: 2.4292 }, continuous: { row: 641, snr: 19.09133, seconds: 2.424555 } },
  { sampled: { row: 610, snr: 13.6009, seconds: 2.42383 }, continuous: { row: 610, snr: 13.60322, seconds: 2.423874 } },
];

onBothBackends(({ load }) => {
  test("the bank's peaks in GW150914 are PyCBC's", async () => {
    await h5wasm.ready;
    const file = new h5wasm.File("../shared/banks/pycbc-bank.hdf", "r");
    const bank = Object.fromEntries(["mass1", "mass2", "spin1z", "spin2z"].map((name) => [name, file.get(name).value]));
    file.close();
    const data = JSON.parse(readFileSync("../shared/events/GW150914.json", "utf8"));
    const model = await load("IMRPhenomD");
    const peakIn = async (detector, options) => {
      const { snr, time } = await model.matchedFilter({ ...bank, fLow: 20 }, data, options);
      const own = snr.filter((_, i) => i % 2 === detector);
      const row = own.indexOf(Math.max(...own));
      return { row, snr: own[row], seconds: time[2 * row + detector] - data.startTime };
    };
    for (const [detector, { sampled, continuous }] of PEAKS.entries()) {
      const atSample = data.startTime + Math.round(2048 * sampled.seconds) / 2048;
      for (const [want, options] of [
        [sampled, { timeRange: [atSample, atSample] }],
        [continuous, {}],
      ]) {
        const got = await peakIn(detector, options);
        expect(got.row).toBe(want.row);
        expect(Math.abs(got.snr - want.snr)).toBeLessThan(1e-4);
        expect(Math.abs(got.seconds - want.seconds)).toBeLessThan(1e-5);
      }
    }
  });
});
