/** Amplitude and phase over a run of bins. Lanes are neighbouring bins; each stretch is its own loop. */
import {
  PHENOM_AMPLITUDE_NORM,
  PHENOM_CUBE_ROOT_OF_MASS,
  PHENOM_JOIN_AMPLITUDE,
  PHENOM_JOIN_PHASE,
  PHENOM_PEAK,
  PHENOM_RINGDOWN,
  RowLanes,
} from "../generated/layout";
import { constants, get, LANES, lane, mul, number, putLanes, putNumber, Real } from "../real";
import { inspiralAmplitude, inspiralPhase, lateAmplitude, latePhase, middleAmplitude, middlePhase } from "./ansatz";

/** The grid's table is these functions of f, one after another. */
enum Power {
  One,
  Third,
  MinusThird,
  MinusOne,
  ThreeQuarters,
  MinusSevenSixths,
  Logarithm,
}

// @inline
function column(grid: usize, bins: i32, which: Power): usize {
  return grid + <usize>(which * (bins + 1)) * 8;
}

/** The table's first column holds the frequencies already. Each column has a spare number, for the last vector. */
export function frequencyPowers(grid: usize, bins: i32): void {
  for (let i = 0; i <= bins; i++) {
    const f = number(grid, min(i, bins - 1));
    const v = Math.cbrt(f);
    putNumber(grid, i, f);
    putNumber(column(grid, bins, Power.Third), i, v);
    putNumber(column(grid, bins, Power.MinusThird), i, 1 / v);
    putNumber(column(grid, bins, Power.MinusOne), i, 1 / f);
    putNumber(column(grid, bins, Power.ThreeQuarters), i, Math.sqrt(f * Math.sqrt(f)));
    putNumber(column(grid, bins, Power.MinusSevenSixths), i, 1 / (f * Math.sqrt(v)));
    putNumber(column(grid, bins, Power.Logarithm), i, Math.log(f));
  }
}

/** The first of `count` frequencies at which M f reaches x. */
function reaching(frequencies: usize, count: i32, mass: Real, x: f64): i32 {
  let low = 0;
  for (let high = count; low < high; ) {
    const middle = (low + high) >> 1;
    if (number(frequencies, middle) * lane(mass, 0) >= x) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The face-on amplitude of `count` bins, with `grid` pointing at the first one. */
export function phenomAmplitude(c: usize, row: RowLanes, grid: usize, bins: i32, count: i32, out: usize): void {
  const mass = row.massTime;
  const gain = mul(mul(row.strainScale, mass), get(c, PHENOM_AMPLITUDE_NORM));
  const thirds = column(grid, bins, Power.Third);
  const leading = column(grid, bins, Power.MinusSevenSixths);
  const middle = reaching(grid, count, mass, PHENOM_JOIN_AMPLITUDE);
  const late = max(middle, reaching(grid, count, mass, lane(get(c, PHENOM_PEAK), 0)));
  for (let i = 0; i < middle; i += LANES) {
    const shape = inspiralAmplitude(c, mul(constants(thirds, i), get(c, PHENOM_CUBE_ROOT_OF_MASS)));
    putLanes(out, i, mul(shape, mul(constants(leading, i), gain)));
  }
  for (let i = middle; i < late; i += LANES) {
    putLanes(out, i, mul(middleAmplitude(c, mul(constants(grid, i), mass)), mul(constants(leading, i), gain)));
  }
  for (let i = late; i < count; i += LANES) {
    putLanes(out, i, mul(lateAmplitude(c, mul(constants(grid, i), mass)), mul(constants(leading, i), gain)));
  }
}

/** The unwrapped phase of the same bins. */
export function phenomPhase(c: usize, row: RowLanes, grid: usize, bins: i32, count: i32, out: usize): void {
  const mass = row.massTime;
  const thirds = column(grid, bins, Power.Third);
  const inverseThirds = column(grid, bins, Power.MinusThird);
  const inverses = column(grid, bins, Power.MinusOne);
  const threeQuarters = column(grid, bins, Power.ThreeQuarters);
  const logarithms = column(grid, bins, Power.Logarithm);
  const middle = reaching(grid, count, mass, PHENOM_JOIN_PHASE);
  const late = max(middle, reaching(grid, count, mass, lane(get(c, PHENOM_RINGDOWN), 0) / 2));
  for (let i = 0; i < middle; i += LANES) {
    const phase = inspiralPhase(c, constants(thirds, i), constants(inverseThirds, i), constants(logarithms, i));
    putLanes(out, i, phase);
  }
  for (let i = middle; i < late; i += LANES) {
    const f = constants(grid, i);
    putLanes(out, i, middlePhase(c, f, constants(inverses, i), constants(logarithms, i)));
  }
  for (let i = late; i < count; i += LANES) {
    const f = constants(grid, i);
    const phase = latePhase(c, f, constants(inverses, i), constants(threeQuarters, i), mul(f, mass));
    putLanes(out, i, phase);
  }
}
