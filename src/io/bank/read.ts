import { crc32 } from "node:zlib";
import { isNumberList } from "../../base/arrays.js";
import { checkKeys, refuse, show } from "../../base/errors.js";
import type { FileLocation } from "../../base/platform/source.js";
import { checksumTest } from "./checksums.js";
import { type Bank, notABank, piecesOf, rowsOf } from "./format.js";
import { openBank } from "./open.js";
import { allocateBank, type WaveformBank, waveformsIn } from "./waveform-bank.js";

/** Which rows to read, counting from the file's first as 0. By default it is all of them. */
export interface WaveformFileOptions {
  /** These rows, in this order. */
  rows?: ArrayLike<number>;
  /** In place of `rows`: the first row of a range. */
  from?: number;
  /** The row before which the range ends. */
  to?: number;
}

export interface StoredWaveforms extends WaveformBank {
  /** The rows in the whole file. */
  totalRows: number;
}

type RowRange = [from: number, to: number];

function rangesOf(bank: Bank, options: WaveformFileOptions): RowRange[] {
  const total = rowsOf(bank);
  const check = (name: string, value: number, least: number, most: number): void => {
    if (!(Number.isInteger(value) && value >= least && value <= most))
      refuse(
        `${bank.name} has ${total} rows, so ${name} must be a whole number from ${least} to ${most}, not ${show(value)}.`,
      );
  };
  const { rows, from = 0, to = total } = options;
  if (rows === undefined) {
    check("from", from, 0, total);
    check("to", to, from, total);
    return [[from, to]];
  }
  if (options.from !== undefined || options.to !== undefined) refuse("Give either rows, or from and to.");
  if (!isNumberList(rows)) refuse(`rows must be a list of rows' numbers, such as [0, 3], not ${show(rows)}.`);
  const ranges: RowRange[] = [];
  for (const row of Array.from(rows)) {
    check("each of rows", row, 0, total - 1);
    const last = ranges.at(-1);
    if (last?.[1] === row) last[1]++;
    else ranges.push([row, row + 1]);
  }
  return ranges;
}

function readRanges(bank: Bank, ranges: readonly RowRange[]): StoredWaveforms {
  const rows = ranges.reduce((sum, [from, to]) => sum + to - from, 0);
  const totalRows = rowsOf(bank);
  const datasets = bank.datasets.map((dataset) => ({ ...dataset, shape: [rows, ...dataset.shape.slice(1)] }));
  const shape = { attributes: bank.attributes, datasets };
  const arrays = allocateBank(shape, `Read ${bank.name} in parts, with from and to.`);
  const isWhole = ranges.length === 1 && rows === totalRows;
  const passes = checksumTest(bank);
  for (const dataset of bank.datasets) {
    const array = arrays.get(dataset.path) as Uint8Array;
    let at = 0;
    let checksum = 0;
    for (const [from, to] of ranges)
      for (const [, bytes] of piecesOf(bank, dataset, from, to)) {
        array.set(bytes, at);
        at += bytes.length;
        if (isWhole) checksum = crc32(bytes, checksum);
      }
    if (isWhole && !passes(dataset, checksum))
      throw notABank(bank.name, `${dataset.path} does not match its checksum, so it has been damaged or changed`);
  }
  return { ...waveformsIn(shape, arrays), totalRows };
}

/**
 * The waveforms in an .h5, .npz or .csv file that `generate` or `merge` wrote. With `rows: []` it gives only the grid,
 * the attributes and `totalRows`. A checksum covers all rows, so it is tested only when all are read.
 */
export async function readWaveforms(file: FileLocation, options: WaveformFileOptions = {}): Promise<StoredWaveforms> {
  checkKeys("option", options, ["rows", "from", "to"]);
  const bank = await openBank(file);
  try {
    return readRanges(bank, rangesOf(bank, options));
  } finally {
    bank.close();
  }
}
