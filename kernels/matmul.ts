import { add, factor, get, number, put, putNumber, slot, times } from "./real";

/** out[i] = sum over k of vectors[k] scalars[k][i], for i below 8: the register tile of every matrix product. */
// @inline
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

const tile = memory.data(8 * 16, 16);

/** Packs a row-major matrix as [two columns][k], for `multiplyPanel`. */
export function packColumns(matrix: usize, inner: i32, columns: i32, out: usize): void {
  for (let from = 0; from < columns; from += 16) {
    for (let k = 0; k < inner; k++) {
      for (let column = from; column < min(from + 16, columns); column += 2) {
        put(out, (column >> 1) * inner + k, v128.load(matrix + ((<usize>(k * columns + column)) << 3)));
      }
    }
  }
}

/** Multiplies up to eight rows by packed columns. `panel` is scratch; `out` has 8 rows, each padded to an even length. */
export function multiplyPanel(
  rows: usize,
  count: i32,
  inner: i32,
  packed: usize,
  columns: i32,
  panel: usize,
  out: usize,
): void {
  for (let i = 0; i < 8; i++) {
    for (let k = 0; k < inner; k++) putNumber(panel, 8 * k + i, i < count ? number(rows, i * inner + k) : 0);
  }
  const pairs = (columns + 1) >> 1;
  for (let pair = 0; pair < pairs; pair++) {
    productTile(slot(packed, pair * inner), panel, inner, tile);
    for (let i = 0; i < 8; i++) put(out, i * pairs + pair, get(tile, i));
  }
}
