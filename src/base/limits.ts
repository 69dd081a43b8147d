import { GwsurError } from "./errors.js";

/** 2,048 s at 16,384 Hz. */
export const MAX_SAMPLES_PER_ROW = 2 ** 25;
/** Node 20's longest typed array has 2^32 elements. */
export const MAX_BYTES_PER_CALL = 2 ** 34;

export function checkRowLength(length: number, what: string): void {
  if (length <= MAX_SAMPLES_PER_ROW) return;
  throw new GwsurError("limit", `${what} needs ${length} samples a row; the limit is ${MAX_SAMPLES_PER_ROW}.`);
}
