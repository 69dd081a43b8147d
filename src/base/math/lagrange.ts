/** The weights that give the polynomial through `nodes` at x. */
export function lagrangeWeights(nodes: readonly number[], x: number): number[] {
  return nodes.map((node, i) =>
    nodes.reduce((weight, other, j) => (i === j ? weight : (weight * (x - other)) / (node - other)), 1),
  );
}

/** The weights that integrate the cubic through four `nodes` over [from, to]; Simpson's rule is exact for it. */
export function integrationWeights(nodes: readonly number[], from: number, to: number): number[] {
  const [first, middle, last] = [from, (from + to) / 2, to].map((x) => lagrangeWeights(nodes, x));
  return nodes.map((_, i) => ((to - from) * (first[i] + 4 * middle[i] + last[i])) / 6);
}
