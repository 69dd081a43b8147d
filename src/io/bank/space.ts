/** Whether a bank fits on its disk. */
import { stat, statfs } from "node:fs/promises";
import { dirname } from "node:path";
import { outputError } from "../output.js";
import { estimatedCsvBytes } from "./csv.js";
import { type BankShape, containerOf } from "./format.js";

function readable(bytes: number): string {
  const units = ["bytes", "kB", "MB", "GB", "TB", "PB"];
  const power = Math.min(units.length - 1, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${Number((bytes / 1000 ** power).toPrecision(3))} ${units[power]}`;
}

/** Some network and FUSE file systems do not say, or give their size as 0. */
async function freeBytes(folder: string): Promise<number> {
  const disk = await statfs(folder).catch(() => undefined);
  return disk?.blocks ? disk.bavail * disk.bsize : Number.POSITIVE_INFINITY;
}

/** A partial file has holes, so its length says nothing. */
async function bytesTaken(path: string): Promise<number> {
  return 512 * ((await stat(path).catch(() => undefined))?.blocks ?? 0);
}

/**
 * Throws unless the bank fits, and returns the bytes to spare. What an earlier try left is either kept or removed, so
 * it need not be found again. An older output stays until the new one is whole.
 */
export async function checkSpace(path: string, shape: BankShape, hdf5Bytes: number): Promise<number> {
  const copy = { hdf5: 0, npz: hdf5Bytes, csv: estimatedCsvBytes(shape) }[containerOf(path)];
  const needed = hdf5Bytes + copy - (await bytesTaken(`${path}.partial`)) - (await bytesTaken(`${path}.converting`));
  const free = await freeBytes(dirname(path));
  if (needed <= free) return free - needed;
  throw outputError(
    `${path} needs ${readable(needed)}${copy ? ", with the HDF5 file that it is converted from" : ""}, but its disk ` +
      `has ${readable(free)} free. Make room, choose another disk, or ask for fewer rows or a shorter grid.`,
  );
}
