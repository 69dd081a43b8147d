import type { Command } from "commander";
import { csvLines } from "../io/csv-text.js";
import type { Table } from "../io/tables/table.js";
import { resolveModel } from "../models/resolve.js";
import { openBinaries, type ReadingOptions } from "../tasks/binaries.js";
import { command } from "./command.js";
import { addReadingFlags } from "./flags/reading.js";
import { addFillFlags } from "./flags/table.js";
import { print } from "./stdout.js";

const ROWS_A_WRITE = 2 ** 10;

async function* csvOf(table: Table): AsyncGenerator<string> {
  const { parameters } = table;
  const others = table.carried.map(({ name }) => name);
  yield csvLines([[...parameters, ...others]]);
  for await (const { rows, binaries, carried } of table.batches(0, table.rows)) {
    const columns = [...parameters.map((name) => binaries[name]), ...others.map((name) => carried[name])];
    for (let from = 0; from < rows; from += ROWS_A_WRITE) {
      const length = Math.min(ROWS_A_WRITE, rows - from);
      yield csvLines(Array.from({ length }, (_, row) => columns.map((column) => column[from + row])));
    }
  }
}

export function paramsCommand(): Command {
  const base = command(
    "params",
    "print a table of parameters as gwsur understands it",
    "gwsur params samples.csv --f-ref 20",
  )
    .option("--model <name>", "read this model's own parameters too, as generate would")
    .option("--model-file <file>", "the model's HDF5 file");
  return addFillFlags(
    addReadingFlags(base.argument("<file>", "a table of parameters, or - for standard input")),
  ).action(async (file: string, flags: ReadingOptions & { model?: string; modelFile?: string }) => {
    const model = flags.model === undefined ? undefined : (await resolveModel(flags.model, flags.modelFile)).info;
    const table = await openBinaries(file, model, { ...flags, onNote: console.error });
    try {
      for await (const text of csvOf(table)) if (!(await print(text))) break;
    } finally {
      table.close();
    }
  });
}
