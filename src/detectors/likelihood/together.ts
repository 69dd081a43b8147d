/** Small calls that are in flight together run as one batch. A row's result does not depend on its neighbours. */
import type { Warning } from "../../base/warnings.js";
import type { Columns } from "../../contract/parameters/columns.js";
import type { Executed } from "../../engine/execute.js";

interface Waiting {
  readonly columns: Columns;
  resolve(result: Executed): void;
  reject(error: unknown): void;
}

function concatenate(parts: readonly Columns[]): Columns {
  const rows = parts.reduce((sum, part) => sum + part.rows, 0);
  const values: Record<string, Float64Array> = {};
  for (const name in parts[0].values) {
    const column = new Float64Array(rows);
    let at = 0;
    for (const part of parts) {
      const own = part.values[name];
      for (let row = 0; row < part.rows; row++) column[at++] = own[own.length === 1 ? 0 : row];
    }
    values[name] = column;
  }
  return { rows, values };
}

function sliceOf(all: Executed, from: number, to: number): Executed {
  const isInside = (row: number): boolean => row >= from && row < to;
  const inside = ({ rows, ...cause }: Warning): Warning[] => {
    const own = rows.filter(isInside).map((row) => row - from);
    return own.length > 0 ? [{ ...cause, rows: own }] : [];
  };
  const arrays = Object.entries(all.arrays).map(([name, array]) => {
    const width = array.length / all.rows;
    return [name, array.subarray(from * width, to * width)];
  });
  return {
    rows: to - from,
    length: all.length,
    status: all.status.slice(from, to),
    arrays: Object.fromEntries(arrays),
    problems: all.problems
      .filter(({ row }) => isInside(row))
      .map((problem) => ({ ...problem, row: problem.row - from })),
    warnings: all.warnings.flatMap(inside),
  };
}

/** Calls that come in the same moment, or while a batch runs, make up the next batch. */
export function together(run: (columns: Columns) => Promise<Executed>) {
  let waiting: Waiting[] = [];
  let isRunning = false;

  async function runBatch(batch: Waiting[]): Promise<void> {
    try {
      if (batch.length === 1) return batch[0].resolve(await run(batch[0].columns));
      const all = await run(concatenate(batch.map(({ columns }) => columns)));
      let from = 0;
      for (const { columns, resolve } of batch) {
        resolve(sliceOf(all, from, from + columns.rows));
        from += columns.rows;
      }
    } catch (error) {
      for (const { reject } of batch) reject(error);
    }
  }

  async function drain(): Promise<void> {
    isRunning = true;
    // The other calls of this moment join first.
    await Promise.resolve();
    while (waiting.length > 0) {
      const batch = waiting;
      waiting = [];
      await runBatch(batch);
    }
    isRunning = false;
  }

  return (columns: Columns): Promise<Executed> =>
    new Promise((resolve, reject) => {
      waiting.push({ columns, resolve, reject });
      if (!isRunning) void drain();
    });
}
