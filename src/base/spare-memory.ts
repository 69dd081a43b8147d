/**
 * Working memory that is used again. New pages cost a GPU's host a sixth of its time, in page faults and in collections,
 * and a worker is slow to let go of shared memory that it has seen.
 */
import { roundUp } from "./arrays.js";

const LEAST_BYTES = 2 ** 18;
const MOST_KEPT = { buffers: 32, bytes: 2 ** 28 };

/** The longest unused come first. */
const spares: ArrayBufferLike[] = [];

/** At least this many bytes, which may hold old numbers. */
export function takeMemory(bytes: number, shared: boolean): ArrayBufferLike {
  if (bytes < LEAST_BYTES && !shared) return new ArrayBuffer(bytes);
  const Type = shared ? SharedArrayBuffer : ArrayBuffer;
  const needed = Math.max(bytes, LEAST_BYTES);
  const at = spares.findLastIndex(
    (spare) => spare instanceof Type && spare.byteLength >= needed && spare.byteLength < 2 * needed,
  );
  return at < 0 ? new Type(roundUp(needed, 2 ** Math.floor(Math.log2(needed) - 2))) : spares.splice(at, 1)[0];
}

/** Nothing may read or write it afterwards. */
export function giveMemory(buffer: ArrayBufferLike): void {
  if (buffer.byteLength < LEAST_BYTES) return;
  spares.push(buffer);
  const keptBytes = (): number => spares.reduce((sum, { byteLength }) => sum + byteLength, 0);
  while (spares.length > MOST_KEPT.buffers || keptBytes() > MOST_KEPT.bytes) spares.shift();
}

export function dropSpareMemory(): void {
  spares.length = 0;
}
