/**
 * With aligned spins h(l, -m) = (-1)^l conj(h_lm), so a mode and its negative m together add (reFactor Re h_lm,
 * imFactor Im h_lm) to a result. A projection is the list of those two factors for each mode.
 */
import { azimuthOf, type RowView } from "../../contract/layout/row.js";
import type { Mode } from "../../contract/parameters/modes.js";

/** For the (re, im) of one inertial mode. */
export function modeProjection([l, m]: Mode): [number, number] {
  return m >= 0 ? [1, 1] : [(-1) ** l, -((-1) ** l)];
}

/** The orbital phase, counted from the observer's azimuth, is psi = (phi22 - offset) / 2. */
export function phaseOffsetOf(row: RowView): number {
  return row.referencePhase22 + 2 * azimuthOf(row);
}
