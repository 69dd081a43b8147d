import { CELL } from "../../base/math/peak-cell.js";
import { FACTOR, TAP_SIZE } from "../../base/math/spline.js";
import { MATMUL, TABLE } from "./device.js";
import { PEAK, Projection, WeightedSum } from "./network.js";
import type { Declarations } from "./record.js";
import { Fault, Given, Row } from "./row.js";
import { SAMPLING, SampledRow } from "./sampling.js";
import { Knots } from "./spline.js";

/** What all families share. Each adds its own `DECLARATIONS`, in its layout.ts. */
export const DECLARATIONS: Declarations = {
  wasm: [Row, Knots, Projection, WeightedSum],
  device: [SampledRow],
  constants: { FAULT: Fault, GIVEN: Given, FACTOR, TAP: { size: TAP_SIZE }, TABLE, MATMUL, SAMPLING, CELL, PEAK },
};
