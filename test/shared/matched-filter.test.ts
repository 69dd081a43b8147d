import { readFileSync } from "node:fs";
import h5wasm from "h5wasm/node";
import { expect, test } from "vitest";
import { onBothBackends } from "../support/engines.js";

onBothBackends(({ load }) => {
  test("the bank's peaks in GW150914 are PyCBC's", async () => {
    await h5wasm.ready;
    const file = new h5wasm.File("../shared/banks/pycbc-bank.hdf", "r");
    const bank = Object.fromEntries(["mass1", "mass2", "spin1z", "spin2z"].map((name) => [name, file.get(name).value]));
    file.close();
    const data = JSON.parse(readFileSync("../shared/events/GW150914.json", "utf8"));
    const { snr, time } = await (await load("IMRPhenomD")).matchedFilter({ ...bank, fLow: 20 }, data);
    for (const [d, [peak, row, seconds]] of [
      [19.0734, 636, 2.4292],
      [13.6009, 610, 2.42383],
    ].entries()) {
      const own = snr.filter((_, i) => i % 2 === d);
      expect(own.indexOf(Math.max(...own))).toBe(row);
      expect(Math.abs(own[row] - peak)).toBeLessThan(1e-4);
      expect(Math.abs(time[2 * row + d] - data.startTime - seconds)).toBeLessThan(1e-5);
    }
  });
});
