/** The densest regions of samples in the unit square. */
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
  const reflected = (i: number): number => (i < 0 ? -1 - i : i < CELLS ? i : 2 * CELLS - 1 - i);
  const smoothAndTranspose = (grid: Float64Array): Float64Array =>
    grid.map((_, at) =>
      KERNEL.reduce(
        (sum, weight, k) => sum + weight * grid[(at % CELLS) * CELLS + reflected(Math.floor(at / CELLS) + k - 4)],
        0,
      ),
    );
  return smoothAndTranspose(smoothAndTranspose(counts));
}

/** The closed loops about the densest cells that hold this share of the samples, by marching squares. */
export function outline(density: Float64Array, mass: number): Point[][] {
  const falling = density.slice().sort().reverse();
  let left = mass * falling.reduce((a, b) => a + b);
  const level = falling.find((value) => {
    left -= value;
    return left <= 0;
  }) as number;
  // A ring of empty cells closes every loop.
  const above = ([x, y]: Point): number =>
    Math.min(x, y) < 0 || Math.max(x, y) >= CELLS ? -1e-9 : density[y * CELLS + x] - level;
  const share = (position: number): number => Math.max(0, Math.min(1, (position + 0.5) / CELLS));
  const links = new Map<string, { point: Point; next: string }>();
  for (const x of range(CELLS + 1)) {
    for (const y of range(CELLS + 1)) {
      const corners: Point[] = [
        [x - 1, y - 1],
        [x, y - 1],
        [x, y],
        [x - 1, y],
      ];
      const crossings = corners.flatMap((from, i) => {
        const to = corners[(i + 1) % 4];
        const [a, b] = [above(from), above(to)];
        if (a >= 0 === b >= 0) return [];
        const point = from.map((start, axis) => share(start + ((to[axis] - start) * a) / (a - b))) as Point;
        return [{ edge: `${from[0] + to[0]},${from[1] + to[1]}`, point, leaves: a >= 0 }];
      });
      for (const [i, { edge, point, leaves }] of crossings.entries())
        if (leaves) links.set(edge, { point, next: crossings[(i + 1) % crossings.length].edge });
    }
  }
  const loops: Point[][] = [];
  for (const start of links.keys()) {
    const loop: Point[] = [];
    for (let edge = start, link = links.get(edge); link; edge = link.next, link = links.get(edge)) {
      loop.push(link.point);
      links.delete(edge);
    }
    loops.push(loop);
  }
  return loops;
}
