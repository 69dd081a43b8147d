/** The rows of a model of one binary. Its modes are in the source frame already, so its bodies are never swapped. */

import type { RowView } from "../contract/layout/row.js";
import type { ModelInfo, SimulatedBinary } from "../contract/model.js";
import type { Columns } from "../contract/parameters/columns.js";

/** Adds the masses that the engine's rows are made from. */
export function withMasses({ binary }: ModelInfo, columns: Columns): Columns {
  if (!binary) return columns;
  const q = Math.max(binary.q, 1 / binary.q);
  const { totalMass } = columns.values;
  const masses: Columns["values"] = totalMass
    ? { mass1: totalMass.map((mass) => (mass * q) / (1 + q)), mass2: totalMass.map((mass) => mass / (1 + q)) }
    : { q: Float64Array.of(q) };
  return { rows: columns.rows, values: { ...columns.values, ...masses, fRef: Float64Array.of(0) } };
}

/** The engine judges a ringdown by these. */
export function fillSpins(row: RowView, binary: SimulatedBinary): void {
  const [heavier, lighter] = binary.q >= 1 ? ([1, 2] as const) : ([2, 1] as const);
  for (const axis of ["x", "y", "z"] as const) {
    row[`spin1${axis}`] = binary[`spin${heavier}${axis}`];
    row[`spin2${axis}`] = binary[`spin${lighter}${axis}`];
  }
}
