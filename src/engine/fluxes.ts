/** The energy and the momentum that a model's modes carry away, as series in time. */
import { GRAVITATIONAL_CONSTANT, SPEED_OF_LIGHT } from "../base/constants.js";
import { fluxesOf, RADIATED_NUMBERS } from "../base/math/radiation.js";
import type { Columns } from "../contract/parameters/columns.js";
import { invalidGrid, type TimeGrid } from "../contract/parameters/grids.js";
import { type Call, execute } from "./execute.js";
import type { CallOptions } from "./options.js";
import { alongZ } from "./placement.js";
import type { Session } from "./session.js";
import { failedRowError, Report } from "./status.js";
import { step } from "./steps.js";
import { listModes, onTimeGrid, type TimeResult } from "./time-domain.js";

export interface Fluxes extends Pick<TimeResult, "length" | "start" | "deltaT" | "times"> {
  /** [row][sample], in watts; in geometric units, c^5 / G. */
  luminosity: Float64Array;
  /** [row][sample][x, y, z], in the source frame, in newtons; in geometric units, c^4 / G. */
  momentumFlux: Float64Array;
}

/** The modes' derivatives are far more numbers than the fluxes, so only this many are held at a time. */
const NUMBERS_A_PART = 2 ** 23;

export async function fluxSeries(
  session: Session,
  columns: Columns,
  grid: TimeGrid,
  { signal, strict }: Pick<CallOptions, "signal" | "strict">,
): Promise<Fluxes & Pick<TimeResult, "warnings">> {
  const { call, sampling, result, modes } = onTimeGrid(session, columns, grid, {}, false);
  const listed = listModes(session, modes);
  const { length } = call;
  if (length === undefined) throw invalidGrid("The fluxes need { start, deltaT, length } or { times }.");
  const slopes: Call = {
    ...call,
    steps: [step(alongZ, { isUnscaled: true }), ...call.steps],
    outputs: () => [{ name: "data", width: 2 * length * listed.length }],
    job: (tables) => ({ kind: "modes", ...sampling(tables, length), listed, slope: true }),
  };
  const { pairs, combine } = fluxesOf(listed);
  const overlaps = new Float64Array(2 * pairs.length + 1);
  const sums = new Float64Array(RADIATED_NUMBERS);
  const [luminosity, momentumFlux] = [1, 3].map((size) => new Float64Array(size * length * columns.rows));
  const force = "distance" in columns.values ? SPEED_OF_LIGHT ** 4 / GRAVITATIONAL_CONSTANT : 1;
  const power = force === 1 ? 1 : force * SPEED_OF_LIGHT;
  const partRows = Math.ceil(NUMBERS_A_PART / (2 * length * listed.length));
  const report = new Report(columns.rows);
  for (let from = 0; from < columns.rows; from += partRows) {
    const rows = Math.min(partRows, columns.rows - from);
    const values = Object.entries(columns.values).map(([name, column]) => [
      name,
      column.length === 1 ? column : column.subarray(from, from + rows),
    ]);
    const part = await execute(session, slopes, { rows, values: Object.fromEntries(values) }, { signal });
    if (strict && part.problems.length > 0) throw failedRowError(part.problems[0], from);
    for (const { rows: warned, ...cause } of part.warnings) for (const row of warned) report.warn(from + row, cause);
    const { data } = part.arrays;
    for (let i = 0; i < rows * length; i++) {
      const at = 2 * (Math.floor(i / length) * listed.length * length + (i % length));
      for (let k = 0; k < pairs.length; k++) {
        // The other pairs are those of the angular momentum.
        if (pairs[k][0] >= listed.length) continue;
        const a = at + 2 * length * pairs[k][0];
        const b = at + 2 * length * pairs[k][1];
        overlaps[2 * k] = data[a] * data[b] + data[a + 1] * data[b + 1];
        overlaps[2 * k + 1] = data[a + 1] * data[b] - data[a] * data[b + 1];
      }
      combine(overlaps, sums);
      luminosity[from * length + i] = power * sums[0];
      for (let axis = 0; axis < 3; axis++) momentumFlux[3 * (from * length + i) + axis] = force * sums[1 + axis];
    }
  }
  const { status, warnings } = report;
  const empty = { rows: columns.rows, length, status, problems: [], warnings, arrays: {} };
  const { start, deltaT, times } = result(empty);
  return { length, ...(times ? { times } : { start, deltaT }), luminosity, momentumFlux, warnings };
}
