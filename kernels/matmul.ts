import { add, factor, get, put, slot, times } from "./real";

/** out[i] = sum over k of vectors[k] scalars[k][i], for i below 8: the register tile of every matrix product. */
export function productTile(vectors: usize, scalars: usize, count: i32, out: usize): void {
  let sum0 = f64x2.splat(0);
  let sum1 = sum0;
  let sum2 = sum0;
  let sum3 = sum0;
  let sum4 = sum0;
  let sum5 = sum0;
  let sum6 = sum0;
  let sum7 = sum0;
  const end = slot(vectors, count);
  for (let from = vectors, row = scalars; from < end; from += 16, row += 64) {
    const vector = get(from, 0);
    sum0 = add(sum0, times(vector, factor(row, 0)));
    sum1 = add(sum1, times(vector, factor(row, 1)));
    sum2 = add(sum2, times(vector, factor(row, 2)));
    sum3 = add(sum3, times(vector, factor(row, 3)));
    sum4 = add(sum4, times(vector, factor(row, 4)));
    sum5 = add(sum5, times(vector, factor(row, 5)));
    sum6 = add(sum6, times(vector, factor(row, 6)));
    sum7 = add(sum7, times(vector, factor(row, 7)));
  }
  put(out, 0, sum0);
  put(out, 1, sum1);
  put(out, 2, sum2);
  put(out, 3, sum3);
  put(out, 4, sum4);
  put(out, 5, sum5);
  put(out, 6, sum6);
  put(out, 7, sum7);
}
