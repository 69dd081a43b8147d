/** The one noise curve of a task that has no detectors. */
import type { PsdTable } from "../analysis/psd.js";
import type { FileLocation } from "../platform/source.js";

export interface CurveOptions {
  /** A power spectral density: a file, or a table such as `readPsd` gives. By default it is Advanced LIGO's design. */
  psd?: FileLocation | PsdTable;
  /** An amplitude spectral density, in place of `psd`. */
  asd?: FileLocation | { frequencies: ArrayLike<number>; asd: ArrayLike<number> };
  /** Which of a file's several curves to take. */
  psdColumn?: string | number;
  /** Where the band starts, in Hz. The default is 20. */
  fLow?: number;
}
