/** When a GPU's results are worth handing to the workers to copy. */
import { platform } from "#platform";
import type { Crew } from "../../base/threads/crew.js";

/** Rough microseconds for one thread to copy this many numbers out of a mapped range. */
export const copyCost = (numbers: number): number => numbers / 1000;

/** Where a mapped range cannot be moved, this thread would have to copy it for the workers first. */
export function isWorthSharing(crew: Pick<Crew<unknown>, "mayShare">, rows: number, numbers: number): boolean {
  return platform.movable !== undefined && crew.mayShare(rows, copyCost(numbers));
}
