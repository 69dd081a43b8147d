/**
 * Ridge regression on a series' terms, with a penalty that grows with a term's rank, since the coefficients of a smooth
 * function fall geometrically. With X the terms' values and X'X + penalty = L L', the columns z_k of X L'^-1 give the fit
 * on the first K terms as the sum over k < K of z_k (z_k . y), and each row's leverage h as the sum of z_k^2. The fit that
 * leaves a row out misses it by its residual over 1 - h. So one decomposition cross-validates every length of series.
 */
import { CholeskyDecomposition } from "ml-matrix";
import { range } from "../../base/arrays.js";
import { addScaled, dot } from "../../base/math/vectors.js";
import type { AlignedBinary } from "../../families/trained/variables.js";
import { Dense, type Multiply } from "./dense.js";
import { plainDesign, type Terms, termsOf, termValues } from "./terms.js";

/** The penalty expects a coefficient to fall by this for each step of rank. */
const DECAY = 0.42;
/** Each length of series that is tried is this much longer than the last. */
const GROWTH = 1.4;
/** Nearer to 1 than this, a leverage is lost in rounding. */
const LEAST_SLACK = 1e-9;
const ROUGH = { mostTerms: 200, ridges: [1, 1e-2, 1e-4, 1e-6] };

/** The best fit of one output with a given number of terms. */
export interface Candidate {
  readonly termCount: number;
  readonly ridge: number;
  /** At each binary, what the output is less what the fit without that binary gives. */
  readonly misses: Float64Array;
  readonly meanSquare: number;
  coefficients(): Float64Array;
}

function lengthsUpTo(most: number): number[] {
  const lengths = [most];
  while (lengths[0] > 1) lengths.unshift(Math.floor(lengths[0] / GROWTH));
  return lengths;
}

/** L^-1, by forward substitution. Undefined if rounding has left the matrix without a decomposition. */
function inverseFactor(gram: Dense, penalties: readonly number[]): Dense | undefined {
  const matrix = gram.toMatrix();
  for (const [k, penalty] of penalties.entries()) {
    for (let j = 0; j < k; j++) matrix.set(j, k, matrix.get(k, j));
    matrix.set(k, k, matrix.get(k, k) + penalty);
  }
  const cholesky = new CholeskyDecomposition(matrix);
  if (!cholesky.isPositiveDefinite()) return undefined;
  const size = gram.rows;
  // The library's matrix is slow to index. Column j of the inverse is solved for in row j, and is zero before j.
  const L = Dense.ofRows(cholesky.lowerTriangularMatrix.to2DArray()).values;
  const columns = new Dense(size, size);
  const x = columns.values;
  for (let j = 0; j < size; j++) {
    for (let k = j; k < size; k++) {
      let even = Number(k === j);
      let odd = 0;
      // An odd count runs into the unknown itself, which is still zero.
      for (let a = k * size + j, b = j * size + j, end = k * size + k; a < end; a += 2, b += 2) {
        even -= L[a] * x[b];
        odd -= L[a + 1] * x[b + 1];
      }
      x[j * size + k] = (even + odd) / L[k * size + k];
    }
  }
  return columns.transposed();
}

export class Regression {
  readonly terms: Terms;
  readonly #multiply: Multiply;
  readonly #values: Dense;
  #gram: Dense | undefined;

  constructor(multiply: Multiply, terms: Terms, binaries: readonly AlignedBinary[]) {
    this.terms = terms;
    this.#multiply = multiply;
    this.#values = termValues(terms, binaries);
  }

  /** The constant goes free, so that a fit of noise is its mean. */
  #penalties(ridge: number): number[] {
    return this.terms.ranks.map((rank) => (rank === 0 ? 0 : ridge / DECAY ** (2 * rank)));
  }

  /** For each output, and each length of series, the fit of the ridge that misses least. */
  async fit(outputs: readonly Float64Array[], ridges: readonly number[], onRidge?: () => void): Promise<Candidate[][]> {
    const multiply = this.#multiply;
    const X = this.#values;
    this.#gram ??= await multiply(X, X.transposed());
    const lengths = lengthsUpTo(X.rows);
    const Y = Dense.ofRows(outputs);
    const best: Candidate[][] = outputs.map(() => []);
    const misses = new Float64Array(X.columns);
    for (const ridge of ridges) {
      const inverse = inverseFactor(this.#gram, this.#penalties(ridge));
      onRidge?.();
      if (!inverse) continue;
      const Z = await multiply(inverse, X);
      const projections = (await multiply(Z, Y.transposed())).transposed();
      const residuals = Y.values.slice();
      const slack = new Float64Array(X.columns).fill(1);
      for (const [level, termCount] of lengths.entries()) {
        const from = lengths[level - 1] ?? 0;
        const added = new Dense(
          termCount - from,
          Z.columns,
          Z.values.subarray(from * Z.columns, termCount * Z.columns),
        );
        for (const z of added.eachRow()) for (let i = 0; i < slack.length; i++) slack[i] -= z[i] * z[i];
        if (slack.some((value) => !(value > LEAST_SLACK))) break;
        const weights = Dense.ofRows(projections.eachRow().map((row) => row.subarray(from, termCount)));
        addScaled(residuals, -1, (await multiply(weights, added)).values);
        for (const [output, candidates] of best.entries()) {
          for (let i = 0, at = output * misses.length; i < misses.length; i++) misses[i] = residuals[at + i] / slack[i];
          const meanSquare = dot(misses, misses) / misses.length;
          if (meanSquare >= candidates[level]?.meanSquare) continue;
          const coefficients = (): Float64Array => {
            const sum = new Float64Array(X.rows);
            for (let k = 0; k < termCount; k++) addScaled(sum, projections.row(output)[k], inverse.row(k));
            return sum;
          };
          candidates[level] = { termCount, ridge, misses: misses.slice(), meanSquare, coefficients };
        }
      }
    }
    return best;
  }

  /** As [output][left-out row], what each output's chosen fit misses by when it is made without all those rows. */
  async missesWithout(
    leftOut: readonly number[],
    outputs: readonly Float64Array[],
    fits: readonly Candidate[],
  ): Promise<Float64Array[]> {
    const multiply = this.#multiply;
    const isOut = new Set(leftOut);
    const others = range(this.#values.columns).filter((row) => !isOut.has(row));
    const longest = Math.max(...fits.map(({ termCount }) => termCount));
    const X = this.#values.corner(longest).columnsAt(others);
    const atLeftOut = this.#values.corner(longest).columnsAt(leftOut);
    const gram = await multiply(X, X.transposed());
    const moments = await multiply(X, Dense.ofRows(outputs).columnsAt(others).transposed());
    const misses = Dense.ofRows(outputs).columnsAt(leftOut).eachRow();
    for (const ridge of new Set(fits.map((fit) => fit.ridge))) {
      const own = range(fits.length).filter((output) => fits[output].ridge === ridge);
      const size = Math.max(...own.map((output) => fits[output].termCount));
      let inverse: Dense | undefined;
      // With fewer rows, rounding may call for a stronger ridge.
      for (let strength = ridge; !inverse; strength *= 10)
        inverse = inverseFactor(gram.corner(size, size), this.#penalties(strength).slice(0, size));
      const Z = await multiply(inverse, atLeftOut.corner(size));
      const projections = (await multiply(inverse, moments.corner(size))).transposed();
      for (const output of own)
        for (let k = 0; k < fits[output].termCount; k++)
          addScaled(misses[output], -projections.row(output)[k], Z.row(k));
    }
    return misses;
  }

  /** What a series gives at each training binary. */
  valuesOf(coefficients: Float64Array): Float64Array {
    const sum = new Float64Array(this.#values.columns);
    for (const [k, coefficient] of coefficients.entries()) addScaled(sum, coefficient, this.#values.row(k));
    return sum;
  }
}

export function bestOf(candidates: readonly Candidate[]): Candidate {
  return candidates.reduce((best, candidate) => (candidate.meanSquare < best.meanSquare ? candidate : best));
}

/** Short series, for what needs only to be smooth and roughly right. The variables span `all`. */
export class RoughFit extends Regression {
  constructor(multiply: Multiply, all: readonly AlignedBinary[], fitted = all, mostTerms = ROUGH.mostTerms) {
    super(multiply, termsOf(plainDesign(all), Math.min(mostTerms, Math.ceil(fitted.length / 3))), fitted);
  }

  async best(outputs: readonly Float64Array[]): Promise<Candidate[]> {
    return (await this.fit(outputs, ROUGH.ridges)).map(bestOf);
  }
}
