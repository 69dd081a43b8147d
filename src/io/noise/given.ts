/** A noise curve as a task is given it: a file, or its values. */

import { isNumberList } from "../../base/arrays.js";
import { GwsurError, refuse, show } from "../../base/errors.js";
import { type FileLocation, isFileLocation } from "../../base/platform/source.js";
import { informativeTable, type PsdTable } from "../../detectors/psd.js";
import type { Remarks } from "../remarks.js";
import { sizeDoubt } from "./plausible.js";
import { type NoiseCurve, type PsdFileOptions, readPsd } from "./read.js";

/** An amplitude spectral density, in 1/sqrt(Hz). */
export interface AsdTable {
  frequencies: ArrayLike<number>;
  asd: ArrayLike<number>;
}

export type GivenCurve = FileLocation | PsdTable | AsdTable;

/** For messages. */
export function nameOfCurve(given: GivenCurve, kind: PsdFileOptions["kind"]): string {
  return typeof given === "string" || given instanceof URL ? String(given) : `The ${kind.toUpperCase()}`;
}

function curveInMemory(given: PsdTable | AsdTable, { kind, column }: PsdFileOptions): NoiseCurve {
  const values = (given as Partial<PsdTable & AsdTable> | null)?.[kind];
  if (!isNumberList(values)) refuse(`${kind} must be a file or { frequencies, ${kind} }, not ${show(given)}.`);
  if (column !== undefined) refuse(`psdColumn is for a file, but ${kind} is given as its values.`);
  informativeTable({ frequencies: given.frequencies, psd: values });
  const psd = Float64Array.from(values, (value) => (kind === "asd" ? value ** 2 : value));
  const curve = { frequencies: Float64Array.from(given.frequencies), psd };
  const doubt = sizeDoubt(curve, kind);
  if (!doubt) return curve;
  return { ...curve, warnings: [{ code: "doubtful-unit", message: `${nameOfCurve(given, kind)}: ${doubt.problem}.` }] };
}

/** Refuses a curve of the other kind. */
export async function readCheckedCurve(
  given: GivenCurve,
  options: PsdFileOptions,
  remarks: Remarks,
): Promise<PsdTable<Float64Array>> {
  const { kind, detector } = options;
  const read = isFileLocation(given) ? await readPsd(given, options) : curveInMemory(given, options);
  const { notes = [], warnings = [], ...curve } = read;
  const doubt = sizeDoubt(curve, kind);
  if (doubt?.looksLike)
    throw new GwsurError(
      "invalid-data",
      `${nameOfCurve(given, kind)} is given as --${kind}, but ${doubt.problem}. Give it as --${doubt.looksLike}.`,
    );
  for (const message of notes) remarks.note(detector ? `${detector}: ${message}` : message);
  for (const warning of warnings) remarks.warn(warning);
  return curve;
}
