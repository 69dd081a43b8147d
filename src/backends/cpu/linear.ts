/** The matrix product and the spline interpolation, on a caller's own rows of numbers. */
import { roundUp } from "../../base/arrays.js";
import { factorise, taps } from "../../base/math/spline.js";
import type { InterpolateJob, MatmulJob } from "../jobs.js";
import type { Batch, Context } from "./context.js";
import { NUMBER_BYTES, type Pointer } from "./heap.js";
import type { Output } from "./output.js";

/** Runs `compute` on groups of rows, and writes out the rows that it leaves, each padded to an even length. */
function inGroups(
  context: Context,
  batch: Batch,
  output: Output,
  size: number,
  width: number,
  compute: (rows: Pointer, count: number, out: Pointer) => void,
): void {
  const stride = roundUp(width, 2);
  const out = context.scratch.numbers(size * stride);
  for (let from = 0; from < batch.count; from += size) {
    const count = Math.min(size, batch.count - from);
    compute(batch.pointer(from), count, out);
    for (let i = 0; i < count; i++)
      output.write(0, from + i, context.heap.view(out + i * stride * NUMBER_BYTES, width));
  }
}

export function matmul(context: Context, { right, columns }: MatmulJob, batch: Batch, output: Output): void {
  const { kernels, scratch } = context;
  const inner = batch.stride;
  const packed = context.resident(`packed ${right.key} ${columns}`, (arena) => {
    const pointer = arena.numbers(inner * roundUp(columns, 2));
    kernels.packColumns(scratch.copy(right.values), inner, columns, pointer);
    return pointer;
  });
  const panel = scratch.numbers(8 * inner);
  inGroups(context, batch, output, 8, columns, (rows, count, out) =>
    kernels.multiplyPanel(rows, count, inner, packed, columns, panel, out),
  );
}

export function interpolate(context: Context, { knots, points }: InterpolateJob, batch: Batch, output: Output): void {
  const { kernels, scratch } = context;
  const knotCount = knots.values.length;
  const pointCount = points.values.length;
  const tables = context.resident(`taps ${knots.key} ${points.key}`, (arena) => ({
    factors: arena.copy(factorise(knots.values)),
    taps: arena.copy(taps(knots.values, points.values)),
  }));
  const values = scratch.reals(2 * knotCount);
  const second = scratch.reals(2 * knotCount);
  inGroups(context, batch, output, 4, pointCount, (rows, count, out) => {
    kernels.interleaveRows(rows, count, knotCount, values);
    kernels.solveSplines(tables.factors, 0, knotCount, 2, values, second);
    kernels.resample(tables.taps, pointCount, values, second, out);
  });
}
