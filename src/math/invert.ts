/** With the diagonal scaled to 1, a smaller pivot than this is rounding error. */
const SMALLEST_PIVOT = 1e-13;

/** The inverse of a symmetric positive matrix, by Gauss and Jordan; all NaN if it is singular. */
export function invertPositive(matrix: Float64Array, size: number): Float64Array {
  const scales = Array.from({ length: size }, (_, i) => 1 / Math.sqrt(matrix[i * size + i]));
  const scaled = (value: number, i: number): number => value * scales[Math.floor(i / size)] * scales[i % size];
  const a = matrix.map(scaled);
  for (let k = 0; k < size; k++) {
    const pivot = a[k * size + k];
    if (!(pivot > SMALLEST_PIVOT)) return a.fill(Number.NaN);
    a[k * size + k] = 1;
    for (let j = 0; j < size; j++) a[k * size + j] /= pivot;
    for (let i = 0; i < size; i++) {
      if (i === k) continue;
      const factor = a[i * size + k];
      a[i * size + k] = 0;
      for (let j = 0; j < size; j++) a[i * size + j] -= factor * a[k * size + j];
    }
  }
  return a.map(scaled);
}
