/** The host's side of shaders/hybrid/weights.wgsl. */
import type { Gpu, Table } from "../../backends/webgpu/gpu.js";
import { type Input, lineByLine } from "../../backends/webgpu/inputs.js";
import type { Pass } from "../../backends/webgpu/pass.js";
import { texels } from "../../backends/webgpu/records.js";
import { rowAt } from "../../contract/layout/row.js";
import { expand, type Slab } from "./expansion.js";
import { fitAt, type Node, nodesOf, variablesOf } from "./fits.js";
import type { HybridTables } from "./tables.js";
import { pieceColumns } from "./webgpu-tables.js";

/** The first lines of the table `given` are the three variables. */
const VARIABLES = 3;

interface Source {
  readonly weightIndex: number;
  /** Left out if the host gives the weight. */
  readonly slabs?: Slab[];
}

/** The node of each of these weights. Those of the (2,2) mode's phase have none: the plan has left them in the row. */
function unplannedNodes(tables: HybridTables, weights: readonly number[]): (Node | undefined)[] {
  const nodes = nodesOf(tables).slice(tables.phaseNodes);
  const byWeight = new Map(nodes.map((node) => [node.weightIndex, node]));
  return weights.map((weightIndex) => byWeight.get(weightIndex));
}

/** These outlive the device's tables, which are dropped when memory is short. */
const knownSources = new WeakMap<Float64Array, Source[]>();

/** Where each weight comes from, in the order of the device's basis. */
function sourcesOf(tables: HybridTables): Source[] {
  let sources = knownSources.get(tables.nodes);
  if (!sources) {
    const places = pieceColumns(tables).flatMap(({ columns }) => columns);
    sources = unplannedNodes(tables, places).map((node, k) => ({
      weightIndex: places[k],
      slabs: node && expand(tables, node),
    }));
    knownSources.set(tables.nodes, sources);
  }
  return sources;
}

function residentSeries(gpu: Gpu, tables: HybridTables): Record<"recipes" | "slabs" | "coefficients", Table> {
  return gpu.resident(`${tables.key} series`, (upload) => {
    const sources = sourcesOf(tables);
    const all = sources.flatMap(({ slabs = [] }) => slabs);
    const coefficients = new Float32Array(all.reduce((sum, slab) => sum + slab.coefficients.length, 0));
    let used = 0;
    let slab = 0;
    let line = VARIABLES;
    const entries = all.map(({ qCount, rCount, coefficients: own }) => {
      coefficients.set(own, used);
      used += own.length;
      return [(used - own.length) / 4, qCount, rCount / 4];
    });
    const recipes = sources.map(({ slabs }) => {
      if (!slabs) return [0, 0, line++];
      slab += slabs.length;
      return [slab - slabs.length, slab, -1];
    });
    return {
      recipes: upload(texels(Int32Array, recipes)),
      slabs: upload(texels(Int32Array, entries)),
      coefficients: upload(coefficients),
    };
  });
}

/** The tables, with the places of the weights that the device cannot fit. Finding those takes too long to repeat on each worker. */
export interface DeviceTables extends HybridTables {
  readonly hostWeights?: readonly number[];
}

const knownTables = new WeakMap<HybridTables, DeviceTables>();

export function withHostWeights(tables: HybridTables): DeviceTables {
  if (tables.series) return tables;
  const known = knownTables.get(tables) ?? {
    ...tables,
    hostWeights: sourcesOf(tables).flatMap(({ slabs, weightIndex }) => (slabs ? [] : weightIndex)),
  };
  knownTables.set(tables, known);
  return known;
}

/** A trained surrogate's plan has fitted every weight. */
function plannedInput(tables: HybridTables): Input {
  const columns = pieceColumns(tables).flatMap((piece) => piece.columns);
  return lineByLine(columns.length, ({ data, stride }, i, numbers) => {
    for (let k = 0; k < columns.length; k++) numbers[k] = data[i * stride + tables.weightsAt + columns[k]];
  });
}

/** The table `given` of weights.wgsl. */
function givenInput(tables: HybridTables, hostWeights: readonly number[]): Input {
  const { centre, halfWidth } = tables.box;
  let hostNodes: (Node | undefined)[] | undefined;
  return lineByLine(VARIABLES + hostWeights.length, (rows, i, numbers) => {
    hostNodes ??= unplannedNodes(tables, hostWeights);
    const row = rowAt(rows, i);
    const x = variablesOf(row.q, row.spin1z, row.spin2z);
    for (let axis = 0; axis < VARIABLES; axis++) numbers[axis] = (x[axis] - centre[axis]) / halfWidth[axis];
    for (let k = 0; k < hostWeights.length; k++) {
      const node = hostNodes[k];
      numbers[VARIABLES + k] = node
        ? fitAt(tables, node, x)
        : rows.data[i * rows.stride + tables.weightsAt + hostWeights[k]];
    }
  });
}

export interface Weights {
  readonly input: Input;
  /** Every basis function's weight, as [basis function][four rows]. */
  make(pass: Pass, rows: number): Table;
}

export function weightsFor(tables: DeviceTables): Weights {
  if (!tables.hostWeights) {
    const input = plannedInput(tables);
    return { input, make: (pass) => pass.input(input) };
  }
  const input = givenInput(tables, tables.hostWeights);
  return {
    input,
    make(pass, rows) {
      const rowQuads = Math.ceil(rows / 4);
      const count = sourcesOf(tables).length;
      const weights = pass.table(count * rowQuads);
      pass.run("hybrid/weights", {
        bindings: { parameters: { rowQuads }, given: pass.input(input), ...residentSeries(pass.gpu, tables), weights },
        workgroups: [rowQuads / 32, count],
      });
      return weights;
    },
  };
}
