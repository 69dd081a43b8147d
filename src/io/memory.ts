/** Refuses input that cannot fit, before any of it is read. */
import { totalmem } from "node:os";
import { getHeapStatistics } from "node:v8";
import { GwsurError, hasCode } from "../base/errors.js";
import { addressLimit } from "../base/platform/node-limits.js";

const GIGABYTE = 1e9;
/** Of the address space under `ulimit -v`, Node and the engine's heaps take the rest. */
const SHARE_OF_ADDRESSES = 0.4;
/** The longest array of doubles in Node 20. */
const LARGEST_ARRAY_BYTES = 8 * (2 ** 32 - 1);

/** The bytes that one array may take: by the machine, a container's or a job's limit, and `ulimit -v`. */
function roomInMemory(): number {
  const limits = [totalmem(), process.constrainedMemory(), SHARE_OF_ADDRESSES * (addressLimit() ?? 0)];
  return Math.min(LARGEST_ARRAY_BYTES, ...limits.filter((limit) => limit > 0));
}

const inGigabytes = (bytes: number): string => `${Number((bytes / GIGABYTE).toPrecision(2))} GB`;

/** `what` starts the refusal's first sentence, and `advice` follows it. */
export function checkMemory(bytes: number, what: string, advice: string, room = roomInMemory()): void {
  if (bytes <= room) return;
  const lack = `${what} needs about ${inGigabytes(bytes)} of memory, but there is room for ${inGigabytes(room)}`;
  throw new GwsurError("limit", `${lack}. ${advice}`);
}

/** For objects and strings, which lie in JavaScript's heap. Node cannot recover once that is full. */
export function checkHeap(bytes: number, what: string, advice: string): void {
  checkMemory(bytes, what, advice, Math.min(roomInMemory(), getHeapStatistics().heap_size_limit));
}

export function doublesFor(length: number, what: string, advice: string): Float64Array {
  checkMemory(8 * length, what, advice);
  return new Float64Array(length);
}

/** What fits alone may still fail beside everything else. */
export const isOutOfMemory = (error: unknown): boolean =>
  hasCode(error, "ERR_MEMORY_ALLOCATION_FAILED", "ERR_STRING_TOO_LONG") ||
  (error instanceof RangeError && /allocat|Invalid (typed array|array buffer|string) length/i.test(error.message));
