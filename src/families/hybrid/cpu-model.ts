/** Puts a hybrid surrogate's tables in Wasm memory. */
import type { Batch, Context } from "../../backends/cpu/context.js";
import { NUMBER_BYTES, type Pointer, REAL_BYTES } from "../../backends/cpu/heap.js";
import { encode } from "../../contract/layout/record.js";
import { Row } from "../../contract/layout/row.js";
import { HybridModel, HybridNode } from "./layout.js";
import { PHANTOM_KNOTS } from "./pages.js";
import type { HybridTables } from "./tables.js";

/** The header is built for each task, since the loaded pages change. */
export function modelOf(context: Context, tables: HybridTables): { model: Pointer; distances: Pointer } {
  const { distances, ...arrays } = context.resident(tables.key, (arena) => ({
    nodes: arena.copy(tables.nodes),
    trainingPoints: arena.copy(tables.trainingPoints),
    alphas: arena.copy(tables.alphas),
    distances: arena.reals(tables.trainingPoints.length),
  }));
  const [mode22Pages, otherPages] = [tables.mode22Pages, tables.otherPages].map((pages) =>
    context.scratch.copy(Uint32Array.from(pages, (page) => context.residentArray(page))),
  );
  const { peakKnot, wholeKnots, mode22Pairs, otherPairs, taylorT3Index } = tables;
  const paddedKnots = context.residentArray({ key: tables.knotsKey, values: tables.paddedKnots });
  const header = encode(HybridModel, {
    ...arrays,
    knots: paddedKnots + PHANTOM_KNOTS * NUMBER_BYTES,
    knotCount: tables.knots.length,
    peakKnot,
    wholeKnots,
    mode22Pairs,
    otherPairs,
    taylorT3Index,
    mode22Pages,
    otherPages,
  });
  return { model: context.scratch.copy(header), distances };
}

export const nodeCountOf = ({ nodes }: HybridTables): number => nodes.length / HybridNode.size;

/** The weights that the plan has fitted. */
export function plannedWeightsOf({ weightsAt }: HybridTables, row: Pointer): Pointer {
  return row + weightsAt * NUMBER_BYTES;
}

/** Fits the two rows in `lanes`, or a row and its seed. A plan needs only the phase, but a series gives all at once. */
export function fitLanes(
  context: Context,
  build: Pick<Context["kernels"], "fitNodes" | "fitSeries">,
  tables: HybridTables,
  { model, distances }: ReturnType<typeof modelOf>,
  nodeCount: number,
  lanes: Pointer,
  weights: readonly [Pointer, Pointer],
): void {
  if (tables.series) build.fitSeries(model, context.residentArray(tables.series), lanes, ...weights);
  else build.fitNodes(model, lanes, 0, nodeCount, distances, ...weights);
}

/** Fits the weights that the plan has left out, and returns where all of each row's lie. */
export function fitWeights(
  context: Context,
  tables: HybridTables,
  batch: Batch,
  { model, distances }: ReturnType<typeof modelOf>,
): (row: number) => Pointer {
  if (tables.series) return (i) => plannedWeightsOf(tables, batch.pointer(i));
  const { scratch, heap, kernels } = context;
  const pairs = tables.mode22Pairs + tables.otherPairs;
  const lanes = scratch.reals(Row.size);
  const weights = scratch.reals(batch.count * pairs);
  const weightsOf = (i: number): Pointer => weights + Math.min(i, batch.count - 1) * pairs * REAL_BYTES;
  // Where one data piece of a mode has fewer nodes than the other, the fits leave its remaining weights unwritten.
  heap.clear(weights, batch.count * pairs * REAL_BYTES);
  for (let i = 0; i < batch.count; i++)
    heap.move(plannedWeightsOf(tables, batch.pointer(i)), weightsOf(i), tables.mode22Pairs * REAL_BYTES);
  for (let i = 0; i < batch.count; i += 2) {
    kernels.joinRows(...batch.pair(i), lanes);
    kernels.fitNodes(model, lanes, tables.phaseNodes, nodeCountOf(tables), distances, weightsOf(i), weightsOf(i + 1));
  }
  return weightsOf;
}
