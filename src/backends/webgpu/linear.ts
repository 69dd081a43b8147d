/** The matrix product and the spline interpolation, on a caller's own rows of numbers. */
import { taps } from "../../base/math/spline.js";
import type { InterpolateJob, MatmulJob } from "../jobs.js";
import { type Input, lineByLine, rowByRow } from "./inputs.js";
import { multiply } from "./matmul.js";
import type { Program } from "./program.js";
import { bufferSink } from "./sinks.js";
import { packTaps, solveSplines, uploadBand } from "./spline.js";

/** llvmpipe silently ends a thread's loops after 65,535 iterations. */
const LONGEST_SUM = 2 ** 15;

/** A table of [four rows][number]. */
function fourRowsAtOnce(length: number): Input {
  return rowByRow(length / 4, ({ rows: { data, count }, first }, { floats }) => {
    for (let i = 0; i < count; i++) {
      const start = 4 * ((first + i) >> 2) * length + (i & 3);
      for (let k = 0; k < length; k++) floats[start + 4 * k] = data[i * length + k];
    }
  });
}

export function matmul({ right, columns }: MatmulJob, inner: number): Program | undefined {
  const quads = Math.ceil(columns / 4);
  if (inner > LONGEST_SUM) return undefined;
  const input = lineByLine(inner, ({ data }, i, numbers) => numbers.set(data.subarray(i * inner, (i + 1) * inner)));
  return {
    footprint: { total: inner / 4, largest: Math.max(inner / 4, quads / 4), fixed: inner * quads },
    inputs: [input],
    widths: [columns],
    flop: 2 * inner * columns,
    keepsOutputRows: false,
    encode(pass, rows, destination) {
      const table = pass.gpu.resident(`matrix ${right.key} ${columns}`, (upload) => {
        const words = new Float32Array(4 * inner * quads);
        for (let k = 0; k < inner; k++) words.set(right.values.subarray(k * columns, (k + 1) * columns), 4 * k * quads);
        return upload(words);
      });
      const left = pass.input(input);
      const sizes = { rows, rightStride: quads, rightStart: 0, columnQuads: quads };
      multiply(pass, { left, right: table, ranges: [0, inner], ...sizes }, bufferSink(destination, "plain"));
    },
  };
}

export function interpolate({ knots, points }: InterpolateJob): Program {
  const count = knots.values.length;
  const length = points.values.length;
  const input = fourRowsAtOnce(count);
  const quads = Math.ceil(length / 4);
  return {
    footprint: { total: count, largest: Math.max(count / 2, quads), fixed: Math.max(16 * count, 5 * quads) },
    inputs: [input],
    widths: [length],
    keepsOutputRows: false,
    encode(pass, rows, destination) {
      const tables = pass.gpu.resident(`taps ${knots.key} ${points.key}`, (upload) => {
        // In steps of about 1, second derivatives stay within single precision's range whatever the caller's unit.
        const rescale = (x: number): number =>
          ((x - knots.values[0]) * count) / (knots.values[count - 1] - knots.values[0]);
        const scaled = knots.values.map(rescale);
        return { band: uploadBand(scaled, upload), taps: upload(packTaps(taps(scaled, points.values.map(rescale)))) };
      });
      const splines = solveSplines(pass, tables.band, pass.input(input), Math.ceil(rows / 4));
      pass.run("resample", {
        bindings: { parameters: { knots: count, rows, quads }, taps: tables.taps, splines },
        workgroups: [quads / 64, rows / 8],
        sink: bufferSink(destination, "plain"),
      });
    },
  };
}
