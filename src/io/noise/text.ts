/** Noise curves as text: a column of frequencies, and one for each curve. */
import { MAX_SAMPLES_PER_ROW } from "../../base/limits.js";
import type { ByteSource } from "../../base/platform/platform.js";
import { detectorOfLabel } from "../detector-names.js";
import { badFile, checkLimit, quote, type RawRow } from "../tables/raw.js";
import { openSeries, type SeriesTable } from "../tables/series.js";
import { sizeOf } from "../tables/units.js";
import type { Curve } from "./curve.js";

const FREQUENCY = /^(f|ff|hz|(sample_)?freq(s|uency|uencies)?(_array)?)$/i;
const TOO_FEW = "it needs at least two lines that hold a frequency and a value";

function sizeAt(table: SeriesTable, row: RawRow, column: number): number {
  const value = table.numberAt(row, column);
  if (value >= 0) return value;
  throw badFile(table.placeOf(row), `${quote(row.cells[column])} is ${value < 0 ? "negative" : "not a number"}`);
}

function curveIn(file: string, table: SeriesTable, column: number): ReturnType<Curve["read"]> {
  const { axis, axisUnit = "Hz" } = table;
  const inHertz = sizeOf(axisUnit, "fLow");
  if (!inHertz) throw badFile(file, `its frequencies are in ${quote(axisUnit)}, not in Hz or kHz`);
  const frequencies: number[] = [];
  const values: number[] = [];
  table.forEachRow((row) => {
    const frequency = sizeAt(table, row, axis);
    const last = frequencies.at(-1) ?? -1;
    if (!Number.isFinite(frequency)) throw badFile(table.placeOf(row), `${quote(row.cells[axis])} is not a frequency`);
    if (frequency <= last)
      throw badFile(table.placeOf(row), `frequencies must increase, but ${quote(row.cells[axis])} follows ${last}`);
    checkLimit(file, "the number of frequencies", frequencies.push(frequency), MAX_SAMPLES_PER_ROW);
    values.push(sizeAt(table, row, column));
  });
  if (values.length < 2) throw badFile(file, TOO_FEW);
  return { frequencies: Float64Array.from(frequencies, (one) => one * inHertz), values: Float64Array.from(values) };
}

export function curvesInText(source: ByteSource): Curve[] {
  const table = openSeries(source, FREQUENCY);
  if (!table?.values.length) throw badFile(source.name, TOO_FEW);
  return table.values.map((column) => ({
    label: table.names[column],
    column: column + 1,
    detector: detectorOfLabel(table.names[column]),
    read: () => curveIn(source.name, table, column),
  }));
}
