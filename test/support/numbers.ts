import { randomBinaries } from "../../dist/contract/parameters/random.js";
import { testMasses } from "./models.ts";

/** The L2 norm of the difference, over that of `want`. */
export function relativeError(got, want) {
  if (got.length !== want.length) throw new Error(`${got.length} numbers against ${want.length}`);
  let error = 0;
  let norm = 0;
  for (let i = 0; i < want.length; i++) {
    error += (got[i] - want[i]) ** 2;
    norm += want[i] ** 2;
  }
  return Math.sqrt(error / norm);
}

export function rowOf(result, field, row) {
  const width = result[field].length / result.rows;
  return result[field].subarray(row * width, (row + 1) * width);
}

/** Both polarizations of a row, since either alone can vanish. */
export const strainOf = (result, row = 0) => [...rowOf(result, "plus", row), ...rowOf(result, "cross", row)];

export const sameBits = (a, b) =>
  Buffer.from(a.buffer, a.byteOffset, a.byteLength).equals(Buffer.from(b.buffer, b.byteOffset, b.byteLength));

export const draw = ({ info }, rows, seed = 1, totalMass = testMasses(info)) =>
  randomBinaries(info, { seed, totalMass, from: 0, to: rows });

export const pick = (columns, rows) =>
  Object.fromEntries(Object.entries(columns).map(([name, c]) => [name, c.length ? rows.map((row) => c[row]) : c]));

export const one = (columns, row = 0) =>
  Object.fromEntries(Object.entries(columns).map(([name, column]) => [name, column.length ? column[row] : column]));

export const peakOf = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
