/** A waveform that is given as samples of its inertial modes. Rows differ only in how they see it. */
import { sharedArray, sharedCopy } from "../../base/arrays.js";
import { type KeyedArray, uniqueKey } from "../../base/keyed.js";
import { onBothParts } from "../../base/math/curves.js";
import { factorise, secondDerivatives } from "../../base/math/spline.js";
import { harmonicNorm, smallD } from "../../base/math/wigner.js";
import { azimuthOf, type RowView } from "../../contract/layout/row.js";
import type { Tables } from "../../contract/model.js";
import { type Mode, sameMode } from "../../contract/parameters/modes.js";

export interface SplinedMode extends KeyedArray {
  /** With the sign of m. The values are [knot][re, im, their two second derivatives]. */
  readonly mode: Mode;
}

export interface TabulatedTables extends Tables {
  readonly knots: Float64Array;
  readonly modes: readonly SplinedMode[];
  /** At each knot up to the peak, the highest M f that the (2,2) mode has had. */
  readonly frequencies: Float64Array;
}

export function tabulate(
  times: Float64Array,
  modes: readonly { mode: Mode; values: Float64Array }[],
  frequencies: Float64Array,
): TabulatedTables {
  const factors = factorise(times);
  return {
    key: uniqueKey("tabulated"),
    family: "tabulated",
    knots: sharedCopy(Float64Array, times),
    frequencies: sharedCopy(Float64Array, frequencies),
    modes: modes.map(({ mode, values: pairs }) => {
      const second = onBothParts(pairs, (part) => secondDerivatives(factors, part));
      const values = sharedArray(Float64Array, 2 * pairs.length);
      for (let i = 0; i < pairs.length; i++) {
        values[2 * i - (i & 1)] = pairs[i];
        values[2 * i - (i & 1) + 2] = second[i];
      }
      return { key: uniqueKey("mode"), mode, values };
    }),
  };
}

/** Those of these modes and of their negative m. */
export function modesAmong({ modes }: TabulatedTables, chosen: readonly Mode[]): SplinedMode[] {
  return modes.filter(({ mode }) => chosen.some((other) => sameMode(mode, other)));
}

export function modesListed({ modes }: TabulatedTables, listed: readonly Mode[]): SplinedMode[] {
  return listed.map((wanted) => modes.find(({ mode }) => `${mode}` === `${wanted}`) as SplinedMode);
}

/** Gives each mode's harmonic, as (re, im), in the direction of a row's observer. */
export function harmonicsOf(modes: readonly SplinedMode[]): (row: RowView) => number[][] {
  const tilts = modes.map(({ mode: [l, m] }) => smallD(l, m, 2));
  return (row) =>
    modes.map(({ mode: [l, m] }, k) => {
      const size = harmonicNorm(l) * tilts[k](Math.cos(row.inclination / 2), Math.sin(row.inclination / 2));
      return [size * Math.cos(m * azimuthOf(row)), size * Math.sin(m * azimuthOf(row))];
    });
}
