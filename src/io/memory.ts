/** Refuses input that cannot fit, before any of it is read. */
import { totalmem } from "node:os";
import { GwsurError } from "../base/errors.js";
import { addressLimit } from "../platform/node-limits.js";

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

/** `what` starts the refusal's first sentence, and `advice` follows it. */
export function doublesFor(length: number, what: string, advice: string): Float64Array {
  const size = (bytes: number): string => `${Number((bytes / GIGABYTE).toPrecision(2))} GB`;
  const refusal = (lack: string): GwsurError =>
    new GwsurError("limit", `${what} needs ${size(8 * length)} of memory, ${lack}. ${advice}`);
  const room = roomInMemory();
  if (8 * length > room) throw refusal(`but there is room for ${size(room)}`);
  try {
    return new Float64Array(length);
  } catch {
    throw refusal("which is more than is left");
  }
}
