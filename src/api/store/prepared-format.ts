/**
 * A file of prepared tables: the SHA-256 of all that follows, one line of JSON, and the bytes of the typed arrays. The
 * JSON has the format's version and the tables, with each array replaced by its type, offset and size.
 */
import { createHash } from "node:crypto";
import { sharedArray } from "../../base/arrays.js";

const VERSION = 1;
const DIGEST_BYTES = 32;
const TYPES = { Float64Array, Float32Array, Int32Array, Uint16Array };

interface Placeholder {
  typedArray: keyof typeof TYPES;
  offset: number;
  bytes: number;
}

export function packTables(tables: unknown): Uint8Array[] {
  const arrays: Uint8Array[] = [];
  let size = 0;
  const header = JSON.stringify({ version: VERSION, tables }, (_, value: unknown) => {
    if (!ArrayBuffer.isView(value)) return value;
    arrays.push(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
    size += value.byteLength;
    return { typedArray: value.constructor.name, offset: size - value.byteLength, bytes: value.byteLength };
  });
  const parts = [Buffer.from(`${header}\n`), ...arrays];
  return [parts.reduce((hash, part) => hash.update(part), createHash("sha256")).digest(), ...parts];
}

/** The arrays come back in shared memory, as threads need them. */
export function unpackTables(file: Buffer): unknown {
  const content = file.subarray(DIGEST_BYTES);
  if (!createHash("sha256").update(content).digest().equals(file.subarray(0, DIGEST_BYTES)))
    throw new Error("its checksum is wrong");
  const start = content.indexOf("\n") + 1;
  const { version, tables } = JSON.parse(content.toString("utf8", 0, start), (_, value: Placeholder | null) => {
    if (!value?.typedArray) return value;
    const Type = TYPES[value.typedArray];
    const array = sharedArray<ArrayBufferView>(Type, value.bytes / Type.BYTES_PER_ELEMENT);
    new Uint8Array(array.buffer).set(content.subarray(start + value.offset, start + value.offset + value.bytes));
    return array;
  });
  if (version !== VERSION) throw new Error(`its version is ${version}`);
  return tables;
}
