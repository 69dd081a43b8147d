/** Turns rows of a table into a bank. */
import type { FloatArray } from "../../base/arrays.js";
import type { BatchResult } from "../../engine/status.js";
import type { Chunk } from "../../engine/stream.js";
import type { DatasetSpec, ElementType } from "../../hdf5/layout.js";
import { type Binaries, DEFAULTS } from "../../parameters/names.js";
import type { Table } from "../tables/table.js";
import { type BankShape, bytesOf, CHUNK_BYTES, carriedPath, findDataset, rowsOf } from "./format.js";
import type { BankWriter, Failures } from "./writer.js";

export function datasetsFor(table: Table, rows: number, length: number, type: ElementType): DatasetSpec[] {
  const column = (path: string, own: ElementType): DatasetSpec => ({ path, type: own, shape: [rows] });
  return [
    ...["plus", "cross"].map((path) => ({ path, type, shape: [rows, length] })),
    column("status", "uint8"),
    ...Object.keys(DEFAULTS.physical).map((name) => column(`parameters/${name}`, "float64")),
    ...table.carried.map((carried) => column(carriedPath(carried.name), carried.type)),
  ];
}

export interface Generation {
  readonly table: Table;
  readonly shape: BankShape;
  readonly writer: BankWriter;
  stream(
    batches: AsyncIterable<Binaries>,
    chunkRows: number,
  ): AsyncIterable<Chunk<BatchResult & { plus: FloatArray; cross: FloatArray }>>;
}

/** Makes the rows that the writer lacks. Failures count rows from the table's first, also in a shard. */
export async function generateRows({ table, shape, writer, stream }: Generation): Promise<Failures> {
  const { rowsDone, failures } = writer.progress;
  const firstRow = Number(shape.attributes.firstRow ?? 0);
  const write = (path: string, row: number, values: ArrayLike<number> | string[]): Promise<void> =>
    writer.write(path, row, bytesOf(findDataset(shape, path), values));
  async function* batches(): AsyncGenerator<Binaries> {
    let row = rowsDone;
    for await (const { rows, binaries, carried } of table.batches(firstRow + row, firstRow + rowsOf(shape))) {
      for (const [name, column] of Object.entries(binaries)) await write(`parameters/${name}`, row, column);
      for (const [name, column] of Object.entries(carried)) await write(carriedPath(name), row, column);
      row += rows;
      yield binaries as unknown as Binaries;
    }
  }
  const bytesPerRow = 16 * Number(shape.attributes.length) * (shape.attributes.domain === "time" ? 1 : 2);
  for await (const chunk of stream(batches(), Math.min(2 ** 14, Math.ceil(CHUNK_BYTES / bytesPerRow)))) {
    const at = rowsDone + chunk.offset;
    for (const name of ["plus", "cross", "status"] as const) await write(name, at, chunk[name]);
    for (const { row, code, message } of chunk.problems) {
      failures[code] ??= { count: 0, row: firstRow + at + row, message };
      failures[code].count++;
    }
    await writer.checkpoint(at + chunk.rows, failures);
  }
  return failures;
}
