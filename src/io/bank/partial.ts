/** OUTPUT.partial: the bank as HDF5 at its final size, followed by an identifier that its journal also holds. */
import { randomUUID } from "node:crypto";
import { type FileHandle, open, rm, stat } from "node:fs/promises";
import { crc32 } from "node:zlib";
import { hasCode } from "../../base/errors.js";
import { type DatasetSpec, type FileLayout, layOutHdf5 } from "../../base/hdf5/layout.js";
import { withChecksums } from "./checksums.js";
import { type BankShape, CHUNK_BYTES, INTEGER_ATTRIBUTES, rowBytes } from "./format.js";

/** Until the checksums are known, zeros hold their place. */
export function layOutBank(shape: BankShape, checksumOf: (dataset: DatasetSpec) => number = () => 0): FileLayout {
  const { attributes, datasets } = withChecksums(shape, checksumOf);
  const typed = Object.entries(attributes).map(([name, value]) => [
    name,
    INTEGER_ATTRIBUTES.includes(name) ? BigInt(value) : value,
  ]);
  return layOutHdf5(datasets, Object.fromEntries(typed));
}

export const positionOf = ({ offsets }: FileLayout, dataset: DatasetSpec, row: number): number =>
  (offsets.get(dataset.path) as number) + row * rowBytes(dataset);

export async function writeAt(file: FileHandle, bytes: Uint8Array, position: number): Promise<void> {
  for (let done = 0; done < bytes.length; )
    done += (await file.write(bytes, done, Math.min(bytes.length - done, 2 ** 30), position + done)).bytesWritten;
}

/** Gives fewer bytes where the file ends early. */
export async function readAt(file: FileHandle, length: number, position: number): Promise<Buffer> {
  const bytes = Buffer.allocUnsafe(length);
  let done = 0;
  while (done < length) {
    const { bytesRead } = await file.read(bytes, done, Math.min(length - done, 2 ** 30), position + done);
    if (bytesRead === 0) break;
    done += bytesRead;
  }
  return bytes.subarray(0, done);
}

export class PartialFile {
  /** Always a new file, so that whoever still has the old one open cannot write into it. */
  static async create(path: string, layout: FileLayout): Promise<PartialFile> {
    await rm(path, { force: true });
    const partial = new PartialFile(path, await open(path, "wx+"), layout, randomUUID());
    try {
      await writeAt(partial.file, Buffer.from(partial.id), layout.size);
      return partial;
    } catch (error) {
      await partial.file.close();
      await rm(path, { force: true });
      throw error;
    }
  }

  /** Undefined if the file there is another. */
  static async reopen(path: string, layout: FileLayout, id: string): Promise<PartialFile | undefined> {
    const partial = new PartialFile(path, await open(path, "r+"), layout, id);
    if (await partial.isInPlace()) return partial;
    await partial.file.close();
    return undefined;
  }

  private constructor(
    readonly path: string,
    readonly file: FileHandle,
    readonly layout: FileLayout,
    readonly id: string,
  ) {}

  /** False once the file has been removed, replaced, cut short or copied over. */
  async isInPlace(): Promise<boolean> {
    try {
      const [own, named] = await Promise.all([this.file.stat({ bigint: true }), stat(this.path, { bigint: true })]);
      return own.ino === named.ino && String(await readAt(this.file, this.id.length, this.layout.size)) === this.id;
    } catch (error) {
      if (hasCode(error, "ENOENT", "ESTALE")) return false;
      throw error;
    }
  }

  /** The CRC-32 of rows [from, to) of a dataset. */
  async checksum(dataset: DatasetSpec, from: number, to: number): Promise<number> {
    let sum = 0;
    const end = positionOf(this.layout, dataset, to);
    for (let at = positionOf(this.layout, dataset, from); at < end; at += CHUNK_BYTES)
      sum = crc32(await readAt(this.file, Math.min(CHUNK_BYTES, end - at), at), sum);
    return sum;
  }
}
