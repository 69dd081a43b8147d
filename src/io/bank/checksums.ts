/** A bank's attribute `crc32`: JSON with the CRC-32 of each dataset's bytes, as zlib gives it, in eight hex digits. */
import { crc32 } from "node:zlib";
import type { DatasetSpec } from "../../base/hdf5/layout.js";
import { type Bank, type BankShape, piecesOf } from "./format.js";

/** Consecutive bytes of a dataset. */
export interface Summed {
  readonly bytes: number;
  readonly checksum: number;
}

/** In CRC-32's order of bits, where the highest is x^0. */
const POLYNOMIAL = 0xedb88320;
const ONE = 0x80000000;
const X_TO_THE_8 = 0x00800000;

/** Of two polynomials, modulo CRC-32's. */
function product(a: number, b: number): number {
  let sum = 0;
  for (let bit = 31, term = b; bit >= 0; bit--) {
    if ((a >>> bit) & 1) sum ^= term;
    term = (term >>> 1) ^ (term & 1 ? POLYNOMIAL : 0);
  }
  return sum;
}

/** x^(8 bytes), by repeated squaring. */
function shiftBy(bytes: number): number {
  let power = ONE;
  for (let left = bytes, square = X_TO_THE_8; left > 0; left = Math.floor(left / 2)) {
    if (left % 2) power = product(power, square);
    square = product(square, square);
  }
  return power;
}

/** The CRC-32 of parts one after another, without reading them again: crc(AB) = crc(A) x^(8 |B|) + crc(B). */
export function joinChecksums(parts: readonly Summed[]): number {
  const shifts = new Map([...new Set(parts.map(({ bytes }) => bytes))].map((bytes) => [bytes, shiftBy(bytes)]));
  return parts.reduce((sum, { bytes, checksum }) => product(sum, shifts.get(bytes) as number) ^ checksum, 0) >>> 0;
}

const inHex = (checksum: number): string => checksum.toString(16).padStart(8, "0");

/** The attribute's length does not depend on the sums, so a header can be laid out before they are known. */
export function withChecksums(shape: BankShape, checksumOf: (dataset: DatasetSpec) => number): BankShape {
  const entries = shape.datasets.map((dataset) => [dataset.path, inHex(checksumOf(dataset))]).sort();
  const attributes = { ...shape.attributes, crc32: JSON.stringify(Object.fromEntries(entries)) };
  return { attributes, datasets: shape.datasets };
}

/** Whether a dataset with this checksum is as it was written. Version 0.1 wrote none, so its datasets all pass. */
export function checksumTest({ attributes }: BankShape): (dataset: DatasetSpec, checksum: number) => boolean {
  if (attributes.crc32 === undefined) return () => true;
  try {
    const stated = new Map(Object.entries(JSON.parse(String(attributes.crc32))));
    // A user may have added a column.
    return ({ path }, checksum) => !stated.has(path) || stated.get(path) === inHex(checksum);
  } catch {
    return () => false;
  }
}

/** Reads the whole bank, if it has checksums. */
export function isIntact(bank: Bank): boolean {
  if (bank.attributes.crc32 === undefined) return true;
  const passes = checksumTest(bank);
  return bank.datasets.every((dataset) => {
    let checksum = 0;
    for (const [, bytes] of piecesOf(bank, dataset)) checksum = crc32(bytes, checksum);
    return passes(dataset, checksum);
  });
}
