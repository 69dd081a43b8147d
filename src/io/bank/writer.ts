/**
 * Streams rows into OUTPUT.partial, an HDF5 file of the final size, and notes in OUTPUT.progress how many are safely on
 * disk. The output takes its name only when it is whole.
 */
import { existsSync } from "node:fs";
import { type FileHandle, open, readFile, rename, rm, stat, writeFile } from "node:fs/promises";
import { GwsurError, messageOf } from "../../base/errors.js";
import { type FileLayout, layOutHdf5 } from "../../hdf5/layout.js";
import { checkCsvSize, writeCsv } from "./csv.js";
import {
  type BankAttributes,
  type BankShape,
  containerOf,
  differences,
  findDataset,
  INTEGER_ATTRIBUTES,
  rowBytes,
} from "./format.js";
import { writeNpz } from "./npz.js";
import { openBank } from "./open.js";

/** Failed rows by cause: how many, and the first of them. */
export type Failures = Record<string, { count: number; row: number; message: string }>;

interface Journal {
  journalVersion: 1;
  attributes: BankAttributes;
  /** Whether the run may replace an older output. */
  force: boolean;
  rowsDone: number;
  failures: Failures;
}

export interface WriteOptions {
  force?: boolean;
  resume?: boolean;
}

const refuse = (message: string): GwsurError => new GwsurError("output-file", message);

export function checkFree(path: string, force?: boolean): void {
  if (!force && existsSync(path)) throw refuse(`${path} exists. Add --force to replace it.`);
}

export async function writing<T>(path: string, action: () => Promise<T>): Promise<T> {
  try {
    return await action();
  } catch (cause) {
    if (cause instanceof GwsurError) throw cause;
    throw new GwsurError("output-file", `Cannot write ${path}: ${messageOf(cause)}.`, { cause });
  }
}

async function writeAt(file: FileHandle, bytes: Uint8Array, position: number): Promise<void> {
  for (let done = 0; done < bytes.length; )
    done += (await file.write(bytes, done, Math.min(bytes.length - done, 2 ** 30), position + done)).bytesWritten;
}

/** The journal of an earlier try at the same bank, if it is to be taken up. */
async function earlierJournal(
  path: string,
  attributes: BankAttributes,
  { force, resume }: WriteOptions,
): Promise<Journal | undefined> {
  if (!existsSync(`${path}.partial`)) return undefined;
  const journal: Journal | undefined = await readFile(`${path}.progress`, "utf8")
    .then(JSON.parse)
    .catch(() => undefined);
  if (!journal?.rowsDone) return undefined;
  const changed = journal.journalVersion === 1 ? differences(journal.attributes, attributes) : "its journal's version";
  if (resume && !changed) return journal;
  if (force) return undefined;
  if (changed)
    throw refuse(`${path}.partial is from another run, which differs in ${changed}. Add --force to start again.`);
  throw refuse(
    `${path}.partial holds ${journal.rowsDone} finished rows. Add --resume to go on, or --force to start again.`,
  );
}

export class BankWriter {
  readonly #path: string;
  readonly #file: FileHandle;
  readonly #shape: BankShape;
  readonly #layout: FileLayout;
  #journal: Journal;
  #saving: Promise<void> = Promise.resolve();

  static async open(path: string, shape: BankShape, options: WriteOptions): Promise<BankWriter> {
    if (containerOf(path) === "csv") checkCsvSize(shape);
    const { attributes, datasets } = shape;
    const earlier = await earlierJournal(path, attributes, options);
    const force = Boolean(options.force || earlier?.force);
    checkFree(path, force);
    const typed = Object.entries(attributes).map(([name, value]) => [
      name,
      INTEGER_ATTRIBUTES.includes(name) ? BigInt(value) : value,
    ]);
    const layout = layOutHdf5(datasets, Object.fromEntries(typed));
    return writing(path, async () => {
      if (!earlier) for (const suffix of ["progress", "partial"]) await rm(`${path}.${suffix}`, { force: true });
      const file = await open(`${path}.partial`, earlier ? "r+" : "wx");
      await writeAt(file, layout.header, 0);
      const journal: Journal = { journalVersion: 1, attributes, rowsDone: 0, failures: {}, ...earlier, force };
      return new BankWriter(path, file, shape, layout, journal);
    });
  }

  private constructor(path: string, file: FileHandle, shape: BankShape, layout: FileLayout, journal: Journal) {
    this.#path = path;
    this.#file = file;
    this.#shape = shape;
    this.#layout = layout;
    this.#journal = journal;
  }

  /** As of the last checkpoint, which may be an earlier run's. */
  get progress(): Pick<Journal, "rowsDone" | "failures"> {
    return structuredClone(this.#journal);
  }

  /** Writes whole rows of a dataset, from row `first` on. */
  write(path: string, first: number, bytes: Uint8Array): Promise<void> {
    const position = (this.#layout.offsets.get(path) as number) + first * rowBytes(findDataset(this.#shape, path));
    return writing(this.#path, () => writeAt(this.#file, bytes, position));
  }

  /** Declares the first rows written. They go to disk while the next are made, so a crash loses two chunks at most. */
  async checkpoint(rowsDone: number, failures: Failures): Promise<void> {
    await this.#saving;
    const journal = { ...this.#journal, rowsDone, failures: structuredClone(failures) };
    this.#saving = writing(this.#path, async () => {
      await this.#file.datasync();
      await writeFile(`${this.#path}.progress.new`, JSON.stringify(journal));
      await rename(`${this.#path}.progress.new`, `${this.#path}.progress`);
      this.#journal = journal;
    });
    this.#saving.catch(() => {});
  }

  finish(): Promise<void> {
    const [path, container] = [this.#path, containerOf(this.#path)];
    return writing(path, async () => {
      await this.#saving;
      await this.#file.truncate(this.#layout.size);
      await this.#file.datasync();
      if ((await this.#file.stat()).ino !== (await stat(`${path}.partial`)).ino)
        throw refuse(`Another run has taken over ${path}.`);
      await this.#file.close();
      if (container !== "hdf5") await this.#convert(container === "csv" ? writeCsv : writeNpz);
      checkFree(path, this.#journal.force);
      await rename(`${path}.${container === "hdf5" ? "partial" : "converting"}`, path);
      for (const suffix of ["partial", "progress"]) await rm(`${path}.${suffix}`, { force: true });
    });
  }

  async #convert(write: typeof writeCsv): Promise<void> {
    const bank = await openBank(`${this.#path}.partial`);
    const file = await open(`${this.#path}.converting`, "w");
    try {
      await write(bank, (bytes, position) => writeAt(file, bytes, position));
      await file.datasync();
    } finally {
      bank.close();
      await file.close();
    }
  }

  /** Stops, keeping what a later run can resume from. Returns the number of rows kept. */
  async abandon(): Promise<number> {
    await this.#saving.catch(() => {});
    const own = await Promise.all([this.#file.stat(), stat(`${this.#path}.partial`)]).then(
      ([a, b]) => a.ino === b.ino,
      () => false,
    );
    await this.#file.close();
    const { rowsDone } = this.#journal;
    for (const suffix of ["converting", "progress.new", ...(own && !rowsDone ? ["partial"] : [])])
      await rm(`${this.#path}.${suffix}`, { force: true });
    return rowsDone;
  }
}
