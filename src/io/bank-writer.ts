import { type FileHandle, open, rename, rm } from "node:fs/promises";
import { GwsurError, messageOf } from "../base/errors.js";
import { type Attributes, type DatasetSpec, datasetBytes, type FileLayout, layOutHdf5 } from "../hdf5/layout.js";

/** Readers check this attribute; docs/cli.md describes the format. */
export const BANK_FORMAT_VERSION = 1n;

/** Streams rows into a bank, which takes its final name only when it is whole. */
export class BankWriter {
  readonly #path: string;
  readonly #file: FileHandle;
  readonly #datasets: readonly DatasetSpec[];
  readonly #layout: FileLayout;

  static async create(path: string, datasets: readonly DatasetSpec[], attributes: Attributes): Promise<BankWriter> {
    const layout = layOutHdf5(datasets, { format: "gwsur-bank", formatVersion: BANK_FORMAT_VERSION, ...attributes });
    const file = await writing(path, () => open(`${path}.partial`, "w"));
    const writer = new BankWriter(path, file, datasets, layout);
    await writer.#writeAt(layout.header, 0);
    return writer;
  }

  private constructor(path: string, file: FileHandle, datasets: readonly DatasetSpec[], layout: FileLayout) {
    this.#path = path;
    this.#file = file;
    this.#datasets = datasets;
    this.#layout = layout;
  }

  #writeAt(bytes: Uint8Array, position: number): Promise<void> {
    return writing(this.#path, async () => {
      for (let done = 0; done < bytes.length; ) {
        done += (await this.#file.write(bytes, done, Math.min(bytes.length - done, 2 ** 30), position + done))
          .bytesWritten;
      }
    });
  }

  /** Writes whole rows of a dataset, from row `first` on. */
  async write(path: string, first: number, values: ArrayBufferView): Promise<void> {
    const dataset = this.#datasets.find((candidate) => candidate.path === path) as DatasetSpec;
    const rowBytes = datasetBytes({ ...dataset, shape: dataset.shape.slice(1) });
    const bytes = new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
    await this.#writeAt(bytes, (this.#layout.offsets.get(path) as number) + first * rowBytes);
  }

  finish(): Promise<void> {
    return writing(this.#path, async () => {
      await this.#file.truncate(this.#layout.size);
      await this.#file.close();
      await rename(`${this.#path}.partial`, this.#path);
    });
  }

  async discard(): Promise<void> {
    await this.#file.close();
    await rm(`${this.#path}.partial`, { force: true });
  }
}

async function writing<T>(path: string, action: () => Promise<T>): Promise<T> {
  try {
    return await action();
  } catch (cause) {
    throw new GwsurError("output-file", `Cannot write ${path}: ${messageOf(cause)}.`, { cause });
  }
}
