/** A trained surrogate of modes runs on the kernels of the hybrid family, with fits of its own. */
import { range, sharedCopy } from "../../base/arrays.js";
import { uniqueKey } from "../../base/keyed.js";
import { Row } from "../../contract/layout/row.js";
import { type LoadedModel, withFixedTables } from "../../contract/model.js";
import { byDegreeThenOrder } from "../../contract/parameters/modes.js";
import { Basis, taylorT3Phase } from "../hybrid/basis.js";
import { boxAround } from "../hybrid/fits.js";
import { HYBRID } from "../hybrid/layout.js";
import type { BasisReader } from "../hybrid/pages.js";
import { type HybridTables, layOutBasis } from "../hybrid/tables.js";
import { packSeries } from "./pack.js";
import type { FittedModes } from "./surrogate.js";

/** In M. Before this no mode changes faster than it turns, so the CPU may skip samples there. */
const SMOOTH_UNTIL = -500;

export function loadModes(fitted: FittedModes): LoadedModel {
  const { knots, modes, pieces, box } = fitted;
  const counts = modes.map((mode, i) => ({ mode, counts: [0, 1].map((lane) => pieces[2 * i + lane].basis.length) }));
  const bare = layOutBasis(knots, counts, boxAround([{ q: box.q[1], spin: 1 }]));
  const columns = pieces.flatMap(({ basis }, i) =>
    basis.map((values, k) => ({ column: 2 * (bare.modes[i >> 1].firstPair + k) + (i & 1), values })),
  );
  const taylorT3 = { column: bare.taylorT3Index, values: taylorT3Phase(knots, fitted.taylorT3Time, knots[0]) };
  const others = 2 * bare.mode22Pairs;
  const end = 2 * (bare.mode22Pairs + bare.otherPairs);
  const readerOf =
    (first: number, last: number): BasisReader =>
    (from, to) =>
      [...columns, taylorT3]
        .filter(({ column }) => column >= first && column < last)
        .map(({ column, values }) => ({ column: column - first, values: values.subarray(from, to) }));
  const basis = new Basis(bare, { mode22: readerOf(0, others), others: readerOf(others, end) });
  const pages = range(((knots.length - 2) >> HYBRID.pageBits) + 1);
  const places = columns.map(({ column }) => column);
  const own = box.lambda1 ? 2 : 0;
  const tables: HybridTables = {
    ...bare,
    series: { key: uniqueKey("series"), values: sharedCopy(Float64Array, packSeries(fitted.weights, places, end)) },
    weightsAt: Row.size + own,
    // The knots are too far apart to start a spline at one of them, as LAL does for NRHybSur3dq8.
    wholeKnots: 0,
    smoothUntil: fitted.box.lambda1 ? knots[0] : SMOOTH_UNTIL,
    mode22Pages: basis.load("mode22", pages),
    otherPages: basis.load("others", pages),
  };
  return { ...withFixedTables(tables, modes.toSorted(byDegreeThenOrder), own + end), knots };
}
