/** Medians of lists, and along them. */
import { firstWhere } from "../arrays.js";

/** Reorders the values so that none before `rank` is above it, and none after it below (Hoare's selection). */
function select(values: Float64Array | number[], rank: number): void {
  for (let low = 0, high = values.length - 1; low < high; ) {
    const pivot = values[rank];
    let left = low;
    let right = high;
    while (left <= right) {
      while (values[left] < pivot) left++;
      while (values[right] > pivot) right--;
      if (left > right) break;
      const held = values[left];
      values[left++] = values[right];
      values[right--] = held;
    }
    if (right < rank) low = left;
    if (left > rank) high = right;
  }
}

/** NaN for an empty list. It reorders the values. */
export function medianInPlace(values: Float64Array | number[]): number {
  if (values.length === 0) return Number.NaN;
  const upper = values.length >> 1;
  select(values, upper);
  if (values.length % 2) return values[upper];
  let lower = values[0];
  for (let i = 1; i < upper; i++) if (values[i] > lower) lower = values[i];
  return (lower + values[upper]) / 2;
}

export const median = (values: ArrayLike<number>): number => medianInPlace(new Float64Array(values));

/** The median of the values within `reachAt(i)` places of each. Neither end of that window may move backward. */
export function runningMedian(values: Float64Array, reachAt: (index: number) => number): Float64Array {
  const sorted: number[] = [];
  const placeOf = (value: number): number => firstWhere(0, sorted.length, (i) => sorted[i] >= value);
  let from = 0;
  let to = 0;
  return values.map((_, i) => {
    // A window that is even about its centre leaves a slope as it is.
    const reach = Math.min(reachAt(i), i, values.length - 1 - i);
    for (; to <= i + reach; to++) sorted.splice(placeOf(values[to]), 0, values[to]);
    for (; from < i - reach; from++) sorted.splice(placeOf(values[from]), 1);
    return sorted[sorted.length >> 1];
  });
}
