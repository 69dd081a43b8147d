/** The nodes' fits on the host, for work at load. kernels/hybrid/nodes.ts has the same for each row, with the sources. */
import { range } from "../../base/arrays.js";
import type { ViewOf } from "../../contract/layout/record.js";
import type { Region } from "../../contract/parameters/ranges.js";
import { HybridNode } from "./layout.js";

/** (log q, chiHat, chiA) */
export type Point = readonly number[];
export type Node = ViewOf<typeof HybridNode>;

export interface Fits {
  /** HybridNode records, and the arrays that they point into. */
  readonly nodes: Float64Array;
  readonly trainingPoints: Float64Array;
  readonly alphas: Float64Array;
  readonly box: Box;
}

/** The values that the variables can take. */
export interface Box {
  readonly centre: Point;
  readonly halfWidth: Point;
}

export function boxAround(regions: readonly Region[]): Box {
  const logQ = Math.log(Math.max(...regions.map(({ q }) => q)));
  const spin = Math.max(...regions.map((region) => region.spin));
  return { centre: [logQ / 2, 0, 0], halfWidth: [logQ / 2, spin, spin] };
}

/** The point whose coordinates in the box, from -1 to 1, are `u`. */
export function pointIn({ centre, halfWidth }: Box, u: Point): Point {
  return u.map((value, axis) => centre[axis] + halfWidth[axis] * value);
}

export function variablesOf(q: number, chi1z: number, chi2z: number): Point {
  const eta = q / (1 + q) ** 2;
  const chiEff = (q * chi1z + chi2z) / (1 + q);
  return [Math.log(q), (chiEff - (38 / 113) * eta * (chi1z + chi2z)) / (1 - (76 / 113) * eta), (chi1z - chi2z) / 2];
}

export function nodesOf({ nodes }: Fits): Node[] {
  return range(nodes.length / HybridNode.size).map((i) => HybridNode.view(nodes, i * HybridNode.size));
}

export function linearFitAt(node: Node, [logQ, chiHat, chiA]: Point): number {
  return node.offset + node.slopeLogQ * logQ + node.slopeChiHat * chiHat + node.slopeChiA * chiA;
}

export function fitAt({ trainingPoints: X, alphas }: Fits, node: Node, x: Point): number {
  const { firstPoint, pointCount, firstAlpha, decayLogQ, decayChiHat, decayChiA } = node;
  let mean = 0;
  for (let j = 0, at = 3 * firstPoint; j < pointCount; j++, at += 3) {
    const exponent =
      decayLogQ * (x[0] - X[at]) ** 2 + decayChiHat * (x[1] - X[at + 1]) ** 2 + decayChiA * (x[2] - X[at + 2]) ** 2;
    mean += alphas[firstAlpha + j] * Math.exp(exponent);
  }
  return mean + linearFitAt(node, x);
}

/** About the largest size of each of a row's weights, from the box's centre and eight points around it. */
export function weightSizes(fits: Fits, count: number): Float64Array {
  const points = [[0, 0, 0], ...range(8).map((corner) => [1, 2, 4].map((bit) => (corner & bit ? 0.8 : -0.8)))];
  const sizes = new Float64Array(count);
  for (const node of nodesOf(fits))
    sizes[node.weightIndex] = Math.max(...points.map((u) => Math.abs(fitAt(fits, node, pointIn(fits.box, u)))));
  return sizes;
}
