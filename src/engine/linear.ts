/** Batched matrix products and spline interpolation, from which a caller can build a reduced-basis model. */
import type { InterpolateJob, MatmulJob } from "../backends/jobs.js";
import { copyForThreads, type FloatArray, isNumberList } from "../base/arrays.js";
import { checkKeys, refuse, show } from "../base/errors.js";
import { intern } from "../base/keyed.js";
import { allOf } from "../contract/layout/selection.js";
import { risingList } from "../contract/parameters/grids.js";
import { type CallOptions, checkOptions, controlFor } from "./options.js";
import { allocate } from "./outputs.js";
import type { Runtime } from "./runtime.js";

/** Row-major: `a` is [rows][inner] and `b` is [inner][columns]. */
export interface MatrixProduct {
  a: ArrayLike<number>;
  b: ArrayLike<number>;
  inner: number;
}

/** Natural cubic splines through `values`, which is [rows][knots], at points that all rows share. */
export interface Interpolation {
  knots: ArrayLike<number>;
  values: ArrayLike<number>;
  points: ArrayLike<number>;
}

export interface Matrix {
  rows: number;
  /** Numbers a row. */
  length: number;
  values: FloatArray;
}

export type MatrixOptions = Omit<CallOptions<{ values?: FloatArray }>, "strict">;

function checkedMatrix(name: string, given: unknown, divisor: number, divisorName: string): Float64Array {
  if (!isNumberList(given)) refuse(`${name} must be an array of numbers, not ${show(given)}.`);
  if (given.length % divisor !== 0)
    refuse(`${name} has ${given.length} numbers, which is not a multiple of ${divisorName}, ${divisor}.`);
  return copyForThreads(given);
}

function run(
  runtime: Runtime,
  job: MatmulJob | InterpolateJob,
  data: Float64Array,
  stride: number,
  length: number,
  options: MatrixOptions,
): Promise<Matrix> {
  checkOptions(options);
  return runtime.track(async () => {
    const rows = { data, stride, count: data.length / stride };
    const shapes = [{ name: "values", width: length }];
    const targets = allocate(shapes, {
      rows: rows.count,
      types: runtime.arrayTypes,
      shared: runtime.prefersSharedOutputs(job, rows.count, shapes),
      out: options.out,
    });
    await runtime.run(job, allOf(rows), targets, controlFor(options, rows.count));
    return { rows: rows.count, length, values: targets[0].array };
  });
}

export async function matmul(runtime: Runtime, product: MatrixProduct, options: MatrixOptions): Promise<Matrix> {
  checkKeys("operand", product, ["a", "b", "inner"]);
  const { inner } = product;
  if (!Number.isInteger(inner) || inner < 1) refuse(`inner must be a whole number of at least 1, not ${show(inner)}.`);
  const [a, b] = (["a", "b"] as const).map((name) => checkedMatrix(name, product[name], inner, "inner"));
  if (b.length === 0) refuse("b must have at least one column.");
  return run(
    runtime,
    { kind: "matmul", right: intern(b), columns: b.length / inner },
    a,
    inner,
    b.length / inner,
    options,
  );
}

export async function interpolate(
  runtime: Runtime,
  interpolation: Interpolation,
  options: MatrixOptions,
): Promise<Matrix> {
  checkKeys("operand", interpolation, ["knots", "values", "points"]);
  const knots = risingList("knots", interpolation.knots, true);
  if (knots.length < 2) refuse("A spline needs at least two knots.");
  const values = checkedMatrix("values", interpolation.values, knots.length, "the number of knots");
  const points = checkedMatrix("points", interpolation.points, 1, "1");
  const first = knots[0];
  const last = knots[knots.length - 1];
  const outside = points.findIndex((x) => !(x >= first && x <= last));
  if (outside >= 0) refuse(`points[${outside}] is ${points[outside]}, but the knots span ${first} to ${last}.`);
  if (points.length === 0) refuse("points must hold at least one number.");
  return run(
    runtime,
    { kind: "interpolate", knots: intern(knots), points: intern(points) },
    values,
    knots.length,
    points.length,
    options,
  );
}
