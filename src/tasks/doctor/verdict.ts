/** What the numerical checks share: their result, and their measure. */
import type { FloatArray } from "../../base/arrays.js";

export interface Verdict {
  passed: boolean;
  text: string;
}

/** In the L2 norm, over all the series together. NaN anywhere gives NaN. */
export function relativeDifference(got: ArrayLike<number>[], want: ArrayLike<number>[]): number {
  let error = 0;
  let norm = 0;
  for (const [k, values] of want.entries()) {
    for (let i = 0; i < values.length; i++) {
      error += (got[k][i] - values[i]) ** 2;
      norm += values[i] ** 2;
    }
  }
  return Math.sqrt(error / norm);
}

/** One row's two polarizations. */
export function strainOf(
  { rows, plus, cross }: { rows: number; plus: FloatArray; cross: FloatArray },
  row: number,
): FloatArray[] {
  const width = plus.length / rows;
  return [plus, cross].map((values) => values.subarray(row * width, (row + 1) * width));
}
