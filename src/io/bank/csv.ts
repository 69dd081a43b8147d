/** A bank as CSV: a comment that holds its attributes and datasets as JSON, a header, and a line for each sample. */
import { crc32 } from "node:zlib";
import Papa from "papaparse";
import { GwsurError } from "../../base/errors.js";
import type { DatasetSpec } from "../../base/hdf5/layout.js";
import type { ByteSource } from "../../base/platform/platform.js";
import { csvLines, unguarded } from "../csv-text.js";
import { textPieces } from "../tables/raw.js";
import { withChecksums } from "./checksums.js";
import {
  BANK_FORMAT,
  type Bank,
  type BankShape,
  bytesOf,
  carriedName,
  checkVersion,
  notABank,
  rowsOf,
  valuesOf,
} from "./format.js";

export const CSV_MARK = `# ${BANK_FORMAT.format} `;
/** A spreadsheet's last row. */
const MAX_LINES = 2 ** 20;
/** Past this, a quote has been left open. */
const MAX_RECORD_LENGTH = 2 ** 23;

const widthOf = ({ type }: DatasetSpec): number => (String(type).startsWith("complex") ? 2 : 1);

export function checkCsvSize(bank: BankShape): void {
  const lines = 2 + rowsOf(bank) * Number(bank.attributes.length);
  if (lines > MAX_LINES)
    throw new GwsurError(
      "limit",
      `As CSV this takes ${lines} lines, and the limit is ${MAX_LINES}. Write .h5 or .npz.`,
    );
}

/** A sample takes up to 25 characters. The other numbers are often short, so they count as half of that. */
export function estimatedCsvBytes(bank: BankShape): number {
  const cellBytes = (dataset: DatasetSpec): number => {
    if (typeof dataset.type === "object") return dataset.type.text + 1;
    return widthOf(dataset) * (dataset.shape.length > 1 ? 25 : 12);
  };
  const lineBytes = bank.datasets.reduce((sum, dataset) => sum + cellBytes(dataset), 25);
  return rowsOf(bank) * Number(bank.attributes.length) * lineBytes;
}

function headerOf({ attributes, datasets }: BankShape): string[] {
  const names = ["row", attributes.domain === "time" ? "time" : "frequency"];
  for (const dataset of datasets) {
    const { path } = dataset;
    const name = path.startsWith("carried/") ? carriedName(path) : path.replace("parameters/", "");
    if (widthOf(dataset) === 2) names.push(`${name}_re`, `${name}_im`);
    else names.push(names.includes(name) ? path : name);
  }
  return names;
}

/** Of a dataset as it reads back from text, which has one NaN and one zero. */
function checksumInText(bank: Bank, dataset: DatasetSpec): number {
  const values = valuesOf(bank, dataset.path, 0, rowsOf(bank));
  const inText = Array.isArray(values) ? values : values.map((value) => (Number.isNaN(value) ? Number.NaN : value + 0));
  return crc32(bytesOf(dataset, inText));
}

export async function writeCsv(
  bank: Bank,
  writeAt: (bytes: Uint8Array, position: number) => Promise<void>,
): Promise<void> {
  const { attributes, datasets } = withChecksums(bank, (dataset) => checksumInText(bank, dataset));
  let at = 0;
  const write = async (text: string): Promise<void> => {
    const bytes = Buffer.from(text);
    await writeAt(bytes, at);
    at += bytes.length;
  };
  // A spreadsheet splits this line too, so no character in it may start a formula after a separator.
  const json = JSON.stringify({ attributes, datasets }).replace(
    /(?<=[,;]\s*"?)[=+@-]/g,
    (sign) => `\\u00${sign.charCodeAt(0).toString(16)}`,
  );
  await write(`${CSV_MARK}${json}\n${csvLines([headerOf(bank)])}`);
  const start = Number(attributes.start ?? 0);
  const step = Number(attributes.deltaT ?? attributes.deltaF);
  for (let row = 0; row < rowsOf(bank); row++) {
    const values = datasets.map(({ path }) => valuesOf(bank, path, row, row + 1));
    const cells = (sample: number): (string | number)[] =>
      datasets.flatMap((dataset, d) => {
        const width = widthOf(dataset);
        const first = dataset.shape.length > 1 ? sample : 0;
        return [...values[d].slice(first * width, (first + 1) * width)];
      });
    await write(
      csvLines(
        Array.from({ length: Number(attributes.length) }, (_, sample) => [
          row,
          start + sample * step,
          ...cells(sample),
        ]),
      ),
    );
  }
}

function readShape(name: string, line: string): BankShape {
  try {
    const shape: BankShape = JSON.parse(line.slice(CSV_MARK.length));
    if (shape.attributes.format === BANK_FORMAT.format && rowsOf(shape) >= 0) return shape;
  } catch {}
  throw notABank(name, "its first line has been changed, as by a spreadsheet");
}

/** Outside quotes, any line ending becomes "\n". A cell that ends in a space was written in quotes. */
function withPlainEndings(records: string): string {
  return records.replace(/"[^"]*"?|(?<! ) *(?:\r\n?|\n)/g, (part) => (part[0] === '"' ? part : "\n"));
}

/** The first line as one cell, and then each record's cells. The text is never held whole. */
function* recordsOf(source: ByteSource): Generator<string[]> {
  const parser = new Papa.Parser({ delimiter: ",", newline: "\n" });
  let inFirstLine = true;
  let rest = "";
  for (const piece of textPieces(source)) {
    rest += piece;
    if (rest.length > MAX_RECORD_LENGTH) throw notABank(source.name, "one of its records does not end");
    if (inFirstLine) {
      const end = rest.search(/[\r\n]/);
      if (end < 0) continue;
      yield [rest.slice(0, end)];
      rest = rest.slice(end);
      inFirstLine = false;
    }
    rest = withPlainEndings(rest);
    const { data, meta } = parser.parse(rest, 0, true);
    yield* data;
    rest = rest.slice(meta.cursor);
  }
  yield* inFirstLine ? [[rest]] : parser.parse(withPlainEndings(`${rest}\n`), 0, false).data;
}

/** Takes over the source. Text has no index, so all its numbers are read at once: `MAX_LINES` keeps them few. */
export function openCsvBank(source: ByteSource): Bank {
  const { name } = source;
  const records = recordsOf(source);
  const shape = readShape(name, records.next().value[0]);
  checkVersion(name, shape.attributes);
  const length = Number(shape.attributes.length);
  const header = headerOf(shape);
  const valuesInRow = (dataset: DatasetSpec): number => widthOf(dataset) * (dataset.shape[1] ?? 1);
  const columns = shape.datasets.map((dataset): Float64Array | string[] => {
    if (typeof dataset.type === "object") return [];
    // A damaged first line may claim more numbers than the file can hold.
    return new Float64Array(Math.min(rowsOf(shape) * valuesInRow(dataset), source.size));
  });
  const filled = columns.map(() => 0);
  let line = -1;
  for (const cells of records) {
    if (cells.every((cell) => cell.trim() === "")) continue;
    if (cells.length !== header.length)
      throw notABank(name, `record ${line + 2} has ${cells.length} cells, not ${header.length}`);
    if (line++ < 0) continue;
    let at = 2;
    for (const [d, dataset] of shape.datasets.entries()) {
      const wanted = dataset.shape.length > 1 || (line - 1) % length === 0;
      for (const end = at + widthOf(dataset); at < end; at++) {
        const value = typeof dataset.type === "object" ? unguarded(cells[at]) : Number(cells[at] || Number.NaN);
        if (Number.isNaN(value) && cells[at] !== "NaN")
          throw notABank(name, `record ${line + 1} has "${cells[at]}" for ${header[at]}`);
        if (wanted) columns[d][filled[d]++] = value;
      }
    }
  }
  if (line !== rowsOf(shape) * length) throw notABank(name, `it has ${line} of its ${rowsOf(shape) * length} samples`);
  source.close();
  return {
    ...shape,
    name,
    bytes(dataset, from, to) {
      const column = columns[shape.datasets.findIndex(({ path }) => path === dataset.path)];
      return bytesOf(dataset, column.slice(from * valuesInRow(dataset), to * valuesInRow(dataset)));
    },
    close() {},
  };
}
