import type { Rows, RowView } from "../../layout/row.js";
import type { Tables } from "../../models/definition.js";
import type { Mode } from "../../parameters/modes.js";
import type { TimeSampling } from "../backend.js";
import type { Pass, Sink } from "./pass.js";

/** Rows that go through the device together. `slots` gives each its row in the chunk's output. */
export interface Chunk {
  readonly rows: Rows;
  readonly slots: Int32Array;
}

export interface SeriesRequest<T extends Tables = Tables> extends TimeSampling<T> {
  /** If given, these modes are sampled in place of the polarizations. */
  readonly listed?: readonly Mode[];
  /** The derivative with respect to time, in units of M. */
  readonly slope?: boolean;
  /** Leaves out M over the distance, whose square would underflow. */
  readonly unscaled?: boolean;
}

/** A row's share of the device's memory, in texels. */
export interface Footprint {
  readonly total: number;
  /** In any one table. */
  readonly largest: number;
}

/** What a model family gives the WebGPU backend. */
export interface GpuFamily<T extends Tables = Tables> {
  sortKey?(row: RowView): number;
  footprint(request: SeriesRequest<T>): Footprint;
  series(pass: Pass, request: SeriesRequest<T>, chunk: Chunk, sink: Sink): void;
}
