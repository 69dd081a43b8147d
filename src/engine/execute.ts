/**
 * Every call takes the same steps. The caller's columns are checked and become rows. The model plans each row, which
 * finds where its signal starts and ends. The row is placed on the grid, and the kernels then fill the caller's arrays.
 * In a large call the workers do all of that, and this thread only directs.
 */

import { platform } from "#platform";
import type { Control, Target } from "../backends/backend.js";
import type { Job } from "../backends/jobs.js";
import { NEEDS_DOUBLES } from "../backends/webgpu/family.js";
import type { FloatArray } from "../base/arrays.js";
import { releaseRows } from "../contract/layout/row.js";
import type { Purpose, Tables } from "../contract/model.js";
import type { Columns } from "../contract/parameters/columns.js";
import { type Block, type Placing, prepareBlock } from "./blocks.js";
import { allocateOnDevice, destroyNewBuffers } from "./device-outputs.js";
import { withMasses } from "./one-binary.js";
import { type CallOptions, controlFor } from "./options.js";
import { allocate, byName, fillFailed, type OutputShape, sliceTargets } from "./outputs.js";
import type { Session } from "./session.js";
import { type BatchResult, failedRowError, joinReports } from "./status.js";

/** What sets one kind of call apart. `length` is the samples or bins in a row. */
export interface Call extends Placing {
  /** Left out on LAL's own grid, where the longest row decides. */
  readonly length?: number;
  /** Sees each block before it runs. */
  inspect?(block: Block): void;
  outputs(length: number): OutputShape[];
  job(tables: Tables, length: number, group?: number): Job;
}

export interface Executed extends BatchResult {
  length: number;
  arrays: Record<string, FloatArray>;
}

/** The rows that are prepared at once, which bounds a call's working memory, and the blocks that may be under way. */
interface Pace {
  readonly blockRows: number;
  readonly blocksAtOnce: number;
}

const CPU_PACE: Pace = { blockRows: 4096, blocksAtOnce: 2 };
const MOST_BLOCK_ROWS = 32_768;
/** On LAL's own grid, the plans of this many rows are kept. The others are made twice. */
const KEPT_ROWS = 16_384;

/** A GPU needs large blocks to be full, and at least two, so that it can start before all rows are prepared. */
function paceOf({ runtime, onCpu }: Session, total: number): Pace {
  if (!runtime.gpu || runtime.gpu.gpu.software || onCpu) return CPU_PACE;
  const blocks = Math.max(total > CPU_PACE.blockRows ? 2 : 1, Math.ceil(total / MOST_BLOCK_ROWS));
  return { blockRows: Math.max(1, Math.ceil(total / blocks)), blocksAtOnce: 3 };
}

/** LAL's own grid is as long as its longest row, so every row is planned first. */
async function planAll(prepare: (from: number) => Promise<Block>, kept: Block[], total: number): Promise<number> {
  let longest = 0;
  for (let from = 0; from < total; ) {
    const block = await prepare(from);
    if (from < KEPT_ROWS) kept.push(block);
    else releaseRows(block.rows);
    longest = Math.max(longest, block.extent.endSample);
    from += block.rows.count;
  }
  return longest;
}

/** Waits for all, so that nothing is written after an error either. */
async function settle(running: readonly Promise<void>[]): Promise<void> {
  for (const result of await Promise.allSettled(running)) if (result.status === "rejected") throw result.reason;
}

async function runBlock(
  { runtime, model, onCpu }: Session,
  call: Call,
  { length, purpose }: { length: number; purpose: Purpose },
  block: Block,
  targets: readonly Target[],
  control: Control,
): Promise<void> {
  const { first, rows, groups, report } = block;
  call.inspect?.(block);
  const tables = model.tablesFor(block.extent, purpose);
  const own = sliceTargets(targets, first, first + rows.count);
  const backend = onCpu ? runtime.cpu : runtime;
  const run = async ({ group, form, indices, extent }: Block["groups"][number]): Promise<void> => {
    const selection = { rows, indices, extent, needsDoubles: form === NEEDS_DOUBLES };
    return backend.run(call.job(tables, length, group), selection, own, control);
  };
  // A device would wait between groups that ran in turn.
  if (groups.length > 1 && runtime.gpu) await settle(groups.map(run));
  else for (const group of groups) await run(group);
  for (const { row } of report.problems) fillFailed(targets, row);
  control.onRows(report.problems.length);
  releaseRows(rows);
}

/** For a caller that has told the runtime of its call already. */
export async function executeUntracked(
  session: Session,
  call: Call,
  given: Columns,
  options: CallOptions,
): Promise<Executed> {
  const { runtime, model, info } = session;
  const columns = withMasses(info, given);
  const { signal, out } = options;
  signal?.throwIfAborted();
  const total = columns.rows;
  const { blockRows, blocksAtOnce } = paceOf(session, total);
  const prepare = async (from: number): Promise<Block> => {
    const block = await prepareBlock(session, call, columns, [from, Math.min(from + blockRows, total)], signal);
    if (options.strict && block.report.problems.length > 0) throw failedRowError(block.report.problems[0]);
    return block;
  };
  const kept: Block[] = [];
  const length = call.length ?? (await planAll(prepare, kept, total));
  const firstBlock = kept.shift() ?? (await prepare(0));

  const shapes = call.outputs(length);
  const job = call.job(model.tablesToPlan(false), length);
  const precision = session.onCpu ? "double" : runtime.precision;
  const purpose = "wrt" in job ? "derivatives" : precision;
  const targets = session.onDevice
    ? await allocateOnDevice(runtime.gpu?.gpu, shapes, total, out)
    : allocate(shapes, {
        rows: total,
        types: session.onCpu ? [Float64Array] : runtime.arrayTypes,
        shared: runtime.prefersSharedOutputs(job, total, shapes),
        out,
      });

  const control = controlFor(options, total);
  const reports: BatchResult[] = [];
  // The next block is prepared and started while this one runs, so that neither the threads nor the device run dry.
  const underWay: Promise<void>[] = [];
  try {
    for (let from = 0; from < total; from += blockRows) {
      if (from > 0) await platform.yieldToEvents();
      const block = from === 0 ? firstBlock : (kept.shift() ?? (await prepare(from)));
      reports.push(block.report);
      underWay.push(runBlock(session, call, { length, purpose }, block, targets, control));
      underWay.at(-1)?.catch(() => {});
      if (underWay.length === blocksAtOnce) await underWay.shift();
    }
    while (underWay.length > 0) await underWay.shift();
  } catch (error) {
    await Promise.allSettled(underWay);
    destroyNewBuffers(targets);
    throw error;
  }
  const { status, problems, warnings } = joinReports(reports);
  return { rows: total, length, status, problems, warnings, arrays: byName(shapes, targets) as Executed["arrays"] };
}

export function execute(session: Session, call: Call, columns: Columns, options: CallOptions): Promise<Executed> {
  return session.runtime.track(() => executeUntracked(session, call, columns, options));
}
