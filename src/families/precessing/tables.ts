/** Everything about a precessing model that does not depend on the binary. */
import { range, roundUp, sharedArray, sharedCopy } from "../../base/arrays.js";
import { integrationWeights } from "../../base/math/lagrange.js";
import { factorise, taps } from "../../base/math/spline.js";
import { harmonicNorm, wignerPolynomial } from "../../base/math/wigner.js";
import type { Tables } from "../../contract/model.js";
import { type Mode, modesUpTo, sameMode, withNegativeOrders } from "../../contract/parameters/modes.js";
import { PRECESSING } from "./layout.js";
import { compilePrograms, type Programs } from "./programs.js";
import type { Piece, PrecessingWeights } from "./read.js";

/** The fits' first variable is offset + scale q. If `effective`, ln q replaces q, and chiHat and chiA the spins' z. */
export interface FitVariables {
  readonly offset: number;
  readonly scale: number;
  readonly effective: boolean;
}

export interface PrecessingTables extends Tables, Programs {
  readonly variables: FitVariables;
  /** The whole nodes of the dynamics, and their spline's factors. */
  readonly nodeTimes: Float64Array;
  readonly nodeFactors: Float64Array;
  /** For the step from each node, the Adams-Bashforth weights of its slope and of the three behind it. */
  readonly forwardWeights: Float64Array;
  readonly backwardWeights: Float64Array;
  /** The waveform's times, their spline's factors, and the taps that bring the dynamics onto them (in whole tiles). */
  readonly times: Float64Array;
  readonly timeFactors: Float64Array;
  readonly timeTaps: Float64Array;
  /** Each piece's first basis function, and the total after the last. */
  readonly pieceStarts: number[];
  readonly basisTimeIndices: Int32Array;
  /** [tile][basis function][time in the tile]. */
  readonly basisTiles: Float64Array;
  /** [mode][3]: the polynomial of sqrt((2l + 1)/4 pi) D^l_2n. */
  readonly harmonics: Float64Array;
  /** [mode][n + maxDegree][wignerTerms]: the polynomial of D^l_mn. */
  readonly wigner: Float64Array;
}

const { maxDegree, timeTile, wignerTerms } = PRECESSING;
const ALL_MODES = withNegativeOrders(modesUpTo(maxDegree));
/** The orbital frequency's place among a node's fits. */
const OMEGA_FIT = 2;

function adamsBashforthWeights(nodeTimes: Float64Array, direction: 1 | -1): number[] {
  return range(nodeTimes.length).flatMap((node) => {
    const history = range(4).map((back) => nodeTimes[node - back * direction]);
    const next = nodeTimes[node + direction];
    return next === undefined || history[3] === undefined
      ? [0, 0, 0, 0]
      : integrationWeights(history, history[0], next);
  });
}

function tileBasis(pieces: Piece[], basisSize: number, timeCount: number): Float64Array {
  const tiles = sharedArray(Float64Array, basisSize * roundUp(timeCount, timeTile));
  let basis = 0;
  for (const piece of pieces) {
    for (let from = 0; from < piece.basis.length; from += timeCount, basis++) {
      for (let time = 0; time < timeCount; time++) {
        const within = time % timeTile;
        tiles[(time - within) * basisSize + basis * timeTile + within] = piece.basis[from + time];
      }
    }
  }
  return tiles;
}

function padded(polynomial: number[], length: number): number[] {
  return range(length).map((k) => polynomial[k] ?? 0);
}

export function buildTables(
  { nodeTimes, times, nodeFits, pieces }: PrecessingWeights,
  variables: FitVariables,
): Omit<PrecessingTables, "key"> {
  const share = (values: ArrayLike<number>): Float64Array => sharedCopy(Float64Array, values);
  const basisFits = pieces.flatMap((piece) => piece.fits);
  const omegaFits = nodeFits.slice(0, nodeTimes.length).map((fits) => fits[OMEGA_FIT]);
  const tiledTimes = range(roundUp(times.length, timeTile)).map((i) => times[Math.min(i, times.length - 1)]);
  const pieceStarts = [0];
  for (let i = 0; i < PRECESSING.pieces; i++) pieceStarts.push(pieceStarts[i] + (pieces[i]?.fits.length ?? 0));
  return {
    family: "precessing",
    variables,
    ...compilePrograms([...nodeFits, omegaFits, ...basisFits.map((fit) => [fit])]),
    nodeTimes: share(nodeTimes),
    nodeFactors: share(factorise(nodeTimes)),
    forwardWeights: share(adamsBashforthWeights(nodeTimes, 1)),
    backwardWeights: share(adamsBashforthWeights(nodeTimes, -1)),
    times: share(times),
    timeFactors: share(factorise(times)),
    timeTaps: share(taps(nodeTimes, tiledTimes)),
    pieceStarts,
    basisTimeIndices: sharedCopy(
      Int32Array,
      pieces.flatMap((piece) => [...piece.timeIndices]),
    ),
    basisTiles: tileBasis(pieces, basisFits.length, times.length),
    harmonics: share(
      ALL_MODES.flatMap(([l, n]) => padded(wignerPolynomial(l, 2, n), 3).map((c) => c * harmonicNorm(l))),
    ),
    wigner: share(
      ALL_MODES.flatMap(([l, m]) =>
        range(2 * maxDegree + 1).flatMap((i) =>
          padded(Math.abs(i - maxDegree) > l ? [] : wignerPolynomial(l, m, i - maxDegree), wignerTerms),
        ),
      ),
    ),
  };
}

/** Each piece's first basis function and their count, which is 0 for a mode that is not chosen. */
export function pieceRanges({ pieceStarts }: PrecessingTables, chosen: readonly Mode[]): number[][] {
  const owners = modesUpTo(maxDegree).flatMap((mode) => new Array<Mode>(mode[1] === 0 ? 2 : 4).fill(mode));
  const count = (piece: number): number =>
    chosen.some((mode) => sameMode(mode, owners[piece])) ? pieceStarts[piece + 1] - pieceStarts[piece] : 0;
  return owners.map((_, piece) => [pieceStarts[piece], count(piece)]);
}
