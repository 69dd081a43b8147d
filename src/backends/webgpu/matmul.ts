import { MATMUL } from "../../contract/layout/device.js";
import type { Table } from "./gpu.js";
import type { Pass } from "./pass.js";
import type { Sink } from "./sinks.js";

/** The operands of shaders/matmul.wgsl. Strides, starts and `columnQuads` count texels. */
export interface Product {
  /** [k][four rows] */
  readonly left: Table;
  readonly rows: number;
  /** [k][four columns] */
  readonly right: Table;
  readonly rightStride: number;
  readonly rightStart: number;
  readonly columnQuads: number;
  /** Pairs of (first k, count), one for each product. */
  readonly ranges: ArrayLike<number>;
}

export function multiply(pass: Pass, { left, right, ranges: pairs, ...sizes }: Product, sink: Sink): void {
  const ranges = new Int32Array(4 * MATMUL.ranges);
  for (let i = 0; i < pairs.length; i++) ranges[2 * i - (i % 2)] = pairs[i];
  const constants = pass.gpu.sharesThroughWorkgroups
    ? { STAGED: 1, ACROSS: 8, DOWN: 8 }
    : { STAGED: 0, ACROSS: 32, DOWN: 1 };
  pass.run("matmul", {
    bindings: { parameters: { ...sizes, leftStride: Math.ceil(sizes.rows / 4) }, left, right, ranges },
    constants,
    workgroups: [sizes.columnQuads / (2 * constants.ACROSS), sizes.rows / (8 * constants.DOWN), pairs.length / 2],
    sink,
  });
}
