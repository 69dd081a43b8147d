/** A planned row's amplitudes and phases over bins [from, to) of a grid. */
import { addToPhase, CARRIERS, orderOf, overallOf, sumAmplitude, sumPhase } from "../generated/form";
import { factor, put } from "../real";
import { Binary } from "./binary";
import { resultBytes } from "./grid";

/** Takes in the row's phiRef and `timeShift`, which are known only after the plan. */
// @kernel formTangents
export function shiftPhases(row: Binary): void {
  const slope = (-2 * Math.PI * row.timeShift) / row.totalMassSeconds;
  for (let carrier = 0; carrier < CARRIERS; carrier++) addToPhase(carrier, row, -orderOf(carrier) * row.phiRef, slope);
}

/** Puts the `size` numbers of a planned row into both lanes, ready for the two kernels below. */
// @kernel form
export function loadClosedForm(stored: usize, size: i32, row: Binary): void {
  for (let i = 0; i < size; i++) put(changetype<usize>(row), i, factor(stored, i));
  shiftPhases(row);
}

// @kernel form formTangents
export function fillAmplitude(carrier: i32, row: Binary, grid: usize, from: i32, to: i32, out: usize): void {
  const newtonian = overallOf(row).newtonian * row.strainScale;
  sumAmplitude(carrier, row, newtonian, grid, 8 * from, 8 * to, out - resultBytes(8 * from));
}

/** The unwrapped phase. */
// @kernel form formTangents
export function fillPhase(carrier: i32, row: Binary, grid: usize, from: i32, to: i32, out: usize): void {
  sumPhase(carrier, row, grid, 8 * from, 8 * to, out - resultBytes(8 * from));
}
