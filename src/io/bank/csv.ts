/** A bank as CSV: a comment that holds its attributes and datasets as JSON, a header, and a line for each sample. */
import { crc32 } from "node:zlib";
import Papa from "papaparse";
import { GwsurError } from "../../base/errors.js";
import { encodingOf } from "../../base/text.js";
import type { DatasetSpec } from "../../hdf5/layout.js";
import { type ByteSource, readAll } from "../../platform/platform.js";
import { csvLines, unguarded } from "../csv-text.js";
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
  const cellBytes = (dataset: DatasetSpec): number =>
    typeof dataset.type === "object" ? dataset.type.text + 1 : widthOf(dataset) * (dataset.shape.length > 1 ? 25 : 12);
  const lineBytes = bank.datasets.reduce((sum, dataset) => sum + cellBytes(dataset), 25);
  return rowsOf(bank) * Number(bank.attributes.length) * lineBytes;
}

function headerOf({ attributes, datasets }: BankShape): string[] {
  const names = ["row", attributes.domain === "time" ? "time" : "frequency"];
  for (const dataset of datasets) {
    const { path } = dataset;
    const name = path.startsWith("carried/") ? carriedName(path) : path.replace("parameters/", "");
    names.push(...(widthOf(dataset) === 2 ? [`${name}_re`, `${name}_im`] : [names.includes(name) ? path : name]));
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
  const [start, step] = [Number(attributes.start ?? 0), Number(attributes.deltaT ?? attributes.deltaF)];
  for (let row = 0; row < rowsOf(bank); row++) {
    const values = datasets.map(({ path }) => valuesOf(bank, path, row, row + 1));
    const cells = (sample: number): (string | number)[] =>
      datasets.flatMap((dataset, d) => {
        const [width, first] = [widthOf(dataset), dataset.shape.length > 1 ? sample : 0];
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

export function openCsvBank(source: ByteSource): Bank {
  const bytes = readAll(source);
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes);
  source.close();
  const firstBreak = text.indexOf("\n");
  const shape = readShape(source.name, text.slice(0, firstBreak));
  checkVersion(source.name, shape.attributes);
  const [length, header] = [Number(shape.attributes.length), headerOf(shape)];
  const columns = new Map<string, (string | number)[]>(shape.datasets.map(({ path }) => [path, []]));
  let line = -1;
  Papa.parse<string[]>(text.slice(firstBreak + 1), {
    delimiter: ",",
    newline: text[firstBreak - 1] === "\r" ? "\r\n" : "\n",
    skipEmptyLines: true,
    step({ data: cells }) {
      if (cells.length !== header.length)
        throw notABank(source.name, `record ${line + 2} has ${cells.length} cells, not ${header.length}`);
      if (line++ < 0) return;
      let at = 2;
      for (const dataset of shape.datasets) {
        const wanted = dataset.shape.length > 1 || (line - 1) % length === 0;
        for (const end = at + widthOf(dataset); at < end; at++) {
          const value = typeof dataset.type === "object" ? unguarded(cells[at]) : Number(cells[at] || Number.NaN);
          if (Number.isNaN(value) && cells[at] !== "NaN")
            throw notABank(source.name, `record ${line + 1} has "${cells[at]}" for ${header[at]}`);
          if (wanted) columns.get(dataset.path)?.push(value);
        }
      }
    },
  });
  if (line !== rowsOf(shape) * length)
    throw notABank(source.name, `it has ${line} of its ${rowsOf(shape) * length} samples`);
  return {
    ...shape,
    name: source.name,
    bytes(dataset, from, to) {
      const width = widthOf(dataset) * (dataset.shape[1] ?? 1);
      return bytesOf(dataset, columns.get(dataset.path)?.slice(from * width, to * width) as number[] | string[]);
    },
    close() {},
  };
}
