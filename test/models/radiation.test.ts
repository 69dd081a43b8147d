import { expect, test } from "vitest";
import { onBothBackends, useEngine } from "../support/engines.ts";
import { relativeError, rowOf } from "../support/numbers.ts";

const cpu = useEngine({ backend: "cpu" });

/** Gauss and Legendre's eight points in the cosine, which are exact for these harmonics, and even steps in azimuth. */
const GAUSS = [
  [0.1834346424956498, 0.362683783378362],
  [0.525532409916329, 0.3137066458778873],
  [0.7966664774136267, 0.2223810344533745],
  [0.9602898564975363, 0.1012285362903763],
];
const SKY = GAUSS.flatMap(([x, weight]) =>
  [x, -x].flatMap((cos) =>
    Array.from({ length: 12 }, (_, k) => ({ cos, azimuth: (k * Math.PI) / 6, area: (weight * Math.PI) / 6 })),
  ),
);

/** The energy and momentum that cross a distant sphere, from the polarizations alone. */
async function throughSphere(model, binary, grid) {
  const observers = SKY.map(({ cos, azimuth }) => ({
    ...binary,
    inclination: Math.acos(cos),
    phiRef: Math.PI / 2 - azimuth,
  }));
  const result = await model.geometric.timeDomain(observers, grid);
  const totals = [0, 0, 0, 0];
  for (const [row, { cos, azimuth, area }] of SKY.entries()) {
    let energy = 0;
    for (const h of [rowOf(result, "plus", row), rowOf(result, "cross", row)]) {
      for (let n = 1; n < h.length; n++) if (h[n - 1] && h[n]) energy += (h[n] - h[n - 1]) ** 2 / grid.deltaT;
    }
    const sin = Math.sqrt(1 - cos * cos);
    for (const [i, share] of [1, sin * Math.cos(azimuth), sin * Math.sin(azimuth), cos].entries()) {
      totals[i] += (share * energy * area) / (16 * Math.PI);
    }
  }
  return totals;
}

onBothBackends(({ load }) => {
  test("equal masses without spin radiate what the remnant lacks, and do not recoil", async () => {
    // The remnant keeps 0.95162 M (Scheel et al. 2009, arXiv:0810.1767). The binding energy at fLow had left before.
    const [eta, fLow] = [1 / 4, 20];
    const x = (Math.PI * 60 * 4.925491e-6 * fLow) ** (2 / 3);
    // To second post-Newtonian order. The next term is under 1e-5 M here.
    const binding = ((eta * x) / 2) * (1 - (3 / 4 + eta / 12) * x - (27 / 8 - (19 * eta) / 8 + eta ** 2 / 24) * x ** 2);
    const result = await (await load("NRSur7dq2")).radiation({ mass1: 30, mass2: 30, fLow });
    expect(result.energy[0] / 60 / (1 - 0.95162 - binding)).toBeCloseTo(1, 2);
    expect(result.recoilSpeed[0]).toBeLessThan(3);
    // Keitel et al. 2017 (arXiv:1612.09566): the peak is about 1e-3 c^5/G, which is 3.7e49 W.
    expect(result.peakLuminosity[0] / 3.7e49).toBeCloseTo(1, 1);
  });

  test.each([
    ["NRSur7dq2", { q: 1 / 1.7, spin1x: 0.5, spin1z: 0.2, spin2y: -0.6, fLow: 0.008 }],
    ["NRHybSur3dq8", { q: 3, spin1z: -0.5, fLow: 0.008 }],
  ])("%s's energy and recoil are what crosses a sphere", async (name, binary) => {
    const [energy, ...momentum] = await throughSphere(await cpu.load(name), binary, {
      start: -3000,
      deltaT: 0.05,
      length: 63000,
    });
    const result = await (await load(name)).geometric.radiation([binary, { q: 1.2, fLow: 0.02 }, { q: -1 }]);
    expect(result.energy[0] / energy).toBeCloseTo(1, 3);
    expect(
      relativeError(
        rowOf(result, "recoil", 0),
        momentum.map((p) => (-299792.458 * p) / (1 - energy)),
      ),
    ).toBeLessThan(5e-3);
    expect(result.energy[2]).toBeNaN();
  });

  test("the angular momentum radiated in the inspiral lies along the orbit's, at the rate dE / omega", async () => {
    const model = (await load("NRSur7dq2")).geometric;
    const binary = { q: 1.5, spin1x: 0.7, spin2x: 0.7, fRef: 0.0095 };
    const { energy, angularMomentum } = await model.radiation({ ...binary, fLow: [0.007, 0.0076] });
    const lost = [0, 1, 2].map((axis) => angularMomentum[axis] - angularMomentum[3 + axis]);
    const { quaternion, orbitalPhase, times } = await model.dynamics(binary);
    const axis = [0, 0, 0];
    for (let node = 1; node < times.length; node++) {
      const f = (orbitalPhase[node] - orbitalPhase[node - 1]) / (times[node] - times[node - 1]) / Math.PI;
      const [w, x, y, z] = quaternion.subarray(4 * node);
      const direction = [2 * (x * z + w * y), 2 * (y * z - w * x), 1 - 2 * (x * x + y * y)];
      if (f > 0.007 && f < 0.0076) for (const i of [0, 1, 2]) axis[i] += direction[i];
    }
    const size = (energy[0] - energy[1]) / (Math.PI * 0.0073);
    expect(Math.hypot(axis[0], axis[1]) / axis[2]).toBeGreaterThan(0.15);
    expect(
      relativeError(
        lost,
        axis.map((value) => (size * value) / Math.hypot(...axis)),
      ),
    ).toBeLessThan(0.05);
  });
});
