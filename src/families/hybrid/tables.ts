/** Everything about a surrogate of aligned-spin modes that does not depend on the binary. */
import { sharedCopy } from "../../base/arrays.js";
import { type KeyedArray, uniqueKey } from "../../base/keyed.js";
import { intervalOf } from "../../base/math/spline.js";
import { encode } from "../../contract/layout/record.js";
import { Row, type RowView } from "../../contract/layout/row.js";
import type { Tables } from "../../contract/model.js";
import type { Mode } from "../../contract/parameters/modes.js";
import type { Box, Fits } from "./fits.js";
import { HybridNode } from "./layout.js";
import { PHANTOM_KNOTS, withPhantomKnots } from "./pages.js";
import type { StoredSurrogate } from "./read.js";

/**
 * A row has one weight for each basis function. They lie in pairs, to fill a vector's two lanes: a mode's first data piece
 * has the even indices and its second the odd ones. The piece with fewer basis functions is padded with zeros.
 */
export interface ModeBasis {
  readonly mode: Mode;
  readonly firstPair: number;
  /** The number of basis functions of each data piece. */
  readonly counts: readonly number[];
}

/** The knots that a basis is splined on: the file's own, or fewer. */
export interface Knotted {
  /** It names the knots and their pages. */
  readonly knotsKey: string;
  /** The times, inside `paddedKnots`. */
  readonly knots: Float64Array;
  readonly paddedKnots: Float64Array;
  /** The knots before this one are the file's, and have the same indices. */
  readonly wholeKnots: number;
  /** The knot nearest time 0, the peak of the amplitude. */
  readonly peakKnot: number;
}

export interface HybridTables extends Tables, Knotted, Fits {
  /** The (2,2) mode is first. The last basis function of its phase is TaylorT3, weighted by eta^(-3/8). */
  readonly modes: readonly ModeBasis[];
  /** The number of basis pairs of the (2,2) mode, and of all the others together. */
  readonly mode22Pairs: number;
  readonly otherPairs: number;
  readonly taylorT3Index: number;
  /** The first nodes are those of the (2,2) mode's phase. The plan fits these, and leaves their weights in the row. */
  readonly phaseNodes: number;
  /** A trained surrogate has this in place of nodes (src/families/trained). Its plan leaves all the weights in the row. */
  readonly series?: KeyedArray;
  /** Where in a row the weights start. */
  readonly weightsAt: number;
  /** Up to this time the knots are far apart, so the modes hold nothing faster than their own rotation. */
  readonly smoothUntil: number;
  readonly highestOrder: number;
  /** By page number, where loaded: the (2,2) mode's coefficients, and the other modes'. */
  readonly mode22Pages: readonly (KeyedArray | undefined)[];
  readonly otherPages: readonly (KeyedArray | undefined)[];
}

/** In M. */
const FAR_APART = 16;

export function pairCount({ counts }: ModeBasis): number {
  return Math.max(1, ...counts);
}

export function knottedOn(knots: Float64Array, wholeKnots = knots.length): Knotted {
  const paddedKnots = withPhantomKnots(knots);
  const beforePeak = intervalOf(knots, 0);
  return {
    knotsKey: uniqueKey("knots"),
    paddedKnots,
    knots: paddedKnots.subarray(PHANTOM_KNOTS, -PHANTOM_KNOTS),
    wholeKnots,
    peakKnot: Math.min(knots.length - 2, beforePeak + Number(knots[beforePeak + 1] < -knots[beforePeak])),
  };
}

/** Among close knots, the effect of where LAL starts its splines is under 1e-8, so thinned ones leave it out. */
export function startKnotOn({ wholeKnots }: Knotted, { startKnot }: Pick<RowView, "startKnot">): number {
  return startKnot < wholeKnots ? startKnot : 0;
}

/** The tables of a basis, before it has fits. `fitted` has the number of basis functions of each mode's two pieces. */
export function layOutBasis(
  knots: Float64Array,
  fitted: readonly { mode: Mode; counts: readonly number[] }[],
  box: Box,
): HybridTables {
  let pairs = 0;
  const modes = fitted.map(({ mode, counts }, index): ModeBasis => {
    const basis = { mode, firstPair: pairs, counts: index === 0 ? [counts[0], counts[1] + 1] : counts };
    pairs += pairCount(basis);
    return basis;
  });
  const none = new Float64Array(0);
  return {
    key: uniqueKey("hybrid"),
    family: "hybrid",
    ...knottedOn(knots),
    box,
    smoothUntil: knots[Math.max(0, knots.findIndex((time, j) => time - knots[j - 1] < FAR_APART) - 1)],
    highestOrder: Math.max(...modes.map(({ mode }) => mode[1])),
    modes,
    mode22Pairs: pairCount(modes[0]),
    otherPairs: pairs - pairCount(modes[0]),
    taylorT3Index: 2 * modes[0].counts[1] - 1,
    weightsAt: Row.size,
    phaseNodes: 0,
    nodes: none,
    trainingPoints: none,
    alphas: none,
    mode22Pages: [],
    otherPages: [],
  };
}

export function buildTables({ knots, modes: stored }: StoredSurrogate, box: Box): HybridTables {
  const fitted = stored.map(({ mode, pieces }) => ({ mode, counts: pieces.map((piece) => piece?.nodes.length ?? 0) }));
  const tables = layOutBasis(knots, fitted, box);
  const records: number[] = [];
  const points: number[] = [];
  const alphas: number[] = [];
  let firstPoint = 0;
  for (const [index, { pieces }] of stored.entries()) {
    for (const [lane, piece] of index === 0 ? [...pieces.entries()].reverse() : pieces.entries()) {
      for (const [k, node] of (piece?.nodes ?? []).entries()) {
        // Neighbours with the same training points share their distances.
        if (
          points.length - 3 * firstPoint !== node.points.length ||
          node.points.some((x, i) => x !== points[3 * firstPoint + i])
        ) {
          firstPoint = points.length / 3;
          points.push(...node.points);
        }
        const [slopeLogQ, slopeChiHat, slopeChiA] = node.linear;
        const [decayLogQ, decayChiHat, decayChiA] = node.lengthScales.map((scale) => -0.5 / scale ** 2);
        const place = {
          weightIndex: 2 * (tables.modes[index].firstPair + k) + lane,
          firstPoint,
          pointCount: node.alphas.length,
          firstAlpha: alphas.length,
        };
        records.push(
          ...encode(HybridNode, {
            ...place,
            offset: node.offset,
            slopeLogQ,
            slopeChiHat,
            slopeChiA,
            decayLogQ,
            decayChiHat,
            decayChiA,
          }),
        );
        alphas.push(...node.alphas);
      }
    }
  }
  return {
    ...tables,
    phaseNodes: fitted[0].counts[1],
    nodes: sharedCopy(Float64Array, records),
    trainingPoints: sharedCopy(Float64Array, points),
    alphas: sharedCopy(Float64Array, alphas),
  };
}
