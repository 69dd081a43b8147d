/** What `search` takes and gives. */
import type { DataWarning } from "../../analysis/data-checks.js";
import type { Model } from "../../api/model.js";
import type { Warning } from "../../base/warnings.js";
import type { Failures } from "../../io/bank/writer.js";
import type { InputWarning } from "../../io/remarks.js";
import type { Span } from "../../io/strain/types.js";
import type { TableChoices } from "../../io/tables/choices.js";
import type { Binaries } from "../../parameters/names.js";
import type { FileLocation } from "../../platform/source.js";
import type { DetectorOptions, GivenStrain } from "../detectors.js";
import type { TaskOptions } from "../task.js";
import type { LeftOut } from "./coverage.js";
import type { Trigger } from "./loudest.js";

/** It counts templates times segments. */
export interface SearchProgress {
  done: number;
  total: number;
}

export interface SearchOptions
  extends TaskOptions<SearchProgress>,
    DetectorOptions,
    Omit<TableChoices, "columns" | "ignoreColumns"> {
  /** The templates: a table's file, or columns or rows. */
  bank: FileLocation | Binaries;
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
  /** What a file's columns mean, and which to leave out. */
  column?: TableChoices["columns"];
  ignoreColumn?: TableChoices["ignoreColumns"];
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
  failures: Failures;
  /** Of the templates, of the strain, and of the bank's columns and the noise curves. */
  warnings: Warning[];
  dataWarnings: DataWarning[];
  inputWarnings: InputWarning[];
  /** The loudest first, with each row once. */
  triggers: Trigger[];
}
