/**
 * Finds where a set's rows lie in layers, as on a grid. A fit that leaves one row out still has the rest of its layer, so it
 * says nothing of the error between the layers. Whole layers must be left out for that.
 */
import { range } from "../../base/arrays.js";
import { type AlignedBinary, valueOfVariable } from "../../families/trained/variables.js";

/** What grids are laid out in. */
const COORDINATES: Record<string, (binary: AlignedBinary) => number> = {
  q: ({ q }) => Math.log(q),
  spin1z: ({ spin1z }) => spin1z,
  spin2z: ({ spin2z }) => spin2z,
  lambda1: ({ lambda1 }) => lambda1,
  lambda2: ({ lambda2 }) => lambda2,
};
const MIXED_COORDINATES: typeof COORDINATES = {
  "the effective spin": ({ q, spin1z, spin2z }) => (q * spin1z + spin2z) / (1 + q),
  "lambda tilde": (binary) => Math.exp(valueOfVariable({ kind: "logLambdaTilde", shift: 1 }, binary)),
};
/** As a share of the range. A catalogue of simulations misses its round values by less. */
const THICKNESS = 0.01;
/** Rows that all but repeat each other are nearer than this share of the mean gap. */
const TWINS = 0.1;
/** Rows are in layers if those number under this share of what scattered rows would fill. */
const FEW = 0.6;
/** A fit leaves out every fourth layer at once. */
const FOLDS = 4;

export interface Layers {
  readonly coordinate: string;
  readonly count: number;
  /** The rows that each fit leaves out. */
  readonly folds: number[][];
}

function layersOf(values: readonly number[]): number[][] | undefined {
  const rising = range(values.length).sort((a, b) => values[a] - values[b]);
  const width = values[rising[rising.length - 1]] - values[rising[0]];
  for (const thickness of [THICKNESS, TWINS / values.length]) {
    const layers = [[rising[0]]];
    for (const row of rising.slice(1)) {
      const layer = layers[layers.length - 1];
      if (values[row] - values[layer[0]] <= thickness * width) layer.push(row);
      else layers.push([row]);
    }
    if (layers.length > 1 && layers.length < FEW * Math.min(values.length, 0.5 / thickness)) return layers;
  }
  return undefined;
}

function layersIn(coordinates: typeof COORDINATES, binaries: readonly AlignedBinary[]): Layers[] {
  return Object.entries(coordinates).flatMap(([coordinate, valueAt]) => {
    const layers = layersOf(binaries.map(valueAt));
    if (!layers) return [];
    // Without an outer layer the fit would extrapolate, which the model never has to.
    const inner = layers.length > 2 ? layers.slice(1, -1) : layers;
    const folds = range(Math.min(FOLDS, inner.length)).map((fold) => inner.filter((_, k) => k % FOLDS === fold).flat());
    return { coordinate, count: layers.length, folds };
  });
}

/** None if the rows are scattered. */
export function findLayers(binaries: readonly AlignedBinary[]): Layers[] {
  const plain = layersIn(COORDINATES, binaries);
  return plain.some(({ coordinate }) => coordinate !== "q")
    ? plain
    : [...plain, ...layersIn(MIXED_COORDINATES, binaries)];
}
