/** A reduced basis: the principal components of a piece's curves, found in a random sketch of their span (arXiv:0909.4061). */
import { EigenvalueDecomposition, QrDecomposition } from "ml-matrix";
import { Random } from "../../base/math/random.js";
import { dot } from "../../base/math/vectors.js";
import { Dense, type Multiply } from "./dense.js";

const MOST_COMPONENTS = 48;
/** The sketch has this many more directions than are kept. */
const SPARE = 12;

export interface Component {
  /** Its weight in each curve. These are scaled so that an error's square is the mismatch that it adds. */
  readonly weights: Float64Array;
  readonly meanSquare: number;
  readonly values: Float64Array;
}

/**
 * `curves` is [binary][knot]. `importance` is the mismatch that an error of 1 adds at each knot. Components whose mean square
 * is under `least` are left out, but for the first.
 */
export async function reduce(
  multiply: Multiply,
  curves: Dense,
  importance: Float64Array,
  least: number,
): Promise<Component[]> {
  const { rows, columns } = curves;
  const scales = importance.map(Math.sqrt);
  const scaled = new Dense(
    rows,
    columns,
    curves.values.map((value, i) => value * scales[i % columns]),
  );
  const size = Math.min(MOST_COMPONENTS + SPARE, rows, columns);
  const random = new Random(0);
  const probes = new Dense(size, rows);
  for (let i = 0; i < probes.values.length; i++) probes.values[i] = random.normal();
  const sketch = (await multiply(probes, scaled)).transposed();
  const span = Dense.ofRows(new QrDecomposition(sketch.toMatrix()).orthogonalMatrix.to2DArray());
  const inSpan = await multiply(scaled, span);
  const gram = await multiply(inSpan.transposed(), inSpan);
  const { eigenvectorMatrix } = new EigenvalueDecomposition(gram.toMatrix(), { assumeSymmetric: true });
  const kept = (await multiply(inSpan, Dense.ofRows(eigenvectorMatrix.to2DArray())))
    .transposed()
    .eachRow()
    .map((weights) => ({ weights, meanSquare: dot(weights, weights) / rows }))
    .sort((a, b) => b.meanSquare - a.meanSquare)
    .filter(({ meanSquare }, k) => k < MOST_COMPONENTS && meanSquare > (k === 0 ? 0 : least));
  if (kept.length === 0) return [];

  // Dividing by the scales would blow up where they are tiny, so the plain curves are regressed on the weights. Rounding
  // leaves a little of the large weights in the small ones, so those are taken out first.
  for (const [k, { weights }] of kept.entries()) {
    for (const { weights: larger, meanSquare } of kept.slice(0, k)) {
      const share = dot(weights, larger) / (rows * meanSquare);
      for (let i = 0; i < rows; i++) weights[i] -= share * larger[i];
    }
  }
  const basis = await multiply(Dense.ofRows(kept.map(({ weights }) => weights)), curves);
  return kept.map(({ weights, meanSquare }, k) => {
    const norm = dot(weights, weights);
    return { weights, meanSquare, values: basis.row(k).map((value) => value / norm) };
  });
}
