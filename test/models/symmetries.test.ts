import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { onBothBackends } from "../support/engines.ts";
import { exchanged, MODELS, ownNames } from "../support/models.ts";
import { draw, one, peakOf, relativeError, strainOf } from "../support/numbers.ts";

const grid = { start: -0.3, deltaT: 1 / 1024, length: 330 };
const forSeeds = (check) => fc.assert(fc.asyncProperty(fc.nat(), check), { seed: 7, numRuns: 4 });

const factorial = (n) => (n < 2 ? 1 : n * factorial(n - 1));

/** The spin-weight -2 harmonic without its azimuth, from Wigner's sum for d^l_{m,2}. */
function harmonic(l, m, angle) {
  let sum = 0;
  for (let s = Math.max(0, 2 - m); s <= Math.min(l + 2, l - m); s++) {
    const powers = Math.cos(angle / 2) ** (2 * l + 2 - m - 2 * s) * Math.sin(angle / 2) ** (m - 2 + 2 * s);
    sum += ((-1) ** (m + s) * powers) / [l + 2 - s, s, m - 2 + s, l - m - s].map(factorial).reduce((a, b) => a * b);
  }
  return (
    sum * Math.sqrt(([l + m, l - m, l + 2, l - 2].map(factorial).reduce((a, b) => a * b) * (2 * l + 1)) / (4 * Math.PI))
  );
}

onBothBackends(({ load, tolerance }) => {
  describe.each(MODELS)("%s", (name) => {
    test("naming the bodies the other way round changes nothing", () =>
      forSeeds(async (seed) => {
        const model = await load(name);
        const binary = { ...one(draw(model, 1, seed)), fRef: 40 };
        const both = await model.timeDomain([binary, exchanged(model.info, binary)], grid);
        expect(relativeError(strainOf(both, 1), strainOf(both, 0))).toBeLessThan(tolerance);
      }));

    test("the modes sum to the polarizations, in either order of the masses", () =>
      forSeeds(async (seed) => {
        const model = await load(name);
        const drawn = { ...one(draw(model, 1, seed)), fLow: 35 };
        const binary = seed % 2 ? drawn : exchanged(model.info, drawn);
        const { modes, data, length } = await model.modes(binary, grid, { taper: 0.2 });
        const sum = new Float64Array(2 * length);
        for (const [i, [l, m]] of modes.entries()) {
          const [size, angle] = [harmonic(l, m, binary.inclination), m * (Math.PI / 2 - binary.phiRef)];
          for (let n = 0; n < length; n++) {
            const [re, im] = data.subarray(2 * (i * length + n));
            sum[n] += size * (re * Math.cos(angle) - im * Math.sin(angle));
            sum[length + n] -= size * (re * Math.sin(angle) + im * Math.cos(angle));
          }
        }
        expect(relativeError(sum, strainOf(await model.timeDomain(binary, grid, { taper: 0.2 })))).toBeLessThan(
          tolerance,
        );
      }));

    test("physical units are geometric ones, scaled", async () => {
      const model = await load(name);
      const seconds = 90 * 4.925490947641267e-6;
      const drawn = one(draw(model, 1));
      const own = Object.fromEntries(ownNames(model.info).map((key) => [key, drawn[key]]));
      const common = { spin1z: 0.4, inclination: 1, ...own };
      const physical = await model.timeDomain({ mass1: 35, mass2: 55, distance: 400, fRef: 40, ...common }, grid);
      const scaledGrid = { ...grid, start: grid.start / seconds, deltaT: grid.deltaT / seconds };
      const geometric = await model.geometric.timeDomain({ q: 35 / 55, fRef: 40 * seconds, ...common }, scaledGrid);
      const scale = (90 * 1476.6250380501247) / (400e6 * 3.085677581491367e16);
      expect(
        relativeError(
          strainOf(geometric).map((h) => h * scale),
          strainOf(physical),
        ),
      ).toBeLessThan(tolerance);
    });
  });

  test("dynamics start from the caller's spins and keep their lengths, in either order of the masses", async () => {
    const model = await load("NRSur7dq2");
    const spins = { spin1x: 0.3, spin1y: -0.2, spin1z: 0.6, spin2x: 0, spin2y: 0, spin2z: 0 };
    for (const q of [1.5, 1 / 1.5]) {
      const { quaternion, spin1, spin2, length } = await model.geometric.dynamics({ q, ...spins });
      expect(
        relativeError([...quaternion.subarray(0, 4), ...spin1.subarray(0, 3)], [1, 0, 0, 0, 0.3, -0.2, 0.6]),
      ).toBeLessThan(1e-6);
      expect(Math.hypot(...spin1.subarray(3 * length - 3))).toBeCloseTo(0.7, 5);
      expect(peakOf(spin2)).toBe(0);
    }
  });
});
