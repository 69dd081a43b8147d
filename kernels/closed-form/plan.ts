/** What is done once a row: the model computes its coefficients, and the phase is given its value at fRef. */
import { cbrt } from "../elementary";
import { Overall } from "../generated/closed-form-records";
import { addToPhase, CARRIERS, computeCoefficients, orderOf, overallOf, phaseAt, setMass } from "../generated/form";
import {
  FAULT_F_LOW_UNREACHABLE,
  FAULT_F_REF_UNREACHABLE,
  FAULT_NONE,
  FAULT_PHASE_TOO_LARGE,
  GIVEN_F_LOW,
  GIVEN_F_REF,
  UNSET_HIGH_WORD,
} from "../generated/layout";
import { factor, get, integer, plain, put, putNumber, sqrt } from "../real";
import { Binary } from "./binary";
import { timeAt } from "./timing";

/** Where a taper ends, in M, as for the surrogates. */
const LAST_TIME: f64 = 100;
/** In radians. The kernels' sines hold a little further. */
const LARGEST_PHASE: f64 = 1e12;
const ROUNDING: f64 = 1e-12;
/** The face-on amplitude is this times sqrt(eta) x^(-7/6) M^2 / distance, to leading order. */
const NEWTONIAN: f64 = Math.sqrt(5.0 / 24) * Math.pow(Math.PI, -2.0 / 3);

function largestHook(row: Binary, overall: Overall): f64 {
  const lowest = plain(row.totalMassSeconds) * (plain(row.fLow) > 0 ? plain(row.fLow) : plain(row.fRef));
  const x = plain(overall.hookPower) < 0 && lowest > 0 ? lowest : plain(overall.spectrumEnd);
  return abs(plain(overall.hookSize)) * Math.pow(x, plain(overall.hookPower));
}

/** For a model that does not reach down to every frequency. A default moves up to its start, and a given one is a fault. */
function keepAboveStart(row: Binary, overall: Overall): i32 {
  const lowest = overall.spectrumStart / row.totalMassSeconds;
  const given = <i32>plain(row.given);
  const justUnder = plain(lowest) * (1 - ROUNDING);
  const justOver = plain(lowest) * (1 + ROUNDING);
  row.lowestFrequency = lowest;
  if (given & GIVEN_F_LOW && plain(row.fLow) < justUnder) return FAULT_F_LOW_UNREACHABLE;
  const isRefOutside =
    plain(row.fRef) < justUnder || plain(row.fRef * row.totalMassSeconds) > plain(overall.spectrumEnd);
  if (given & GIVEN_F_REF && isRefOutside) return FAULT_F_REF_UNREACHABLE;
  if (given === 0 && plain(row.fRef) < justOver) row.fRef = lowest;
  return FAULT_NONE;
}

// @kernel formTangents
export function planClosedForm(row: Binary): void {
  const overall = overallOf(row);
  overall.spectrumStart = 0;
  overall.hookSize = 0;
  overall.hookPower = 0;
  computeCoefficients(row);
  const M = row.totalMassSeconds;
  overall.cubeRootOfMass = cbrt(M);
  overall.newtonian = NEWTONIAN * sqrt(row.eta / overall.cubeRootOfMass);
  setMass(row, M, overall.cubeRootOfMass);

  const startFault = plain(overall.spectrumStart) > 0 ? keepAboveStart(row, overall) : FAULT_NONE;

  // Without an fRef, the phase stays as the model wrote it.
  const atReference = plain(row.fRef) > 0 ? phaseAt(0, row, M * row.fRef) : 0;
  const offset = overall.phaseAtReference - atReference;
  for (let carrier = 0; carrier < CARRIERS; carrier++) {
    // That turns the orbit by half the offset, and a swap of the bodies turns it by pi.
    const m = orderOf(carrier);
    addToPhase(carrier, row, (m / 2) * offset + (m & 1 ? Math.PI * row.swapped : 0), 0);
  }

  row.highestFrequency = overall.spectrumEnd / M;
  // An fLow that the caller did not give is only a first guess, which the grid goes on to lower.
  const isGiven = (<i32>plain(row.given) & GIVEN_F_LOW) !== 0;
  row.fault = isGiven && plain(M * row.fLow) > plain(overall.spectrumEnd) ? FAULT_F_LOW_UNREACHABLE : startFault;
  if (plain(overall.hookSize) !== 0 && !(largestHook(row, overall) < LARGEST_PHASE)) row.fault = FAULT_PHASE_TOO_LARGE;
  if (plain(row.fLow) > 0) {
    row.tLow = timeAt(0, row, M * row.fLow);
    row.tEnd = LAST_TIME;
  }
}

/**
 * Plans the stored row, whose first `given` numbers are the binary, and stores all `size` of them. The others start as
 * those of `blank`. Returns whether the model has set them all.
 */
// @kernel form
export function planClosedFormRow(stored: usize, blank: usize, given: i32, size: i32, row: Binary): bool {
  const lanes = changetype<usize>(row);
  for (let i = 0; i < size; i++) put(lanes, i, factor(i < given ? stored : blank, i));
  planClosedForm(row);
  let isSet = true;
  for (let i = 0; i < size; i++) {
    putNumber(stored, i, plain(get(lanes, i)));
    if ((integer(stored, 2 * i + 1) & 0x7fffffff) === UNSET_HIGH_WORD) isSet = false;
  }
  return isSet;
}
