/** The calling thread's side of prepare.ts: it hands out a block's rows in parts, and joins what comes back. */
import { familyOf } from "../backends/cpu/family.js";
import { createRows, Row, type Rows } from "../contract/layout/row.js";
import { type Extent, emptyExtent, joinExtents } from "../contract/layout/selection.js";
import type { Columns } from "../contract/parameters/columns.js";
import type { EvenTimeGrid } from "../contract/parameters/grids.js";
import { type Group, type Preparation, type Prepared, type PreparedPart, prepare } from "./prepare.js";
import type { Session } from "./session.js";
import { type BatchResult, joinReports } from "./status.js";
import type { Step } from "./steps.js";

/** How a call lays its rows out. */
export interface Placing {
  readonly steps: readonly Step[];
  /** The call's times, if they are evenly spaced. */
  readonly evenGrid?: EvenTimeGrid;
  /** The times that rows are sampled at, unless they are evenly spaced. */
  readonly times?: Float64Array;
  /** Numbers that the call adds to each row, after the model's. */
  readonly tailFields?: number;
}

export interface Block {
  /** The number of its first row in the call, from which `report` counts too. */
  readonly first: number;
  readonly rows: Rows;
  readonly report: BatchResult;
  readonly groups: readonly Group[];
  readonly extent: Extent;
}

/** Rough microseconds to check and to place a row. */
const PLACING_COST = 1;
/** From this many rows on, workers may well need a block, for one task or another. */
const LEAST_SHARED_ROWS = 16;

function viewColumns({ rows, values }: Columns, from: number, to: number): Columns["values"] {
  if (to - from === rows) return values;
  const views: Record<string, Float64Array> = {};
  for (const name in values) views[name] = values[name].length === 1 ? values[name] : values[name].subarray(from, to);
  return views;
}

/** A message would take each view's whole array along, so they are copied into one that can be moved. */
function inOneBuffer(values: Columns["values"]): Columns["values"] {
  const all = new Float64Array(Object.values(values).reduce((sum, { length }) => sum + length, 0));
  const copies: Record<string, Float64Array> = {};
  let used = 0;
  for (const name in values) {
    all.set(values[name], used);
    copies[name] = all.subarray(used, used + values[name].length);
    used += values[name].length;
  }
  return copies;
}

function joinGroups(parts: readonly Group[][]): Group[] {
  if (parts.length === 1) return parts[0];
  const alike = new Map<string, Group[]>();
  for (const part of parts.flat()) {
    const key = `${part.group} ${part.form}`;
    alike.set(key, [...(alike.get(key) ?? []), part]);
  }
  return Array.from(alike.values(), (pieces) => {
    const indices = new Int32Array(pieces.reduce((sum, piece) => sum + piece.indices.length, 0));
    let used = 0;
    for (const piece of pieces) {
      indices.set(piece.indices, used);
      used += piece.indices.length;
    }
    return { ...pieces[0], indices, extent: pieces.map(({ extent }) => extent).reduce(joinExtents) };
  });
}

export async function prepareBlock(
  session: Session,
  placing: Placing,
  columns: Columns,
  [first, end]: readonly [number, number],
  signal: AbortSignal | undefined,
): Promise<Block> {
  const { runtime, info, fields, model } = session;
  const { crew } = runtime.cpu;
  const { steps, evenGrid, times, tailFields = 0 } = placing;
  const tailAt = Row.size + model.extraFields;
  const stride = tailAt + tailFields;
  const rows = createRows(end - first, stride, crew.threads > 1 && end - first >= LEAST_SHARED_ROWS);
  const isForDevice = runtime.gpu !== undefined && !session.onCpu;

  const partOf = (from: number, to: number, isOnWorker: boolean): PreparedPart => {
    const values = viewColumns(columns, first + from, first + to);
    return {
      rows:
        to - from === rows.count
          ? rows
          : { data: rows.data.subarray(from * stride, to * stride), stride, count: to - from },
      values: isOnWorker ? inOneBuffer(values) : values,
      first: first + from,
      firstInBlock: from,
    };
  };
  for (let tables = model.tablesToPlan(false); ; ) {
    const common: Preparation = { info, fields, tables, steps, evenGrid, times, tailAt, isForDevice };
    const parts: { from: number; prepared: Prepared }[] = [];
    await crew.share({
      task: prepare,
      common,
      total: rows.count,
      cost: PLACING_COST + familyOf(tables).cost.plan,
      where: rows.count < LEAST_SHARED_ROWS ? "here" : undefined,
      isEven: true,
      signal,
      partOf,
      moved: ({ values }) => [Object.values(values)[0].buffer as ArrayBuffer],
      done: (prepared, _, from) => parts.push({ from, prepared }),
    });
    const done = parts.sort((a, b) => a.from - b.from).map(({ prepared }) => prepared);
    if (done.every((prepared) => prepared !== undefined)) {
      const groups = joinGroups(done.map((part) => part.groups));
      const extent = groups.reduce((joined, group) => joinExtents(joined, group.extent), emptyExtent());
      return { first, rows, groups, extent, report: joinReports(done.map((part) => part.report)) };
    }
    // Another call may have extended the tables meanwhile.
    tables = model.tablesToPlan(model.tablesToPlan(false) === tables);
  }
}
