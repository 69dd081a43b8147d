/** A file's parameter table as understood: under the library's names, with every other column carried along. */

import type { ElementType } from "../../base/hdf5/layout.js";
import type { Cause } from "../../base/warnings.js";
import type { Account } from "./notes.js";

export interface CarriedColumn {
  /** As the file spells it; never empty, and no two are alike. */
  readonly name: string;
  /** "float64" if that loses nothing; otherwise text, with its longest cell's size in UTF-8 (at least 1). */
  readonly type: Extract<ElementType, "float64" | { text: number }>;
}

export interface TableWarning extends Cause {
  /** The rows that it concerns. This reads the table again. */
  rows(): number[];
}

export interface TableBatch {
  readonly rows: number;
  /** Each of the table's `parameters`: from the file, else from `fill`, else its default. */
  readonly binaries: Record<string, Float64Array>;
  readonly carried: Record<string, Float64Array | string[]>;
}

export interface Table {
  /** For messages. */
  readonly name: string;
  readonly rows: number;
  /** The physical parameters that every model takes, then the model's own. */
  readonly parameters: readonly string[];
  /** Those that the file itself gives. */
  readonly given: readonly string[];
  readonly carried: readonly CarriedColumn[];
  readonly warnings: readonly TableWarning[];
  /** What became of each column. A table from no file has none. */
  readonly account?: Account;
  /** The choices and the programs' names by which it was read, if any: with others, the same file gives other binaries. */
  readonly reading?: string;
  /** Tells this table's content from any other's, wherever its file is. */
  readonly sha256: string;
  /** Rows [from, to) in batches of any modest size, in flat memory. It may be called again. */
  batches(from: number, to: number): AsyncIterable<TableBatch>;
  close(): void;
}
