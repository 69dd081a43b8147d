/** The one noise curve of a task that has no detectors. */
import { basename } from "node:path";
import { isNumberList } from "../base/arrays.js";
import { refuse } from "../base/errors.js";
import type { FileLocation } from "../base/platform/source.js";
import type { PsdTable } from "../detectors/psd.js";
import { type AsdTable, readCheckedCurve } from "../io/noise/given.js";
import { Remarks } from "../io/remarks.js";
import { CHECKED_LATER, type Kind, POSITIVE } from "./options.js";

export interface CurveOptions {
  /** A power spectral density: a file, or a table such as `readPsd` gives. By default it is Advanced LIGO's design. */
  psd?: FileLocation | PsdTable;
  /** An amplitude spectral density, in place of `psd`. */
  asd?: FileLocation | AsdTable;
  /** Which of a file's several curves to take. */
  psdColumn?: string | number;
  /** Where the band starts, in Hz. The default is 20. */
  fLow?: number;
}

export interface NoiseInBand {
  /** Advanced LIGO's design if there is none. */
  readonly psd?: PsdTable & { readonly name: string };
  readonly fLow: number;
}

export const BAND_START = 20;

export const CURVE_KINDS: Record<keyof CurveOptions, Kind> = {
  psd: CHECKED_LATER,
  asd: CHECKED_LATER,
  psdColumn: ["a column's name or number", (value) => typeof value === "string" || Number.isInteger(value)],
  fLow: POSITIVE,
};

/** For the masses and the inclinations at which a binary is seen in that noise. */
export const oneOrMore = ([expected, isValid]: Kind): Kind => [
  `${expected}, or a list of them`,
  (value) => (isNumberList(value) ? value.length > 0 && Array.from(value).every(isValid) : isValid(value)),
];

export function asList(given: number | ArrayLike<number> | undefined): number[] | undefined {
  return typeof given === "number" ? [given] : given && Array.from(given);
}

export async function noiseOf(options: CurveOptions & { onNote?: (message: string) => void }): Promise<NoiseInBand> {
  const { psd, asd, psdColumn, fLow = BAND_START } = options;
  if (psd !== undefined && asd !== undefined) refuse("Give --psd or --asd, not both.");
  const kind = psd === undefined ? "asd" : "psd";
  const given = options[kind];
  if (given === undefined) return { fLow };
  const curve = await readCheckedCurve(given, { kind, column: psdColumn }, new Remarks(options.onNote));
  const name = typeof given === "string" || given instanceof URL ? basename(String(given)) : "the given curve";
  return { fLow, psd: { ...curve, name } };
}
