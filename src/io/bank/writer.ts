/**
 * Streams rows into OUTPUT.partial, and notes in OUTPUT.progress those that are safely on disk. The output takes its
 * name only when it is whole.
 */
import { open, rm } from "node:fs/promises";
import { crc32 } from "node:zlib";
import type { DatasetSpec } from "../../base/hdf5/layout.js";
import { renameWithRetries } from "../../base/platform/node-files.js";
import type { Lock } from "../../base/platform/node-lock.js";
import { type ClaimOptions, checkFree, claimOutput, outputError, writing } from "../output.js";
import { joinChecksums, type Summed } from "./checksums.js";
import { checkCsvSize, writeCsv } from "./csv.js";
import { type BankShape, containerOf, findDataset, rowBytes, rowsOf } from "./format.js";
import {
  type Findings,
  type Journal,
  rowsIn,
  type Span,
  saveJournal,
  sumFindings,
  type WriteOptions,
} from "./journal.js";
import { writeNpz } from "./npz.js";
import { openBank } from "./open.js";
import { layOutBank, type PartialFile, positionOf, writeAt } from "./partial.js";
import { type OlderRows, type Start, startOrResume } from "./resume.js";

/** Chunks are joined into about this many spans, so that the journal stays small for a bank of any size. */
const SPANS = 256;

/** Where a bank's rows go: a file, or memory. */
export type RowSink = Pick<BankWriter, "spans" | "write" | "writeRows">;

export class BankWriter {
  readonly #path: string;
  readonly #shape: BankShape;
  readonly #claim: Lock;
  readonly #partial: PartialFile;
  readonly #note: ClaimOptions["onNote"];
  readonly #outsideJournal = new Map<string, (Summed & { first: number })[]>();
  #journal: Journal;
  #older: OlderRows | undefined;
  #rowsSaved: number;
  #saving: Promise<void> = Promise.resolve();

  static open(path: string, shape: BankShape, options: WriteOptions & ClaimOptions): Promise<BankWriter> {
    return writing(path, async () => {
      if (containerOf(path) === "csv") checkCsvSize(shape);
      const claim = await claimOutput(path, options);
      try {
        return new BankWriter(path, shape, claim, await startOrResume(path, shape, options), options);
      } catch (error) {
        await claim.release();
        throw error;
      }
    });
  }

  private constructor(path: string, shape: BankShape, claim: Lock, start: Start, { onNote }: ClaimOptions) {
    this.#path = path;
    this.#shape = shape;
    this.#claim = claim;
    this.#partial = start.partial;
    this.#journal = start.journal;
    this.#older = start.older;
    this.#note = onNote;
    this.#rowsSaved = start.journal.rowsDone;
  }

  /** The finished rows, with those that an earlier run left. */
  get spans(): readonly Span[] {
    return this.#journal.spans;
  }

  /** Gives the CRC-32 of the bytes, which goes on from `before`. Another thread writes while this one sums. */
  async #writeSummed(path: string, first: number, bytes: Uint8Array, before = 0): Promise<number> {
    const { file, layout } = this.#partial;
    const position = positionOf(layout, findDataset(this.#shape, path), first);
    const written = writing(this.#path, () => writeAt(file, bytes, position));
    const checksum = crc32(bytes, before);
    await written;
    return checksum;
  }

  /** Writes whole rows of a dataset, from row `first` on. The journal does not hear of them. */
  async write(path: string, first: number, bytes: Uint8Array): Promise<Summed> {
    const part = { first, bytes: bytes.length, checksum: await this.#writeSummed(path, first, bytes) };
    const parts = this.#outsideJournal.get(path) ?? [];
    parts.push(part);
    this.#outsideJournal.set(path, parts);
    return part;
  }

  #checksumOf(dataset: DatasetSpec): number {
    const place = this.#shape.datasets.indexOf(dataset);
    const inJournal = this.spans.map(({ from, to, checksums }) => ({
      first: from,
      bytes: (to - from) * rowBytes(dataset),
      checksum: checksums[place],
    }));
    const parts = [...inJournal, ...(this.#outsideJournal.get(dataset.path) ?? [])];
    return joinChecksums(parts.sort((a, b) => a.first - b.first));
  }

  /**
   * Writes rows [from, to) of every dataset, in the bank's order. They go to disk while the next are made, so a crash
   * loses two chunks at most.
   */
  async writeRows(from: number, to: number, columns: readonly Uint8Array[], findings: Findings): Promise<void> {
    const { spans } = this.#journal;
    const grown = spans.find((span) => span.to === from && span.to - span.from < rowsOf(this.#shape) / SPANS);
    const checksums: number[] = [];
    for (const [i, { path }] of this.#shape.datasets.entries())
      checksums.push(await this.#writeSummed(path, from, columns[i], grown?.checksums[i]));
    await this.#compareWithOlder(from, to, columns);
    const span = { from: grown?.from ?? from, to, checksums, ...sumFindings(grown ? [grown, findings] : [findings]) };
    const all = [...spans.filter((other) => other !== grown), span].sort((a, b) => a.from - b.from);
    const journal = { ...this.#journal, rowsDone: rowsIn(all), spans: all };
    this.#journal = journal;
    await this.#saving;
    this.#saving = writing(this.#path, async () => {
      await this.#partial.file.datasync();
      await this.#checkOwnership();
      await saveJournal(this.#path, journal);
      this.#rowsSaved = journal.rowsDone;
    });
    this.#saving.catch(() => {});
  }

  async #compareWithOlder(from: number, to: number, columns: readonly Uint8Array[]): Promise<void> {
    const older = this.#older;
    await older?.compare(this.#shape, from, to, columns);
    if (!older || to < older.rows) return;
    this.#older = undefined;
    await older.file.close();
    this.#note?.(
      older.differing
        ? `${older.differing} of the ${older.rows} kept rows differed from today's, and were replaced.`
        : `All ${older.rows} kept rows were right.`,
    );
  }

  async #checkOwnership(): Promise<void> {
    if (!(await this.#claim.isHeld()))
      throw outputError(`Another run has taken over ${this.#path}, or this run's lock file was removed.`);
    if (!(await this.#partial.isInPlace()))
      throw outputError(`${this.#partial.path} was removed or replaced while this run was writing it.`);
  }

  finish(signal?: AbortSignal): Promise<void> {
    const path = this.#path;
    const container = containerOf(path);
    const { file, layout } = this.#partial;
    return writing(path, async () => {
      await this.#saving;
      await writeAt(file, layOutBank(this.#shape, (dataset) => this.#checksumOf(dataset)).header, 0);
      await file.datasync();
      await this.#checkOwnership();
      if (container !== "hdf5") {
        await this.#convert(container === "csv" ? writeCsv : writeNpz, signal);
        await this.#checkOwnership();
      }
      checkFree(path, this.#journal.force);
      await renameWithRetries(`${path}.${container === "hdf5" ? "partial" : "converting"}`, path);
      // The identifier goes last, so that a run that is killed at any point before can resume.
      await file.truncate(layout.size);
      await file.close();
      for (const suffix of ["partial", "progress", "progress.new"]) await rm(`${path}.${suffix}`, { force: true });
      await this.#claim.release();
    });
  }

  async #convert(write: typeof writeCsv, signal?: AbortSignal): Promise<void> {
    const bank = await openBank(this.#partial.path);
    const file = await open(`${this.#path}.converting`, "wx");
    try {
      await write(bank, (bytes, position) => {
        signal?.throwIfAborted();
        return writeAt(file, bytes, position);
      });
      await file.datasync();
    } finally {
      bank.close();
      await file.close();
    }
  }

  /** Stops, keeping what a later run can resume from. Returns the number of rows kept. */
  async abandon(): Promise<number> {
    await this.#saving.catch(() => {});
    const held = await this.#claim.isHeld().catch(() => false);
    const own = held && (await this.#partial.isInPlace().catch(() => false));
    await Promise.allSettled([this.#partial.file.close(), this.#older?.file.close()]);
    // Without the claim, these names are another run's.
    const litter = held ? ["converting", "progress.new"] : [];
    if (own && !this.#rowsSaved) litter.push("partial");
    await Promise.allSettled(litter.map((suffix) => rm(`${this.#path}.${suffix}`, { force: true })));
    await this.#claim.release();
    return own ? this.#rowsSaved : 0;
  }
}
