import { FACTOR, TAP_SIZE } from "../math/spline.js";
import { MATMUL, TABLE } from "./device.js";
import { PRECESSING, PrecessingModel, PrecessingRow } from "./precessing.js";
import type { Layout } from "./record.js";
import { Fault, Row } from "./row.js";
import { SAMPLING, SampledRow } from "./sampling.js";

/** Everything that the build writes out for the kernels and the shaders. */
export const WASM_RECORDS: Layout[] = [Row, PrecessingModel];
export const DEVICE_RECORDS: Layout[] = [SampledRow, PrecessingRow];
export const CONSTANTS: Record<string, Record<string, number>> = {
  FAULT: Fault,
  FACTOR,
  TAP: { size: TAP_SIZE },
  TABLE,
  MATMUL,
  SAMPLING,
  PRECESSING,
};
