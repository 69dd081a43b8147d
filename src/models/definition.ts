import type { Keyed } from "../base/keyed.js";
import type { Rows } from "../layout/row.js";
import type { Mode } from "../parameters/modes.js";
import type { Ranges } from "../parameters/ranges.js";
import type { FileLocation } from "../platform/source.js";

export type Family = "precessing" | "hybrid" | "phenomd";

/** What can be said of a model without loading it. */
export interface ModelInfo {
  readonly name: string;
  readonly description: string;
  /** The domain that the model is built in; every model serves both. */
  readonly domain: "time" | "frequency";
  /** The (l, m) with m >= 0; each brings (l, -m) with it. */
  readonly modes: readonly Mode[];
  readonly ranges: Ranges;
  readonly weights: "none" | "bundled" | "download";
}

export interface ModelDefinition {
  readonly info: ModelInfo;
  /** Total masses at which the model covers a ground-based detector's band, for random banks. */
  readonly typicalMasses: readonly [number, number];
  load(file: FileLocation | undefined): Promise<LoadedModel>;
}

/** A model's constants: plain data, which a backend may send to threads or upload. The family picks the kernels. */
export interface Tables extends Keyed {
  readonly family: Family;
}

export interface LoadedModel {
  /** The modes that this file holds, with m >= 0. */
  readonly modes: readonly Mode[];
  /** The times that a model built in time is stored at. */
  readonly knots?: Float64Array;
  /** Numbers that the plan adds to each Row. */
  readonly extraFields: number;
  /** The tables for planning. A model that reads its file in parts extends them when `earlier` is set. */
  tablesToPlan(earlier: boolean): Tables;
  /** The tables that cover the rows' samples. */
  tablesFor(rows: Rows, times?: Float64Array): Tables;
  close(): void;
}

/** A model that is all in memory. */
export function withFixedTables(tables: Tables, modes: readonly Mode[], extraFields: number): LoadedModel {
  return { modes, extraFields, tablesToPlan: () => tables, tablesFor: () => tables, close() {} };
}
