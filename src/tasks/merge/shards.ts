/** Checks the shards of a run, and copies their rows into one bank. */
import { range } from "../../base/arrays.js";
import { GwsurError } from "../../base/errors.js";
import { elementBytes } from "../../base/hdf5/layout.js";
import { type FileLocation, isFileLocation } from "../../base/platform/source.js";
import { inWords } from "../../base/text.js";
import { checksumTest, isIntact, joinChecksums, type Summed } from "../../io/bank/checksums.js";
import {
  type Bank,
  type BankAttributes,
  type BankShape,
  differences,
  piecesOf,
  rowBytes,
  rowsOf,
  runAttributes,
} from "../../io/bank/format.js";
import { openBank } from "../../io/bank/open.js";
import { asBank, byPath, type WaveformBank } from "../../io/bank/waveform-bank.js";
import type { RowSink } from "../../io/bank/writer.js";
import type { BankProgress } from "../bank-output.js";
import type { TaskOptions } from "../task.js";

export type GivenShard = FileLocation | WaveformBank;
/** A shard is open only while it is read, since there may be thousands. */
type OpenShard = () => Bank | Promise<Bank>;

const MOST_NAMED = 1000;

const badShards = (message: string): GwsurError => new GwsurError("input-file", message);

/** Text in memory has no width. It gets that of a file among the shards, or of the longest cell in any. */
async function textBytesOf(shards: readonly GivenShard[]): Promise<Map<string, number>> {
  const widths = new Map<string, number>();
  const widen = (path: string, bytes: number): unknown => widths.set(path, Math.max(bytes, widths.get(path) ?? 1));
  for (const shard of shards)
    for (const [path, column] of Object.entries(isFileLocation(shard) ? {} : byPath(shard)))
      if (Array.isArray(column)) for (const cell of column) widen(path, Buffer.byteLength(String(cell)));
  const file = shards.find(isFileLocation);
  if (file !== undefined && !shards.every(isFileLocation)) {
    const bank = await openBank(file);
    bank.close();
    for (const { path, type } of bank.datasets) if (typeof type === "object") widen(path, type.text);
  }
  return widths;
}

function sharedAttributes({ shardIndex: _, firstRow: __, crc32: ___, ...rest }: BankAttributes): BankAttributes {
  return rest;
}

export interface MergePlan extends BankShape {
  /** In order. */
  readonly shards: readonly OpenShard[];
  /** The releases of gwsur that made the shards. */
  readonly versions: readonly string[];
}

/** Checks that these are all the shards of one run. */
export async function planMerge(given: readonly GivenShard[], signal?: AbortSignal): Promise<MergePlan> {
  const shards = new Map<number, BankShape & { name: string; open: OpenShard }>();
  const textBytes = await textBytesOf(given);
  const columns = ({ datasets }: BankShape): string =>
    datasets
      .map((d) => [d.path, elementBytes(d.type), rowBytes(d)])
      .sort()
      .join();
  const run = ({ attributes }: BankShape): BankAttributes => runAttributes(sharedAttributes(attributes));
  for (const [place, shard] of given.entries()) {
    signal?.throwIfAborted();
    const open: OpenShard = () =>
      isFileLocation(shard) ? openBank(shard) : asBank(`shards[${place}]`, shard, textBytes);
    const bank = await open();
    bank.close();
    const { name, attributes, datasets } = bank;
    const [first = bank] = shards.values();
    const index = Number(bank.attributes.shardIndex);
    if (Number.isNaN(index)) throw badShards(`${name} is not a shard: it was written without --shard.`);
    const changed = differences(run(first), run(bank)) || (columns(first) === columns(bank) ? "" : "their datasets");
    if (changed) throw badShards(`${first.name} and ${name} are from different runs: they differ in ${changed}.`);
    if (shards.has(index)) throw badShards(`${shards.get(index)?.name} and ${name} are both shard ${index}.`);
    shards.set(index, { name, attributes, datasets, open });
  }
  const [first] = shards.values();
  const { shardCount, ...attributes } = sharedAttributes(first.attributes);
  const missing = Number(shardCount) - shards.size;
  if (missing > 0) {
    const named = range(Math.min(Number(shardCount), shards.size + MOST_NAMED)).filter((index) => !shards.has(index));
    const list = named.map((index) => `${index}/${shardCount}`).join(", ");
    const rest = missing > named.length ? ` and ${missing - named.length} more` : "";
    throw badShards(`Missing ${missing > 1 ? "shards" : "shard"} ${list}${rest}.`);
  }
  const ordered = [...shards].sort(([a], [b]) => a - b).map(([, shard]) => shard);
  let rows = 0;
  for (const shard of ordered) {
    if (shard.attributes.firstRow !== rows)
      throw badShards(
        `${shard.name} starts at row ${shard.attributes.firstRow}, but the shard before it ends at ${rows}.`,
      );
    rows += rowsOf(shard);
  }
  const datasets = first.datasets.map((dataset) => ({ ...dataset, shape: [rows, ...dataset.shape.slice(1)] }));
  const versions = [...new Set(ordered.map((shard) => String(shard.attributes.version)))].sort();
  return {
    attributes: { ...attributes, version: versions.join(", ") },
    datasets,
    shards: ordered.map(({ open }) => open),
    versions,
  };
}

/** Says whether the shard was as it had been written. */
async function copyShard(bank: Bank, firstRow: number, sink: RowSink, signal?: AbortSignal): Promise<boolean> {
  const passes = checksumTest(bank);
  for (const dataset of bank.datasets) {
    const parts: Summed[] = [];
    for (const [from, bytes] of piecesOf(bank, dataset)) {
      signal?.throwIfAborted();
      parts.push(await sink.write(dataset.path, firstRow + from, bytes));
    }
    if (!passes(dataset, joinChecksums(parts))) return false;
  }
  return true;
}

/** One damaged shard ends the copying. The rest are still checked, so that all can be made again at once. */
export async function copyShards(
  plan: MergePlan,
  sink: RowSink,
  { signal, onProgress }: TaskOptions<BankProgress>,
): Promise<void> {
  const damaged: string[] = [];
  let row = 0;
  const total = rowsOf(plan);
  onProgress?.({ done: 0, total });
  for (const open of plan.shards) {
    signal?.throwIfAborted();
    const bank = await open();
    try {
      const isSound = damaged.length > 0 ? isIntact(bank) : await copyShard(bank, row, sink, signal);
      if (!isSound) damaged.push(bank.name);
      row += rowsOf(bank);
    } finally {
      bank.close();
    }
    onProgress?.({ done: row, total });
  }
  if (damaged.length === 0) return;
  const have = damaged.length > 1 ? "have" : "has";
  const them = damaged.length > 1 ? "them" : "it";
  throw badShards(
    `${inWords(damaged)} ${have} been damaged or changed: the data do not match the checksums. Copy or make ${them} again.`,
  );
}
