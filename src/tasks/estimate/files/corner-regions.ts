/** The densest regions of samples in the unit square. */
import { contours } from "d3-contour";
import { range } from "../../../base/arrays.js";

const CELLS = 48;
/** A Gaussian of 1.8 cells. */
const KERNEL = range(9).map((i) => Math.exp(-0.5 * ((i - 4) / 1.8) ** 2));

type Point = [number, number];

/** [y][x], smoothed. It is reflected at the edges, since a prior's bound may lie there. */
export function densityOf(xs: Float64Array, ys: Float64Array): Float64Array {
  const counts = new Float64Array(CELLS * CELLS);
  const cell = (share: number): number => Math.min(CELLS - 1, Math.floor(CELLS * share));
  for (const [i, x] of xs.entries())
    if (Math.min(x, ys[i]) >= 0 && Math.max(x, ys[i]) <= 1) counts[cell(ys[i]) * CELLS + cell(x)]++;
  const reflected = (i: number): number => (i < 0 ? -1 - i : Math.min(i, 2 * CELLS - 1 - i));
  const smoothAndTranspose = (grid: Float64Array): Float64Array =>
    grid.map((_, at) =>
      KERNEL.reduce(
        (sum, weight, k) => sum + weight * grid[(at % CELLS) * CELLS + reflected(Math.floor(at / CELLS) + k - 4)],
        0,
      ),
    );
  return smoothAndTranspose(smoothAndTranspose(counts));
}

/** The closed loops about the densest cells that hold this share of the samples. */
export function outline(density: Float64Array, mass: number): Point[][] {
  const falling = density.slice().sort().reverse();
  let left = mass * falling.reduce((a, b) => a + b);
  const level = falling.find((value) => {
    left -= value;
    return left <= 0;
  }) as number;
  const { coordinates } = contours().size([CELLS, CELLS]).contour(Array.from(density), level);
  return coordinates.flat().map((ring) => ring.map(([x, y]) => [x / CELLS, y / CELLS]));
}
