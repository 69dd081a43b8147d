/** Splitting a run into shards of consecutive rows, and putting them together again. */
import { extname } from "node:path";
import { range } from "../../base/arrays.js";
import { GwsurError } from "../../base/errors.js";
import { inWords } from "../../base/text.js";
import { elementBytes } from "../../hdf5/layout.js";
import { checksumTest, isIntact, joinChecksums, type Summed } from "./checksums.js";
import {
  type Bank,
  type BankAttributes,
  type BankShape,
  differences,
  piecesOf,
  rowBytes,
  rowsOf,
  runAttributes,
} from "./format.js";
import { openBank } from "./open.js";
import type { BankWriter } from "./writer.js";

export interface Shard {
  shardIndex: number;
  shardCount: number;
}

export function rowsOfShard(rows: number, { shardIndex, shardCount }: Shard): [from: number, to: number] {
  return [Math.floor((rows * shardIndex) / shardCount), Math.floor((rows * (shardIndex + 1)) / shardCount)];
}

/** What goes before and after a shard's index, in the name that `submit` gives it. */
export function shardName(output: string, shardCount: number): [string, string] {
  return [`${output.slice(0, -extname(output).length)}.shard-`, `-of-${shardCount}.h5`];
}

const MOST_NAMED = 1000;

const refuse = (message: string): GwsurError => new GwsurError("input-file", message);

function sharedAttributes({ shardIndex: _, firstRow: __, crc32: ___, ...rest }: BankAttributes): BankAttributes {
  return rest;
}

export interface MergePlan extends BankShape {
  /** In order. */
  readonly paths: readonly string[];
  /** The releases of gwsur that made the shards. */
  readonly versions: readonly string[];
}

/** Checks that these are all the shards of one run. Each is open only while it is read, since there may be thousands. */
export async function planMerge(paths: readonly string[]): Promise<MergePlan> {
  const shards = new Map<number, BankShape & { name: string }>();
  const columns = ({ datasets }: BankShape): string =>
    datasets
      .map((d) => [d.path, elementBytes(d.type), rowBytes(d)])
      .sort()
      .join();
  const run = ({ attributes }: BankShape): BankAttributes => runAttributes(sharedAttributes(attributes));
  for (const path of paths) {
    const bank = await openBank(path);
    bank.close();
    const [first = bank] = shards.values();
    const index = Number(bank.attributes.shardIndex);
    if (Number.isNaN(index)) throw refuse(`${path} is not a shard: it was written without --shard.`);
    const changed = differences(run(first), run(bank)) || (columns(first) === columns(bank) ? "" : "their datasets");
    if (changed) throw refuse(`${first.name} and ${path} are from different runs: they differ in ${changed}.`);
    if (shards.has(index)) throw refuse(`${shards.get(index)?.name} and ${path} are both shard ${index}.`);
    shards.set(index, bank);
  }
  const [first] = shards.values();
  const { shardCount, ...attributes } = sharedAttributes(first.attributes);
  const missing = Number(shardCount) - shards.size;
  if (missing > 0) {
    const named = range(Math.min(Number(shardCount), shards.size + MOST_NAMED)).filter((index) => !shards.has(index));
    const list = named.map((index) => `${index}/${shardCount}`).join(", ");
    const rest = missing > named.length ? ` and ${missing - named.length} more` : "";
    throw refuse(`Missing ${missing > 1 ? "shards" : "shard"} ${list}${rest}.`);
  }
  const ordered = [...shards].sort(([a], [b]) => a - b).map(([, shard]) => shard);
  let rows = 0;
  for (const shard of ordered) {
    if (shard.attributes.firstRow !== rows)
      throw refuse(
        `${shard.name} starts at row ${shard.attributes.firstRow}, but the shard before it ends at ${rows}.`,
      );
    rows += rowsOf(shard);
  }
  const datasets = first.datasets.map((dataset) => ({ ...dataset, shape: [rows, ...dataset.shape.slice(1)] }));
  const versions = [...new Set(ordered.map((shard) => String(shard.attributes.version)))].sort();
  return {
    attributes: { ...attributes, version: versions.join(", ") },
    datasets,
    paths: ordered.map(({ name }) => name),
    versions,
  };
}

/** Says whether the shard was as it had been written. */
async function copyShard(bank: Bank, firstRow: number, writer: BankWriter, signal: AbortSignal): Promise<boolean> {
  const passes = checksumTest(bank);
  for (const dataset of bank.datasets) {
    const parts: Summed[] = [];
    for (const [from, bytes] of piecesOf(bank, dataset)) {
      signal.throwIfAborted();
      parts.push(await writer.write(dataset.path, firstRow + from, bytes));
    }
    if (!passes(dataset, joinChecksums(parts))) return false;
  }
  return true;
}

/** One damaged shard ends the copying. The rest are still checked, so that all can be made again at once. */
export async function copyShards(plan: MergePlan, writer: BankWriter, signal: AbortSignal): Promise<void> {
  const damaged: string[] = [];
  let row = 0;
  for (const path of plan.paths) {
    signal.throwIfAborted();
    const bank = await openBank(path);
    try {
      const isSound = damaged.length > 0 ? isIntact(bank) : await copyShard(bank, row, writer, signal);
      if (!isSound) damaged.push(path);
      row += rowsOf(bank);
    } finally {
      bank.close();
    }
  }
  if (damaged.length === 0) return;
  const [have, them] = damaged.length > 1 ? ["have", "them"] : ["has", "it"];
  throw refuse(
    `${inWords(damaged)} ${have} been damaged or changed: the data do not match the checksums. Copy or make ${them} again.`,
  );
}
