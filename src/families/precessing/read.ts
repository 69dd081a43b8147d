/** Reads NRSur7dq4 and NRSur7dq2 files; docs/models.md gives the layout. */
import { range } from "../../base/arrays.js";
import type { Hdf5Reader } from "../../base/hdf5/reader.js";
import { modesUpTo } from "../../contract/parameters/modes.js";
import { readTimes } from "../model-file.js";
import { PRECESSING } from "./layout.js";

/** A polynomial in seven variables. A monomial's code holds each variable's order in two bits, the first lowest. */
export interface Fit {
  readonly coefficients: Float64Array;
  readonly codes: Uint16Array;
}

/** One real part of a co-orbital mode: a sum of basis functions, each weighted by a fit at one of the times. */
export interface Piece {
  readonly basis: Float64Array;
  readonly timeIndices: Float64Array;
  readonly fits: Fit[];
}

export interface PrecessingWeights {
  readonly maxDegree: number;
  readonly nodeTimes: Float64Array;
  readonly times: Float64Array;
  /** The nine fits of each whole node, then of the three half nodes. */
  readonly nodeFits: Fit[][];
  /** By l, then m: (real, imaginary) for m = 0, otherwise (Re+, Im+, Re-, Im-). */
  readonly pieces: Piece[];
}

const HALF_NODES = [1, 3, 5];

function readFit(file: Hdf5Reader, coefficientsPath: string, ordersPath: string): Fit {
  const { fitVariables } = PRECESSING;
  const coefficients = file.finite(coefficientsPath).values;
  const orders = file.numbers(ordersPath).values;
  if (orders.length !== coefficients.length * fitVariables) {
    throw file.error(`"${ordersPath}" should hold ${fitVariables} orders for each of ${coefficients.length} terms`);
  }
  const codes = new Uint16Array(coefficients.length);
  for (let term = 0, i = 0; term < codes.length; term++) {
    for (let variable = 0; variable < fitVariables; variable++, i++) {
      const order = orders[i];
      if (order !== (order & 3) || (order === 3 && variable > 0))
        throw file.error(`"${ordersPath}" holds the order ${order}`);
      codes[term] |= order << (2 * variable);
    }
  }
  return { coefficients, codes };
}

function readNode(file: Hdf5Reader, node: number, storesVectorFits: boolean): Fit[] {
  const scalar = (name: string): Fit =>
    readFit(file, `ds_node_${node}/${name}_coefs`, `ds_node_${node}/${name}_bfOrders`);
  const vector = (name: string, size: number): Fit[] => {
    if (!storesVectorFits) return range(size).map((axis) => scalar(`${name}_${axis}`));
    const { coefficients, codes } = scalar(name);
    const path = `ds_node_${node}/${name}_bVecIndices`;
    const axes = file.numbers(path).values;
    if (axes.length !== codes.length || axes.some((axis) => axis !== (axis & 3) || axis >= size)) {
      throw file.error(`"${path}" should name one of ${size} components for each of ${codes.length} terms`);
    }
    return range(size).map((axis) => ({
      coefficients: coefficients.filter((_, term) => axes[term] === axis),
      codes: codes.filter((_, term) => axes[term] === axis),
    }));
  };
  return [...vector("omega_orb", 2), scalar("omega"), ...vector("chiA", 3), ...vector("chiB", 3)];
}

function readPiece(file: Hdf5Reader, group: string, timeCount: number): Piece {
  const timeIndices = file.numbers(`${group}/nodeIndices`).values;
  if (timeIndices.some((index) => !Number.isInteger(index) || index < 0 || index >= timeCount)) {
    throw file.error(`"${group}/nodeIndices" points outside t_coorb`);
  }
  const { shape, values: basis } = file.finite(`${group}/EIBasis`);
  if (basis.length !== timeIndices.length * timeCount || (basis.length > 0 && shape.at(-1) !== timeCount)) {
    throw file.error(
      `"${group}/EIBasis" should have shape (${timeIndices.length}, ${timeCount}), not (${shape.join(", ")})`,
    );
  }
  const fits = range(timeIndices.length).map((j) =>
    readFit(file, `${group}/nodeModelers/coefs_${j}`, `${group}/nodeModelers/bfOrders_${j}`),
  );
  return { basis, timeIndices, fits };
}

export function readPrecessing(file: Hdf5Reader, storesVectorFits: boolean): PrecessingWeights {
  const allTimes = readTimes(file, "t_ds", 10);
  const times = readTimes(file, "t_coorb", 4);
  const wholeNodes = range(allTimes.length).filter((node) => !HALF_NODES.includes(node));
  const groups = file.children("/");
  const holds = (l: number): boolean => groups.some((name) => name.startsWith(`hCoorb_${l}_`));
  const maxDegree = range(PRECESSING.maxDegree + 1).findLast((l) => l === 2 || holds(l)) ?? 2;
  return {
    maxDegree,
    times,
    nodeTimes: Float64Array.from(wholeNodes, (node) => allTimes[node]),
    nodeFits: [...wholeNodes, ...HALF_NODES].map((node) => readNode(file, node, storesVectorFits)),
    pieces: modesUpTo(maxDegree).flatMap(([l, m]) =>
      (m === 0 ? ["real", "imag"] : ["Re+", "Im+", "Re-", "Im-"]).map((part) =>
        readPiece(file, `hCoorb_${l}_${m}_${part}`, times.length),
      ),
    ),
  };
}
