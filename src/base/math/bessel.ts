/** The modified Bessel functions, times exp(-x) so that they do not overflow. */

/** The power series, then the asymptotic one (Abramowitz and Stegun, 9.6.10 and 9.7.1). */
function bySeries(order: 0 | 1, x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; Math.abs(term) > 1e-15 * sum; k++) {
    term *= x < 20 ? (x * x) / (4 * k * (k + order)) : ((2 * k - 1) ** 2 - 4 * order) / (8 * k * x);
    sum += term;
  }
  return x < 20 ? sum * (x / 2) ** order * Math.exp(-x) : sum / Math.sqrt(2 * Math.PI * x);
}

/** Below its end the series are long, so a table of values and slopes gives 1e-10 instead. */
const TABLE = { end: 64, perUnit: 128 };
let table: Float64Array | undefined;

/** [point][I0, its slope, I1, its slope], with slopes per step of the table. */
function buildTable(): Float64Array {
  const values = new Float64Array(4 * (TABLE.end * TABLE.perUnit + 1));
  for (let i = 0; 4 * i < values.length; i++) {
    const x = i / TABLE.perUnit;
    const i0 = bySeries(0, x);
    const i1 = bySeries(1, x);
    values.set([i0, (i1 - i0) / TABLE.perUnit, i1, (i0 - (i > 0 ? i1 / x : 0.5) - i1) / TABLE.perUnit], 4 * i);
  }
  return values;
}

/** The cubic on [0, 1] that has these values and slopes at its ends. */
export function hermite(t: number, first: number, firstSlope: number, last: number, lastSlope: number): number {
  const rise = last - first;
  return (
    first + t * (firstSlope + t * (3 * rise - 2 * firstSlope - lastSlope + t * (firstSlope + lastSlope - 2 * rise)))
  );
}

/** exp(-x) I_order(x), for x >= 0. */
export function scaledBessel(order: 0 | 1, x: number): number {
  if (!(x < TABLE.end)) {
    const y = 1 / (8 * x);
    const series =
      order === 0
        ? 1 + y * (1 + y * (4.5 + y * (37.5 + y * (459.375 + y * 7441.875))))
        : 1 - y * (3 + y * (7.5 + y * (52.5 + y * (590.625 + y * 9095.625))));
    return series * Math.sqrt(y * (4 / Math.PI));
  }
  table ??= buildTable();
  const index = (x * TABLE.perUnit) | 0;
  const at = 4 * index + 2 * order;
  return hermite(x * TABLE.perUnit - index, table[at], table[at + 1], table[at + 4], table[at + 5]);
}

/** Kaiser's window on [-1, 1], which is 1 in the middle. */
export function kaiser(beta: number, position: number): number {
  const x = beta * Math.sqrt(Math.max(0, 1 - position * position));
  return (Math.exp(x - beta) * scaledBessel(0, x)) / scaledBessel(0, beta);
}
