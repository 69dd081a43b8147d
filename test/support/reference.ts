/** Compares a result with a reference case. Plain JavaScript, so that the browser tests can use it too. */

const FAILED = 128;

export function callCase(model, { call, binaries, grid, options }) {
  const owner = call.startsWith("geometric.") ? model.geometric : model;
  const method = call.replace("geometric.", "");
  return grid ? owner[method](binaries, grid, options) : owner[method](binaries);
}

function rowError(result, test, row) {
  const samples = (key) => {
    const array = result[key.split("#")[0]];
    const width = array.length / test.rows.length;
    return array.slice(row * width, (row + 1) * width);
  };
  if (result.status[row] !== test.status[row]) return Number.POSITIVE_INFINITY;
  if (test.status[row] === FAILED) {
    const reported = result.problems.some((problem) => problem.row === row);
    return reported && samples("plus").every(Number.isNaN) ? 0 : Number.POSITIVE_INFINITY;
  }
  // Plus and cross share one norm. Where a case is pointwise, each complex bin is weighed by its own size.
  const sums = {};
  const loudest = Math.max(...(test.rows[row].plus?.values ?? []).map(Math.abs));
  for (const [key, { at, values }] of Object.entries(test.rows[row])) {
    const got = samples(key);
    if (!got.every(Number.isFinite)) return Number.POSITIVE_INFINITY;
    const vanishes = values.every((value) => Math.abs(value) < 1e-9 * loudest);
    const name = key.replace("cross", "plus");
    sums[name] ??= { error: 0, norm: 0 };
    for (const [i, want] of values.entries()) {
      const size = !test.pointwise ? 1 : vanishes ? loudest : Math.hypot(values[i & ~1], values[i | 1]) || 1e-60;
      sums[name].error += ((got[at[i]] - want) / size) ** 2;
      sums[name].norm += (want / size) ** 2;
    }
  }
  return Math.max(...Object.values(sums).map(({ error, norm }) => (error === 0 ? 0 : Math.sqrt(error / norm))));
}

/** The worst row's relative L2 error; infinite if a status is wrong. */
export const caseError = (result, test) => Math.max(...test.rows.map((_, row) => rowError(result, test, row)));
