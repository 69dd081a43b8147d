import fc from "fast-check";
import { expect, test } from "vitest";
import { Random } from "../../dist/base/math/random.js";
import { onBothBackends } from "../support/engines.ts";
import { relativeError } from "../support/numbers.ts";

const size = (max) => fc.integer({ min: 1, max });
const noise = (random, length) => Float64Array.from({ length }, () => random.normal());

/** A natural spline in closed form: a line plus |x - knot|^3 terms whose weights and first moments sum to zero. */
function naturalSpline(knots, random) {
  const weights = noise(random, knots.length);
  const [first, last] = [knots[0], knots.at(-1)];
  const inner = (term) => weights.slice(1, -1).reduce((sum, weight, j) => sum + weight * term(knots[j + 1]), 0);
  weights[0] = -inner((knot) => (last - knot) / (last - first));
  weights[weights.length - 1] = -inner((knot) => (knot - first) / (last - first));
  const cube = (x, knot) => Math.abs((x - knot) / (last - first)) ** 3;
  return (x) => (x - first) / (last - first) + weights.reduce((sum, weight, j) => sum + weight * cube(x, knots[j]), 1);
}

onBothBackends(({ engine, backend }) => {
  const tolerance = backend === "cpu" ? 1e-12 : 1e-5;

  test("matmul is the sum over the inner index, at any size", () =>
    fc.assert(
      fc.asyncProperty(size(150), size(40), size(150), fc.nat(), async (rows, inner, columns, seed) => {
        const random = new Random(seed);
        const [a, b] = [noise(random, rows * inner), noise(random, inner * columns)];
        const want = Float64Array.from({ length: rows * columns }, (_, i) => {
          const row = a.subarray(Math.floor(i / columns) * inner).subarray(0, inner);
          return row.reduce((sum, value, k) => sum + value * b[k * columns + (i % columns)], 0);
        });
        const result = await (await engine()).matmul({ a, b, inner });
        expect(result).toMatchObject({ rows, length: columns });
        expect(relativeError(result.values, want)).toBeLessThan(tolerance);
      }),
      {
        seed: 2,
        numRuns: 15,
        examples: [
          [1, 1, 1, 0],
          [600, 100, 600, 1],
        ],
      },
    ));

  test("interpolate reproduces natural splines on uneven knots, far from zero", () =>
    fc.assert(
      fc.asyncProperty(size(11), size(150), size(90), fc.nat(), async (rows, intervals, length, seed) => {
        const random = new Random(seed);
        let x = 1126259462;
        const knots = Array.from({ length: intervals + 1 }, () => {
          x += 10 ** random.uniform(-2, -1);
          return x;
        });
        const splines = Array.from({ length: rows }, () => naturalSpline(knots, random));
        const points = [x, ...Array.from({ length }, () => random.uniform(knots[0], x))];
        const at = (places) => splines.flatMap((spline) => places.map(spline));
        const result = await (await engine()).interpolate({ knots, values: at(knots), points });
        expect(relativeError(result.values, at(points))).toBeLessThan(tolerance);
      }),
      {
        seed: 3,
        numRuns: 15,
        examples: [
          [1, 1, 1, 0],
          [2, 4, 50, 1],
        ],
      },
    ));

  test("shapes that do not fit are refused", async () => {
    const { matmul, interpolate } = await engine();
    await expect(matmul({ a: [1, 2, 3], b: [1, 2], inner: 2 })).rejects.toThrow(
      /a has 3 numbers.*multiple of inner, 2/,
    );
    await expect(interpolate({ knots: [0, 1], values: [1, 2], points: [1.5] })).rejects.toThrow(/1.5.*span 0 to 1/);
    await expect(interpolate({ knots: [0, 0], values: [1, 2], points: [0] })).rejects.toThrow(/must increase/);
  });
});
