/** Row-major matrices. Products run on an engine's kernels, in double precision. */
import { Matrix } from "ml-matrix";
import type { Engine } from "../../api/engine.js";
import { range } from "../../base/arrays.js";

export class Dense {
  constructor(
    readonly rows: number,
    readonly columns: number,
    readonly values: Float64Array = new Float64Array(rows * columns),
  ) {}

  static ofRows(rows: readonly ArrayLike<number>[]): Dense {
    const matrix = new Dense(rows.length, rows[0].length);
    for (const [i, row] of rows.entries()) matrix.row(i).set(row);
    return matrix;
  }

  /** A view, not a copy. */
  row(i: number): Float64Array {
    return this.values.subarray(i * this.columns, (i + 1) * this.columns);
  }

  eachRow(): Float64Array[] {
    return range(this.rows).map((i) => this.row(i));
  }

  /** The first rows and columns. */
  corner(rows: number, columns = this.columns): Dense {
    return Dense.ofRows(range(rows).map((i) => this.row(i).subarray(0, columns)));
  }

  columnsAt(indices: readonly number[]): Dense {
    return Dense.ofRows(this.eachRow().map((row) => indices.map((j) => row[j])));
  }

  transposed(): Dense {
    const { rows, columns, values } = this;
    const result = new Float64Array(values.length);
    // In strips, so that both matrices are walked within the cache.
    for (let from = 0; from < columns; from += 16)
      for (let i = 0, to = Math.min(from + 16, columns); i < rows; i++)
        for (let j = from; j < to; j++) result[j * rows + i] = values[i * columns + j];
    return new Dense(columns, rows, result);
  }

  /** For the library's decompositions. */
  toMatrix(): Matrix {
    return new Matrix(this.eachRow());
  }
}

export type Multiply = (a: Dense, b: Dense) => Promise<Dense>;

export function multiplyOn(engine: Engine, pause: () => Promise<void>, signal?: AbortSignal): Multiply {
  return async (a, b) => {
    await pause();
    const { values } = await engine.matmul({ a: a.values, b: b.values, inner: a.columns }, { signal });
    return new Dense(a.rows, b.columns, values as Float64Array);
  };
}
