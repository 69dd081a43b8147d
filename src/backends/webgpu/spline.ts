/** The host's side of shaders/spline.wgsl and shaders/interpolate.wgsl. */
import { factorise, secondDerivatives, TAP_SIZE } from "../../base/math/spline.js";
import type { Table, Words } from "./gpu.js";
import type { Pass } from "./pass.js";

export interface BandMatrix {
  readonly table: Table;
  readonly knots: number;
  readonly reach: number;
}

/** A value's effect at least halves with each knot, so impulses this far apart do not see each other in f32. */
const COMB = 64;
/** The share of a value that may be left out of a spline. */
const NEGLIGIBLE = 1e-6;

export function uploadBand(knots: Float64Array, upload: (words: Words) => Table): BandMatrix {
  const factors = factorise(knots);
  const responses: Float64Array[] = [];
  let reach = 1;
  for (let tooth = 0; tooth < Math.min(COMB, knots.length); tooth++) {
    const response = secondDerivatives(
      factors,
      knots.map((_, j) => Number(j % COMB === tooth)),
    );
    responses.push(response);
    for (let j = 1; j < knots.length - 1; j++) {
      const distance = Math.abs(((j - tooth + 1.5 * COMB) % COMB) - COMB / 2);
      const step = Math.max(knots[j] - knots[j - 1], knots[j + 1] - knots[j]);
      if (distance > reach && (Math.abs(response[j]) * step * step) / 16 > NEGLIGIBLE)
        reach = Math.min(distance, COMB / 2 - 4);
    }
  }
  const blocks = Math.ceil(knots.length / 4);
  const words = new Float32Array(4 * blocks * (4 + 2 * reach));
  for (let i = 0; i < 4 + 2 * reach; i++) {
    for (let j = 0; j < knots.length; j++) {
      const source = j - (j % 4) - reach + i;
      if (source >= 0 && source < knots.length) words[4 * i * blocks + j] = responses[source % COMB][j];
    }
  }
  return { table: upload(words), knots: knots.length, reach };
}

/** Takes values as [four series][knot], and gives values with second derivatives as [two series][knot]. */
export function solveSplines(pass: Pass, { table, knots, reach }: BandMatrix, values: Table, quads: number): Table {
  const splines = pass.table(2 * quads * knots);
  pass.run("spline", {
    bindings: { parameters: { knots, reach }, band: table, values, splines },
    workgroups: [knots / 256, quads],
  });
  return splines;
}

export interface Cells {
  readonly table: Table;
  readonly parameters: { knots: number; firstKnot: number; cellsPerTime: number; lastCell: number };
}

export function uploadCells(knots: Float64Array, upload: (words: Words) => Table): Cells {
  const span = knots[knots.length - 1] - knots[0];
  const shortest = knots.reduce((least, knot, j) => (j > 0 ? Math.min(least, knot - knots[j - 1]) : least), span);
  const count = Math.min(Math.ceil((4 * span) / shortest), 2 ** 20);
  const words = new Float32Array(4 * count);
  for (let cell = 0, j = 0; cell < count; cell++) {
    while (knots[j + 1] < knots[0] + ((cell + 0.5) * span) / count) j++;
    words[4 * cell] = j;
    words[4 * cell + 1] = knots[j];
    words[4 * cell + 2] = knots[j + 1] - knots[j];
    words[4 * cell + 3] = 1 / (knots[j + 1] - knots[j]);
  }
  const parameters = { knots: knots.length, firstKnot: knots[0], cellsPerTime: count / span, lastCell: count - 1 };
  return { table: upload(words), parameters };
}

/** [four points]: their four taps' weights, then their four intervals. */
export function packTaps(taps: Float64Array): Words {
  const count = taps.length / TAP_SIZE;
  const words = new Float32Array(20 * Math.ceil(count / 4));
  const integers = new Int32Array(words.buffer);
  for (let point = 0; point < count; point++) {
    const quad = 20 * (point >> 2);
    for (let k = 0; k < 4; k++) words[quad + 4 * (point & 3) + k] = taps[point * TAP_SIZE + k];
    integers[quad + 16 + (point & 3)] = taps[point * TAP_SIZE + 4];
  }
  return words;
}
