/**
 * A detector's calibration error, as bilby's CubicSpline has it (Farr, Farr and Littenberg, LIGO-T1400682). The strain is
 * multiplied by (1 + dA) (2 + i dPhi) / (2 - i dPhi). Both are not-a-knot splines through nodes that are even in ln f.
 */
import { range } from "../arrays.js";

export interface CalibrationNodes {
  /** The first and the last node, in Hz. Beyond them the end cubics go on. */
  readonly fMin: number;
  readonly fMax: number;
  readonly nodes: number;
}

/** A frequency's place among the nodes: the whole part is its interval, unless that lies outside. */
export function nodePosition({ fMin, fMax, nodes }: CalibrationNodes, frequency: number): number {
  return frequency > 0 ? ((nodes - 1) * Math.log(frequency / fMin)) / Math.log(fMax / fMin) : 0;
}

export function intervalAt({ nodes }: CalibrationNodes, position: number): number {
  return Math.max(0, Math.min(nodes - 2, Math.floor(position)));
}

/** With unit spacing. The not-a-knot ends make the second and the last but one equal to their second differences. */
function secondDerivatives(values: readonly number[]): number[] {
  const last = values.length - 1;
  const bends = values.map((value, i) => (i > 0 && i < last ? values[i - 1] - 2 * value + values[i + 1] : 0));
  const seconds = [...bends];
  // The system is diagonally dominant, so each sweep gains a factor of four.
  for (let sweep = 0; sweep < 30; sweep++)
    for (let i = 2; i < last - 1; i++) seconds[i] = (6 * bends[i] - seconds[i - 1] - seconds[i + 1]) / 4;
  seconds[0] = 2 * seconds[1] - seconds[2];
  seconds[last] = 2 * seconds[last - 1] - seconds[last - 2];
  return seconds;
}

/** [interval][power of the position in it][node]: what each node's value adds to each interval's cubic. */
export function cubicsByNode(nodes: number): Float64Array {
  const matrix = new Float64Array(4 * (nodes - 1) * nodes);
  for (let node = 0; node < nodes; node++) {
    const y = range(nodes).map((i) => Number(i === node));
    const m = secondDerivatives(y);
    for (let i = 0; i < nodes - 1; i++) {
      const cubic = [y[i], y[i + 1] - y[i] - m[i] / 3 - m[i + 1] / 6, m[i] / 2, (m[i + 1] - m[i]) / 6];
      for (const [power, value] of cubic.entries()) matrix[(4 * i + power) * nodes + node] = value;
    }
  }
  return matrix;
}

/** From (dA, dPhi) at each node, which start at `values[from]`, to [interval][power][dA, dPhi] from `out[to]` on. */
export function fillCubics(
  matrix: Float64Array,
  nodes: number,
  values: Float64Array,
  from: number,
  out: Float32Array | Float64Array,
  to: number,
): void {
  for (let k = 0; k < 4 * (nodes - 1); k++) {
    let amplitude = 0;
    let phase = 0;
    for (let node = 0; node < nodes; node++) {
      amplitude += matrix[k * nodes + node] * values[from + 2 * node];
      phase += matrix[k * nodes + node] * values[from + 2 * node + 1];
    }
    out[to + 2 * k] = amplitude;
    out[to + 2 * k + 1] = phase;
  }
}
