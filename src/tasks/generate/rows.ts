/** Turns rows of a table into a bank. */
import { countWarnings } from "../../base/warnings.js";
import type { BatchResult } from "../../engine/status.js";
import { type BankShape, bytesOf, CHUNK_BYTES, rowsOf } from "../../io/bank/format.js";
import { type Causes, type Findings, gapsIn, rowsIn, sumFindings } from "../../io/bank/journal.js";
import { byPath } from "../../io/bank/waveform-bank.js";
import type { RowSink } from "../../io/bank/writer.js";
import type { Table, TableBatch } from "../../io/tables/table.js";
import type { GenerateOptions } from "./options.js";
import { samplingOf } from "./sampling.js";
import type { Source } from "./source.js";

export interface Generation {
  readonly source: Source;
  readonly table: Table;
  readonly shape: BankShape;
  readonly sink: RowSink;
  readonly options: GenerateOptions;
}

const MOST_CHUNK_ROWS = 2 ** 14;

function findingsOf({ problems, warnings }: BatchResult, offset: number): Findings {
  const failures: Causes = {};
  for (const { row, code, message } of problems) {
    failures[code] ??= { count: 0, row: offset + row, message };
    failures[code].count++;
  }
  return { failures, warnings: countWarnings({}, warnings, offset) };
}

async function generateRange(
  { source, table, shape, sink, options }: Generation,
  from: number,
  to: number,
): Promise<void> {
  const firstRow = Number(shape.attributes.firstRow ?? 0);
  // The stream reads ahead of the chunk that it gives, and a chunk never spans two batches.
  const waiting: TableBatch[] = [];
  let used = 0;
  async function* batches(): AsyncGenerator<TableBatch["binaries"]> {
    for await (const batch of table.batches(firstRow + from, firstRow + to)) {
      waiting.push(batch);
      yield batch.binaries;
    }
  }
  const bytesPerRow = 16 * Number(shape.attributes.length) * (shape.attributes.domain === "time" ? 1 : 2);
  const rowsDone = rowsIn(sink.spans);
  const chunks = samplingOf(options).stream(source, batches(), {
    signal: options.signal,
    reuse: true,
    chunkRows: Math.min(MOST_CHUNK_ROWS, Math.ceil(CHUNK_BYTES / bytesPerRow)),
    onProgress: ({ done }) => options.onProgress?.({ done: rowsDone + done, total: rowsOf(shape) }),
  });
  for await (const chunk of chunks) {
    const { plus, cross, status, rows, offset } = chunk;
    const [batch] = waiting;
    const made: Record<string, ArrayLike<number>> = { plus, cross, status };
    const given = byPath({ parameters: batch.binaries, carried: batch.carried });
    const columns = shape.datasets.map((dataset) =>
      bytesOf(dataset, made[dataset.path] ?? given[dataset.path].slice(used, used + rows)),
    );
    used += rows;
    if (used === batch.rows) {
      waiting.shift();
      used = 0;
    }
    await sink.writeRows(from + offset, from + offset + rows, columns, findingsOf(chunk, firstRow + from + offset));
  }
}

/** Makes the rows that the sink lacks. Findings cover all rows, and count from the table's first, also in a shard. */
export async function generateRows(generation: Generation): Promise<Findings> {
  const { sink, shape, options } = generation;
  options.onProgress?.({ done: rowsIn(sink.spans), total: rowsOf(shape) });
  for (const [from, to] of gapsIn(sink.spans, rowsOf(shape))) await generateRange(generation, from, to);
  return sumFindings(sink.spans);
}
