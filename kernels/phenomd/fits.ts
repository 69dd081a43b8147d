/** IMRPhenomD's fitted quantities, and its remnant. The tables come from src/models/phenomd/tables.ts. */
import {
  PHENOM_DAMPING,
  PHENOM_FINAL_SPIN,
  PHENOM_FIT_AMPLITUDE,
  PHENOM_FIT_SIZE,
  PHENOM_RADIATED_ENERGY,
  PHENOM_RINGDOWN,
  PhenomModel,
  RowLanes,
} from "../generated/layout";
import {
  add,
  choose,
  constant,
  div,
  get,
  greater,
  lane,
  mul,
  number,
  plus,
  put,
  Real,
  scale,
  square,
  storedConstant,
  sub,
} from "../real";
import { intervalOf } from "../spline";

const values = memory.data(PHENOM_FIT_SIZE * 16, 16);
const spinTerms = memory.data(6 * 16, 16);

export let eta: Real = f64x2(0, 0);

/** Quantity `first + index` of the last row that was fitted. */
// @inline
export function fitted(first: i32, index: i32): Real {
  return get(values, first + index);
}

/** Row `row` of a table of cubics in eta. */
// @inline
function inEta(table: usize, row: i32): Real {
  const at = table + <usize>(32 * row);
  const high = add(storedConstant(at, 2), scale(eta, number(at, 3)));
  return add(add(storedConstant(at, 0), scale(eta, number(at, 1))), mul(square(eta), high));
}

function evaluate(table: usize, firstRow: i32, terms: i32): Real {
  let sum = constant(0);
  for (let term = 0; term < terms; term++) sum = add(sum, mul(inEta(table, firstRow + term), get(spinTerms, term)));
  return sum;
}

function putPowers(x: Real, count: i32): void {
  put(spinTerms, 0, constant(1));
  for (let i = 1; i < count; i++) put(spinTerms, i, mul(get(spinTerms, i - 1), x));
}

/** `column` is 0 for the ringdown frequency and 1 for the damping frequency. */
function quasinormalMode(model: PhenomModel, spin: Real, column: i32): Real {
  const j = intervalOf(model.modeSpins, model.modeCount, lane(spin, 0));
  const step = number(model.modeSpins, j + 1) - number(model.modeSpins, j);
  const b = scale(plus(spin, -number(model.modeSpins, j)), 1 / step);
  const a = sub(constant(1), b);
  const at = column * model.modeCount + j;
  const line = add(scale(a, number(model.modeValues, at)), scale(b, number(model.modeValues, at + 1)));
  const bend = add(
    scale(plus(a, 1), number(model.modeSeconds, at)),
    scale(plus(b, 1), number(model.modeSeconds, at + 1)),
  );
  return sub(line, scale(mul(mul(a, b), bend), (step * step) / 6));
}

/** arXiv:1508.07250, equations 3.6 and 3.8. */
function fitRemnant(model: PhenomModel, row: RowLanes, heavier: Real, lighter: Real, out: usize): void {
  const total = add(mul(square(heavier), row.spin1z), mul(square(lighter), row.spin2z));
  const mean = div(total, add(square(heavier), square(lighter)));
  putPowers(total, 5);
  const fit = add(total, mul(eta, evaluate(model.remnant, 0, 5)));
  const spin = choose(greater(square(fit), constant(1)), constant(lane(fit, 0) > 0 ? 1 : -1), fit);
  const above = plus(mul(mean, inEta(model.remnant, 6)), 1);
  const below = plus(mul(mean, inEta(model.remnant, 7)), 1);
  const energy = div(mul(mul(eta, inEta(model.remnant, 5)), above), below);
  put(out, PHENOM_FINAL_SPIN, spin);
  put(out, PHENOM_RADIATED_ENERGY, energy);
  put(out, PHENOM_RINGDOWN, div(quasinormalMode(model, spin, 0), sub(constant(1), energy)));
  put(out, PHENOM_DAMPING, div(quasinormalMode(model, spin, 1), sub(constant(1), energy)));
}

export function fitBinary(model: PhenomModel, row: RowLanes, out: usize): void {
  const lighter = div(constant(1), plus(row.q, 1));
  const heavier = mul(row.q, lighter);
  eta = mul(heavier, lighter);
  const symmetric = scale(add(row.spin1z, row.spin2z), 0.5);
  const antisymmetric = scale(sub(row.spin1z, row.spin2z), 0.5);
  const weighted = mul(sub(heavier, lighter), antisymmetric);

  // arXiv:1508.07253, equations 3 and 31: powers of chiPN - 1.
  putPowers(plus(add(mul(symmetric, plus(scale(eta, -76.0 / 113), 1)), weighted), -1), 4);
  for (let i = 0; i < PHENOM_FIT_AMPLITUDE; i++) put(values, i, evaluate(model.fits, 4 * i, 4));

  put(spinTerms, 1, symmetric);
  put(spinTerms, 2, weighted);
  put(spinTerms, 3, square(symmetric));
  put(spinTerms, 4, mul(weighted, symmetric));
  put(spinTerms, 5, square(antisymmetric));
  for (let i = PHENOM_FIT_AMPLITUDE; i < PHENOM_FIT_SIZE; i++) {
    put(values, i, evaluate(model.fits, 6 * i - 2 * PHENOM_FIT_AMPLITUDE, 6));
  }
  fitRemnant(model, row, heavier, lighter, out);
}
