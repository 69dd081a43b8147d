/** Reads all of an NRHybSur3dq8 file but its basis; docs/models.md gives the layout. */
import { range } from "../../base/arrays.js";
import type { Hdf5Reader } from "../../base/hdf5/reader.js";
import type { Mode } from "../../contract/parameters/modes.js";
import { readTimes } from "../model-file.js";
import { HYBRID } from "./layout.js";

/**
 * A data piece at one empirical node, as a function of x = (log q, chiHat, chiA) (arXiv:1812.07865, section VI C):
 * offset + linear . x + sum over j of alphas[j] exp(-|(x - points[j]) / lengthScales|^2 / 2).
 */
export interface NodeFit {
  readonly points: Float64Array;
  readonly alphas: Float64Array;
  readonly lengthScales: number[];
  readonly linear: Float64Array;
  readonly offset: number;
}

/** A real function of time that is modelled on its own (section VI B): the sum over its nodes of fit times basis function. */
export interface DataPiece {
  readonly basisPath: string;
  readonly nodes: NodeFit[];
}

export interface StoredMode {
  readonly mode: Mode;
  /** (amplitude, residual phase) for (2,2); otherwise (re, im), of which an m = 0 mode has one. */
  readonly pieces: (DataPiece | undefined)[];
}

export interface StoredSurrogate {
  readonly knots: Float64Array;
  /** The knot at which the TaylorT3 phase is zero. */
  readonly alignKnot: number;
  /** The time at which the TaylorT3 frequency diverges, well after the ringdown: t_ref of Eq. (43). */
  readonly taylorT3Time: number;
  /** (2,2) first, then rising by l and m. */
  readonly modes: StoredMode[];
}

function readNode(file: Hdf5Reader, fit: string): NodeFit {
  const process = `${fit}/DICT_GPR_params`;
  const kernel = `${process}/DICT_kernel_/DICT_k1`;
  const sized = (path: string, ...sizes: number[]): Float64Array => {
    const { values } = file.finite(path);
    if (!sizes.includes(values.length))
      throw file.error(`"${path}" should hold ${sizes.join(" or ")} numbers, not ${values.length}`);
    return values;
  };
  const alphas = file.finite(`${process}/alpha_`).values;
  const scales = sized(`${kernel}/DICT_k2/length_scale`, 3, 1);
  if (scales.some((scale) => scale <= 0)) throw file.error(`"${kernel}/DICT_k2/length_scale" should be positive`);
  const dataStd = file.scalar(`${fit}/data_std`);
  const trainingStd = file.children(process).includes("_y_train_std") ? file.scalar(`${process}/_y_train_std`) : 1;
  // The fit was made to normalised data. Undoing that, and the kernel's constant, go into the alphas and the offset.
  const alphaScale = trainingStd * file.scalar(`${kernel}/DICT_k1/constant_value`) * dataStd;
  const mean = file.scalar(`${process}/_y_train_mean`) * dataStd + file.scalar(`${fit}/data_mean`);
  return {
    points: sized(`${process}/X_train_`, 3 * alphas.length),
    alphas: alphas.map((alpha) => alpha * alphaScale),
    lengthScales: range(3).map((axis) => scales[axis % scales.length]),
    linear: sized(`${fit}/DICT_lin_reg_params/coef_`, 3),
    offset: mean + file.scalar(`${fit}/DICT_lin_reg_params/intercept_`),
  };
}

function readPiece(file: Hdf5Reader, group: string, knotCount: number): DataPiece {
  const count = file.scalar(`${group}/n_nodes`);
  const basisPath = `${group}/ei_basis`;
  const shape = file.shape(basisPath);
  if (`${shape}` !== `${count},${knotCount}`) {
    throw file.error(`"${basisPath}" should have shape (${count}, ${knotCount}), not (${shape.join(", ")})`);
  }
  return {
    basisPath,
    nodes: range(count).map((k) => readNode(file, `${group}/node_functions/ITEM_${k}/node_function/DICT_fit_data`)),
  };
}

function countItems(file: Hdf5Reader, group: string, prefix: string): number {
  return file.children(group).filter((name) => name.startsWith(prefix)).length;
}

function readMode(file: Hdf5Reader, index: number, knotCount: number): StoredMode {
  const key = `sur_subs/LIST_KEYS/TUPLE_ITEM_${index}`;
  const [l, m] = [0, 1].map((item) => file.scalar(`${key}/ITEM_${item}`));
  if (!range(HYBRID.maxOrder + 1).includes(l) || l < 2 || !range(l + 1).includes(m))
    throw file.error(`"${key}" names the mode (${l}, ${m})`);
  const group = `sur_subs/ITEM_${index}/func_subs`;
  const names = range(countItems(file, `${group}/LIST_KEYS`, "ITEM_")).map((j) =>
    String(file.value(`${group}/LIST_KEYS/ITEM_${j}`)),
  );
  const wanted = l === 2 && m === 2 ? ["amp", "phase"] : ["re", "im"];
  const missing = wanted.filter((name) => !names.includes(name));
  if (missing.length > (m === 0 ? 1 : 0)) throw file.error(`the piece "${missing[0]}" of "${group}" is missing`);
  const pieces = wanted.map((name) =>
    names.includes(name) ? readPiece(file, `${group}/ITEM_${names.indexOf(name)}`, knotCount) : undefined,
  );
  return { mode: [l, m], pieces };
}

export function readHybrid(file: Hdf5Reader): StoredSurrogate {
  const knots = readTimes(file, "domain", 8);
  const alignKnot = file.scalar("phaseAlignIdx");
  if (knots[alignKnot] === undefined) throw file.error(`"phaseAlignIdx" points outside the domain`);
  const taylorT3Time = file.scalar("TaylorT3_t_ref");
  if (taylorT3Time < knots[knots.length - 1]) throw file.error(`"TaylorT3_t_ref" lies inside the domain`);
  const count = countItems(file, "sur_subs/LIST_KEYS", "TUPLE_ITEM_");
  if (count > HYBRID.maxModes) throw file.error(`it has ${count} modes, and the limit is ${HYBRID.maxModes}`);
  const rank = ({ mode: [l, m] }: StoredMode): number => (l === 2 && m === 2 ? 0 : 100 * l + m);
  const modes = range(count).map((index) => readMode(file, index, knots.length));
  modes.sort((a, b) => rank(a) - rank(b));
  if (count === 0 || rank(modes[0]) !== 0) throw file.error("the (2, 2) mode is missing");
  return { knots, alignKnot, taylorT3Time, modes };
}
