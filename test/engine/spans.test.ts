import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Status } from "../../dist/index.js";
import { useEngine } from "../support/engines.js";
import { CLOSED_FORMS, ownNames } from "../support/models.ts";
import { GRID } from "../support/network.js";
import { peakOf } from "../support/numbers.js";
import { rowsWith } from "../support/warnings.js";

describe("a closed form's time series", () => {
  const { load } = useEngine({ backend: "cpu" });

  test.each([
    ["IMRPhenomPv2", { mass1: 150, mass2: 1, spin1x: 0.7 }, /q = 150, spin1x = 0.7/],
    ["TaylorF2", { mass1: 1.4, mass2: 1.4, lambda1: 1e9 }, /lambda1 = 1000000000/],
    ["IMRPhenomPv2_NRTidalv2", { mass1: 1.4, mass2: 1.4, lambda2: 1e9 }, /lambda2 = 1000000000/],
    ["gIMRPhenomD", { mass1: 30, mass2: 20, dChi0: 1e5 }, /dChi0 = 100000/],
  ])("%s has no time series where it breaks down", async (name, binary, message) => {
    const model = await load(name);
    for (const grid of [{ deltaT: 1 / 4096 }, { start: -3, deltaT: 1 / 1024, length: 4096 }])
      expect((await model.timeDomain({ ...binary, fLow: 100 }, grid)).problems[0].message).toMatch(message);
  });

  test("a lambda beyond any neutron star's is extrapolated", async () => {
    const model = await load("IMRPhenomD_NRTidalv2");
    const { status } = await model.frequencyDomain({ mass1: 1.4, mass2: 1.4, lambda2: [5000, 1e9] }, GRID);
    expect([...status]).toEqual([0, Status.Extrapolated]);
  });

  const between = (min, max) => fc.integer({ min: 0, max: 1e4 }).map((n) => min + ((max - min) * n) / 1e4);
  const decades = (min, max) => between(min, max).map((power) => 10 ** power);

  function binariesOf(info, isTrained) {
    const own = ownNames(info).map((name) => {
      const { range, typical } = info.parameters[name];
      if (isTrained) return [name, between(...typical)];
      if (range.max !== undefined) return [name, between(range.min, range.max)];
      const signs = range.min === 0 ? [0, 1] : [0, 0, 0, 0, 1, -1];
      return [name, fc.tuple(fc.constantFrom(...signs), decades(-4, 12)).map(([sign, size]) => sign * size)];
    });
    const most = isTrained ? info.ranges.trained : { q: 2000, spin: 1 };
    const spinOf = (body) =>
      fc.tuple(between(0, most.spin), between(0, Math.PI)).map(([size, tilt]) => ({
        [`spin${body}x`]: info.ranges.precessing ? size * Math.sin(tilt) : 0,
        [`spin${body}z`]: size * Math.cos(tilt),
      }));
    const rest = fc.record({ q: decades(0, Math.log10(Math.min(most.q, 2000))), ...Object.fromEntries(own) });
    return fc.tuple(rest, spinOf(1), spinOf(2)).map((parts) => Object.assign({ inclination: 1 }, ...parts));
  }

  const sweeps = CLOSED_FORMS.flatMap((name) => ["trained", "allowed"].map((range) => [name, range]));
  test.each(sweeps)(
    "%s: over its %s range, a series is short and holds the signal, or says why not",
    async (name, range) => {
      const { geometric, info } = await load(name);
      const isSound = async (given, fLow) => {
        const binary = { ...given, fLow };
        const own = await geometric.timeDomain(binary, { deltaT: 10 });
        const newtonian = (5 * (1 + binary.q) ** 2) / (256 * binary.q * (Math.PI * fLow) ** (8 / 3));
        expect(10 * own.length).toBeLessThan(30 * newtonian + 1000 * binary.q + 1e5);
        if (range === "trained" && Number.isFinite(info.ranges.trained.q)) expect(own.problems).toEqual([]);
        const grid = { start: -3000, deltaT: 10, length: 320 };
        for (const result of [own, await geometric.timeDomain(binary, grid), await geometric.timeDomain(given, grid)]) {
          if (result.status[0] === Status.Failed || rowsWith(result, "no-signal").length > 0) continue;
          expect(peakOf(result.plus)).toBeGreaterThan(1e-4 / binary.q);
          expect(peakOf(result.plus)).toBeLessThan(Infinity);
        }
      };
      const property = fc.asyncProperty(binariesOf(info, range === "trained"), between(0.005, 0.01), isSound);
      await fc.assert(property, { seed: 1, numRuns: 25, endOnFailure: true });
    },
  );
});
