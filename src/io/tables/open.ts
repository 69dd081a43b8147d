/** Opens a table: a first pass checks every cell, counts rows and sizes text, so later passes cannot fail half-way. */
import { createHash } from "node:crypto";
import { checkKeys, refuse, show } from "../../base/errors.js";
import type { ByteSource } from "../../base/platform/platform.js";
import type { FileLocation } from "../../base/platform/source.js";
import { defaultsOf, type PhysicalParameters } from "../../contract/parameters/names.js";
import { cellNumber } from "./cells.js";
import { checkChoices, type TableChoices } from "./choices.js";
import { chooseTable } from "./choose.js";
import { doubtsOf } from "./doubts.js";
import { openRaw } from "./formats.js";
import { columnsOf, contentOf, rawTableOf, type TableInMemory } from "./in-memory.js";
import { columnsInUse } from "./in-use.js";
import { openInput } from "./input.js";
import { Interpreter } from "./interpreter.js";
import type { TableModel } from "./own.js";
import { badFile, bytePieces, checkLimit, LIMITS, type RawFile, soleTable } from "./raw.js";
import { survey } from "./survey.js";
import type { Table, TableBatch } from "./table.js";

export type TableFill = Partial<PhysicalParameters<number>>;

export interface TableOpening {
  /** Parameters for where the file gives none. */
  fill?: TableFill;
  model?: TableModel;
  choices?: TableChoices;
}

const BATCH_ROWS = 2 ** 14;
const BATCH_BYTES = 2 ** 23;

function readingOf({ inputs }: Interpreter, choices: TableChoices): string | undefined {
  const unusual = inputs.filter(
    ({ reading, isConstant, quantity }) => reading || (isConstant && !/^f[LR]/.test(quantity)),
  );
  const read = unusual.map(({ name, reading, quantity }) => `${name}=${reading ?? quantity}`);
  const text = JSON.stringify({ ...choices, read: read.length ? read : undefined });
  return text === "{}" ? undefined : text;
}

/** Where a table's cells come from: a file, or memory. */
interface Origin {
  readonly name: string;
  /** The content, for its hash. */
  pieces(): Iterable<string | Uint8Array>;
  close?(): void;
}

function tableOf(origin: Origin, file: RawFile, { fill = {}, model, choices = {} }: TableOpening): Table {
  const { name } = origin;
  const declared = model?.parameters ?? {};
  const defaults = defaultsOf(declared);
  const parameters = Object.keys(defaults);
  const { table, choice } = chooseTable(name, file, choices);
  const raw = table.open();
  checkLimit(name, "the number of columns", raw.names.length, LIMITS.columns);
  const inUse = columnsInUse(name, raw, choices, declared, Object.keys(fill));
  const interpreter = new Interpreter(name, inUse, fill, declared, choices);
  const given = parameters.filter((own) => interpreter.meaning.given.includes(own));
  const missing = Object.fromEntries(
    Object.entries(defaults).filter(([own, value]) => value !== undefined && !given.includes(own) && !(own in fill)),
  );
  const doubts = doubtsOf(interpreter, { missing, fixed: fill, model, preamble: raw.preamble });
  const { rows, carried, warnings } = survey(name, inUse, interpreter, doubts);
  const { inputs, redundant } = interpreter;
  const { unset, ignored } = inUse;
  const hash = createHash("sha256");
  for (const piece of origin.pieces()) hash.update(piece);
  const rowBytes = carried.reduce((sum, { type }) => sum + (type === "float64" ? 8 : type.text), 1);
  const step = Math.min(BATCH_ROWS, Math.ceil(BATCH_BYTES / rowBytes));
  const emptyBatch = (count: number): TableBatch => ({
    rows: count,
    binaries: Object.fromEntries(parameters.map((parameter) => [parameter, new Float64Array(count)])),
    carried: Object.fromEntries(
      carried.map((column) => [column.name, column.type === "float64" ? new Float64Array(count) : []]),
    ),
  });
  return {
    name,
    rows,
    parameters,
    given,
    carried: carried.map((column) => ({ name: column.name, type: column.type })),
    warnings,
    account: { choice, missing, parameters, inputs, redundant, carried, unset, ignored, skipped: raw.skipped ?? [] },
    reading: readingOf(interpreter, choices),
    sha256: hash.digest("hex"),
    async *batches(from, to) {
      if (from >= to) return;
      let index = -1;
      let filled = 0;
      let batch = emptyBatch(Math.min(step, to - from));
      for (const row of inUse.rows()) {
        if (++index < from) continue;
        const binary = interpreter.binaryOf(row, index);
        for (const parameter of parameters) batch.binaries[parameter][filled] = binary[parameter];
        for (const column of carried) {
          const cell = row.cells[column.index];
          batch.carried[column.name][filled] = column.type === "float64" ? (cellNumber(cell) as number) : String(cell);
        }
        if (++filled < batch.rows) continue;
        yield batch;
        if (index + 1 === to) return;
        filled = 0;
        batch = emptyBatch(Math.min(step, to - index - 1));
      }
      throw badFile(name, "it changed while it was being read");
    },
    close() {
      file.close?.();
      origin.close?.();
    },
  };
}

/** Takes over the source. */
export async function tableIn(source: ByteSource, request: TableOpening): Promise<Table> {
  let file: RawFile | undefined;
  try {
    checkChoices(request.choices ?? {});
    file = await openRaw(source, request.choices ?? {});
    return tableOf({ name: source.name, pieces: () => bytePieces(source), close: () => source.close() }, file, request);
  } catch (error) {
    file?.close?.();
    source.close();
    throw error;
  }
}

/** Columns or rows are read as a file's would be, so they may have other programs' names, and columns to carry. */
export function tableInMemory(binaries: TableInMemory, request: TableOpening): Table {
  const name = "the given table";
  checkChoices(request.choices ?? {});
  if (request.choices?.header) refuse(`--header is for text, but ${name} names its own columns. Use --column.`);
  const columns = columnsOf(binaries, { ...defaultsOf(request.model?.parameters ?? {}), ...request.fill });
  return tableOf({ name, pieces: () => contentOf(columns) }, soleTable(rawTableOf(name, columns)), request);
}

export async function openTable(location: FileLocation, { fill = {}, ...request }: TableOpening = {}): Promise<Table> {
  checkKeys("parameter", fill, Object.keys(defaultsOf(request.model?.parameters ?? {})));
  const given = Object.entries(fill).filter(([, value]) => value !== undefined);
  for (const [name, value] of given)
    if (!Number.isFinite(value)) refuse(`${name} must be a finite number, not ${show(value)}.`);
  return tableIn(await openInput(location), { ...request, fill: Object.fromEntries(given) });
}
