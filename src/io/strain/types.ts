import type { StrainFlag, StrainSeries } from "../../detectors/series.js";

export type { StrainFlag };

/** GPS seconds. */
export type Span = readonly [from: number, to: number];

export interface StrainFileOptions {
  /** Picks among several channels, and names the detector of a file that does not. */
  detector?: string;
  /** The dataset or the column to read, in a file with several. */
  channel?: string;
  /** GPS seconds. Only the samples from this time on are read. */
  from?: number;
  /** And only those before this time. */
  to?: number;
}

export interface RecordedStrain extends StrainSeries {
  strain: Float64Array;
  /** What was made of any runs of zeros. */
  notes?: string[];
  /** Those that are raised in the times that were read. */
  flags?: StrainFlag[];
}

/** What a file holds, before its samples are read. */
export interface StrainFile {
  /** A file may not say which detector it is from. */
  readonly name?: string;
  readonly startTime: number;
  readonly deltaT: number;
  readonly length: number;
  readonly flags: readonly StrainFlag[];
  /** Fills `target` with the samples from `first` on. They lie in the times that the file was opened for. */
  read(target: Float64Array, first: number): void;
}

export interface NamedStrainFile extends StrainFile {
  readonly name: string;
  /** For messages. */
  readonly file: string;
}
