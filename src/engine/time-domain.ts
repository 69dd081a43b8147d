/** The calls that sample a model in time. */

import type { TimeSampling } from "../backends/jobs.js";
import { type FloatArray, range } from "../base/arrays.js";
import { intern } from "../base/keyed.js";
import { rowAt, sampleTime } from "../contract/layout/row.js";
import type { Tables } from "../contract/model.js";
import { type Columns, valueAt } from "../contract/parameters/columns.js";
import { checkTimeGrid, invalidGrid, type TimeGrid } from "../contract/parameters/grids.js";
import { chooseModes, highestDegree, type Mode, withNegativeOrders } from "../contract/parameters/modes.js";
import { type Call, type Executed, execute } from "./execute.js";
import { modesBySight } from "./modes-by-sight.js";
import { type CallOptions, checkOptions, checkTaper } from "./options.js";
import { alongZ, onTimes } from "./placement.js";
import { requireCall, type Session } from "./session.js";
import { type BatchResult, Status } from "./status.js";
import { step } from "./steps.js";

export interface Polarizations {
  plus: FloatArray;
  cross: FloatArray;
}

export interface TimeOptions<Out = Partial<Polarizations>> extends CallOptions<Out> {
  /** The fraction of the signal's length over which it rises smoothly from zero. */
  taper?: number;
  /** The co-orbital modes to keep; (l, m) brings (l, -m) with it. */
  modes?: readonly Mode[];
}

/** A result on a time grid, with that grid's fields. */
export interface TimeResult extends BatchResult {
  /** Samples a row. */
  length: number;
  start?: number;
  deltaT?: number;
  times?: Float64Array;
  /** On LAL's own grid: each row's first time, and its samples before the padding. */
  starts?: Float64Array;
  lengths?: Float64Array;
}

export interface TimeDomainResult extends TimeResult, Polarizations {}

export interface ModesResult extends TimeResult {
  modes: [l: number, m: number][];
  /** [row][mode][sample][re, im] */
  data: FloatArray;
}

export interface DynamicsArrays {
  /** [row][node][w, x, y, z] */
  quaternion: FloatArray;
  /** [row][node] */
  orbitalPhase: FloatArray;
  /** [row][node][x, y, z], in the co-precessing frame. */
  spin1: FloatArray;
  spin2: FloatArray;
}

export interface DynamicsResult extends BatchResult, DynamicsArrays {
  /** Nodes a row. */
  length: number;
  /** The nodes' times in units of the total mass, which all rows share. */
  times: Float64Array;
}

/** What the calls on a time grid have in common. Only a result that `oscillates` with the modes can alias. */
export function onTimeGrid(
  { info, model }: Session,
  columns: Columns,
  given: TimeGrid,
  options: TimeOptions<object>,
  oscillates = true,
) {
  const grid = checkTimeGrid(given);
  if (info.domain === "frequency" && grid.kind === "listed") {
    throw invalidGrid(
      `${info.name} is built in frequency and reaches times by FFT, so it needs an even grid, not { times }.`,
    );
  }
  const taper = checkTaper(options.taper, 0);
  const modes = chooseModes(info.name, model.modes, options.modes);
  const times = grid.kind === "listed" ? intern(grid.times) : undefined;
  const own =
    grid.kind === "own"
      ? { starts: new Float64Array(columns.rows), lengths: new Float64Array(columns.rows) }
      : undefined;
  const call: Omit<Call, "outputs" | "job"> = {
    length: grid.kind === "own" ? undefined : grid.length,
    ...(grid.kind === "listed" ? { times: times?.values } : { evenGrid: grid }),
    steps: [step(onTimes, { grid, taper, degree: oscillates ? highestDegree(modes) : undefined })],
    inspect:
      own &&
      (({ first, rows }) => {
        for (let i = 0; i < rows.count; i++) {
          const row = rowAt(rows, i);
          own.starts[first + i] = sampleTime(row, 0) * row.totalMassSeconds;
          own.lengths[first + i] = row.end;
        }
      }),
  };
  return {
    call,
    modes,
    sampling: (tables: Tables, length: number): TimeSampling => ({
      tables,
      modes,
      length,
      times,
      own: grid.kind === "own",
      deltaT: grid.kind === "listed" ? undefined : grid.deltaT,
    }),
    result<Arrays>({ rows, length, status, problems, warnings, arrays }: Executed): TimeResult & Arrays {
      for (const { row } of problems) if (own) [own.starts[row], own.lengths[row]] = [Number.NaN, 0];
      const { kind: _, ...fields } = grid;
      const listed = times && { times: times.values.slice() };
      return { rows, length, status, problems, warnings, ...fields, ...listed, ...own, ...(arrays as Arrays) };
    },
  };
}

export function polarizationShapes(width: number) {
  return [
    { name: "plus", width },
    { name: "cross", width },
  ];
}

export async function timeDomain(
  session: Session,
  columns: Columns,
  grid: TimeGrid,
  options: TimeOptions,
): Promise<TimeDomainResult> {
  checkOptions(options, ["taper", "modes"]);
  const { call, sampling, result } = onTimeGrid(session, columns, grid, options);
  const job: Call["job"] = (tables, length) => ({ kind: "strain", ...sampling(tables, length) });
  return result<Polarizations>(await execute(session, { ...call, outputs: polarizationShapes, job }, columns, options));
}

/** Precession spreads a co-orbital mode over every m of its l. A simulation's modes are inertial ones already. */
export function listModes({ info }: Session, chosen: readonly Mode[]): Mode[] {
  const degrees = [...new Set(chosen.map(([l]) => l))].sort();
  return withNegativeOrders(
    info.ranges.precessing && !info.binary ? degrees.flatMap((l) => range(l + 1).map((m): Mode => [l, m])) : chosen,
  );
}

export async function modes(
  session: Session,
  columns: Columns,
  grid: TimeGrid,
  options: TimeOptions<{ data?: FloatArray }>,
): Promise<ModesResult> {
  checkOptions(options, ["taper", "modes"]);
  const { call, sampling, result, modes: chosen } = onTimeGrid(session, columns, grid, options);
  const listed = listModes(session, chosen);
  const named = listed.map(([l, m]): [number, number] => [l, m]);
  if (session.info.domain === "frequency" && !session.info.phaseIsOverall) {
    const strainOf = (seen: Columns, own: TimeOptions) =>
      timeDomain(session, seen, grid, { ...options, out: undefined, ...own });
    return { ...(await modesBySight(session, columns, { chosen, listed }, options, strainOf)), modes: named };
  }
  const modesCall: Call = {
    ...call,
    steps: [step(alongZ, { isUnscaled: false }), ...call.steps],
    outputs: (length) => [{ name: "data", width: 2 * length * listed.length }],
    job: (tables, length) => ({ kind: "modes", ...sampling(tables, length), listed }),
  };
  const executed = await execute(session, modesCall, columns, options);
  return { ...result<{ data: FloatArray }>(executed), modes: named };
}

/** Undoes the swap of the bodies, which rotated the source by pi about z. */
function restoreOrder({ quaternion, spin1, spin2 }: DynamicsArrays, row: number, nodes: number): void {
  for (let at = row * nodes; at < (row + 1) * nodes; at++) {
    for (const axis of [1, 2]) quaternion[4 * at + axis] *= -1;
    for (let axis = 0; axis < 3; axis++) {
      const i = 3 * at + axis;
      const sign = axis < 2 ? -1 : 1;
      [spin1[i], spin2[i]] = [sign * spin2[i], sign * spin1[i]];
    }
  }
}

export async function dynamics(
  session: Session,
  columns: Columns,
  options: CallOptions<Partial<DynamicsArrays>>,
): Promise<DynamicsResult> {
  checkOptions(options);
  requireCall(session, "dynamics");
  const times = (session.model.nodeTimes as Float64Array).slice();
  const sizes = { quaternion: 4, orbitalPhase: 1, spin1: 3, spin2: 3 };
  const call: Call = {
    length: times.length,
    steps: [],
    outputs: (length) => Object.entries(sizes).map(([name, size]) => ({ name, width: size * length })),
    job: (tables) => ({ kind: "dynamics", tables }),
  };
  const { arrays, ...executed } = await execute(session, call, columns, options);
  const result = { ...executed, times, ...(arrays as Record<keyof DynamicsArrays, FloatArray>) };
  const { q, mass1, mass2 } = columns.values;
  for (let row = 0; row < result.rows; row++) {
    const swapped = q ? valueAt(q, row) < 1 : valueAt(mass1, row) < valueAt(mass2, row);
    if (swapped && result.status[row] !== Status.Failed) restoreOrder(result, row, times.length);
  }
  return result;
}
