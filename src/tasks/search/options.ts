/** What `search` takes and gives. */

import type { Model } from "../../api/model.js";
import type { FileLocation } from "../../base/platform/source.js";
import type { Warning } from "../../base/warnings.js";
import type { DataWarning } from "../../detectors/data-checks.js";
import type { Causes } from "../../io/bank/journal.js";
import type { InputWarning } from "../../io/remarks.js";
import type { Span } from "../../io/strain/types.js";
import type { ReadingOptions, TableInput } from "../binaries.js";
import type { DetectorOptions, GivenStrain } from "../detectors.js";
import type { TaskOptions } from "../task.js";
import type { LeftOut } from "./coverage.js";
import type { Trigger } from "./loudest.js";

/** It counts templates times segments. */
export interface SearchProgress {
  done: number;
  total: number;
}

export interface SearchOptions extends TaskOptions<SearchProgress>, DetectorOptions, ReadingOptions {
  /** The templates: a table's file, or columns or rows. */
  bank: TableInput;
  strain: GivenStrain;
  /** IMRPhenomD by default. */
  model?: string | Model;
  modelFile?: FileLocation;
  /** The band, in Hz: 20 to 1024 by default. Templates with no `fLow` of their own start with it. */
  fLow?: number;
  fMax?: number;
  /** Where spins are given, if the bank does not say. */
  fRef?: number;
  /** Looks for peaks only between these GPS times. */
  time?: Span;
  /** How many templates to list; 10 by default. */
  top?: number;
}

/** But for `inputWarnings`, this is what `gwsur search --json` prints. */
export interface SearchResult {
  formatVersion: 1;
  model: string;
  fLow: number;
  fMax: number;
  /** Of the bank. */
  rows: number;
  /** GPS times, by detector. */
  searched: Record<string, Span[]>;
  /** The times that longer templates could not search. */
  leftOut: LeftOut[];
  /** The rows that the model could not make, by cause. */
  failures: Causes;
  /** Of the templates, of the strain, and of the bank's columns and the noise curves. */
  warnings: Warning[];
  dataWarnings: DataWarning[];
  inputWarnings: InputWarning[];
  /** The loudest first, with each row once. */
  triggers: Trigger[];
}
