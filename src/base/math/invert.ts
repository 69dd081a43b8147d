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

/** Sums over bins are rounded by about 1e-14, so past this an inverse keeps only a few digits. */
const LARGEST_INFLATION = 1e11;
/** Added to the scaled diagonal, so that a singular matrix has an inverse that shows its null directions. */
const RIDGE = 1e-12;
/** A column with under 1% of a null direction's largest component is not named. */
const LEAST_SHARE = 1e-4;

/**
 * The columns that make a symmetric positive matrix singular or ill-conditioned, if any. With the diagonal scaled to 1,
 * the inverse's diagonal says how much the other columns inflate each variance, whatever the units. The largest such
 * factor is the condition number to within size^2.
 */
export function dependentColumns(matrix: Float64Array, size: number): number[] {
  const columns = Array.from({ length: size }, (_, i) => i);
  const norms = columns.map((i) => Math.sqrt(matrix[i * size + i]));
  const empty = norms.map((norm) => !(norm > 0 && Number.isFinite(norm)));
  const scaled = matrix.map((value, at) => {
    const i = Math.floor(at / size);
    const j = at % size;
    if (i === j) return 1 + RIDGE;
    return empty[i] || empty[j] ? 0 : value / norms[i] / norms[j];
  });
  const inverse = invertPositive(scaled, size);
  const inflations = columns.map((i) => inverse[i * size + i]);
  const largest = Math.max(...inflations);
  return columns.filter((i) => empty[i] || !(largest < LARGEST_INFLATION || inflations[i] < LEAST_SHARE * largest));
}
