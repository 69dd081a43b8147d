import type { Rows } from "../../contract/layout/row.js";
import type { Target } from "../backend.js";
import type { Footprint, RowCost } from "./budget.js";
import type { Input } from "./inputs.js";
import type { Pass } from "./pass.js";
import { type Arrangement, bufferSink, type Destination, planesOf, type Sink } from "./sinks.js";

/** Some kernels, with the tables that they need of a chunk's rows. Workers make one too, to pack those, so it must be cheap. */
export interface Stage {
  readonly footprint: Footprint;
  readonly inputs: readonly Input[];
  encode(pass: Pass, rows: number, sink: Sink): void;
}

/** Makes row `index` of the targets from what the device gave for row `index` of `rows`. */
export type Unpack = (values: Float32Array, rows: Rows, index: number, targets: readonly Target[]) => void;

/** How one job runs on a chunk. */
export interface Program extends RowCost {
  readonly inputs: readonly Input[];
  /** Whether the kernels write each row at its place in the output, so that the chunk may be sorted. */
  readonly keepsOutputRows: boolean;
  encode(pass: Pass, rows: number, destination: Destination): void;
  /** For a job whose results the host must finish. It has one plane, and `cost` is rough microseconds a row. */
  readonly finishing?: { readonly cost: number; open(): Unpack };
}

/** The program whose results are what a stage emits: for each row, `parts` lists of `length` numbers in each plane. */
export function asProgram(stage: Stage, arrangement: Arrangement, length: number, parts = 1): Program {
  return {
    footprint: stage.footprint,
    inputs: stage.inputs,
    widths: new Array(planesOf(arrangement)).fill(length * parts),
    keepsOutputRows: true,
    encode: (pass, rows, destination) => stage.encode(pass, rows, bufferSink(destination, arrangement, parts)),
  };
}
