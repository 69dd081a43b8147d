/**
 * A prior on the distance, ready for integration. A signal's amplitude goes as u = 1 / distance, in which its likelihood
 * is a Gaussian. So the range of u is halved again and again as the integrals need, and each cell gets the Gaussian
 * quadrature rule of the prior inside it. Then only the likelihood need be smooth over a cell, and the prior may be anything.
 */
import { firstWhere } from "../../arrays.js";
import { condense, GAUSS_LEGENDRE, type Rule } from "../gauss-rule.js";

/** In Mpc: a power law, or a density that is linear between the distances of a table. Neither need be normalised. */
export type DistancePrior =
  | { readonly min: number; readonly max: number; readonly power?: number }
  | { readonly distances: ArrayLike<number>; readonly density: ArrayLike<number> };

const POINTS_PER_CELL = 5;
/** A table that starts at 0 Mpc is taken from this fraction of its end. */
const NEAREST = 1e-7;
/** The prior is summed over steps of at most this ratio of distances. */
const WIDEST_STEP = 1.2;
/** No cell is kept that is narrower than this fraction of its u, which bounds their number. */
const NARROWEST_KEPT = 1 / 1024;

export class Density {
  readonly min: number;
  readonly max: number;
  readonly at: (distance: number) => number;
  readonly #corners: ArrayLike<number>;

  constructor(prior: DistancePrior) {
    if ("min" in prior) {
      const { min, max, power = 2 } = prior;
      [this.min, this.max, this.#corners] = [min, max, []];
      this.at = (distance) => (distance / (power < 0 ? min : max)) ** power;
      return;
    }
    const { distances, density } = prior;
    const last = distances.length - 1;
    [this.min, this.max, this.#corners] = [
      Math.max(distances[0], NEAREST * distances[last]),
      distances[last],
      distances,
    ];
    this.at = (distance) => {
      const i = firstWhere(1, last, (k) => distances[k] >= distance);
      const share = (distance - distances[i - 1]) / (distances[i] - distances[i - 1]);
      return density[i - 1] + share * (density[i] - density[i - 1]);
    };
  }

  /** The next distance at which the density may turn sharply. */
  cornerAfter(distance: number): number {
    const corners = this.#corners;
    return corners[firstWhere(0, corners.length, (k) => corners[k] > distance)] ?? Infinity;
  }

  /** A long rule for the prior between u = `low` and `high`, with those two mapped to 0 and 1. */
  ruleOver(low: number, high: number): Rule {
    const [points, weights]: number[][] = [[], []];
    for (let from = 1 / high, end = 1 / low; from < end; ) {
      const to = Math.min(end, this.cornerAfter(from), from * WIDEST_STEP);
      for (const [k, point] of GAUSS_LEGENDRE.points.entries()) {
        const distance = from + point * (to - from);
        points.push((1 / distance - low) / (high - low));
        weights.push(GAUSS_LEGENDRE.weights[k] * (to - from) * this.at(distance));
      }
      from = to;
    }
    return { points, weights };
  }
}

/** A range of u. Its weights are shares of the whole prior. */
export class Cell {
  readonly low: number;
  readonly high: number;
  readonly logMass: number;
  readonly points: Float64Array;
  readonly weights: Float64Array;
  readonly density: Density;
  /** The density's integral over all distances. */
  readonly total: number;
  #halves: readonly [Cell, Cell] | undefined;

  static of(prior: DistancePrior): Cell {
    const density = new Density(prior);
    return new Cell(density, 1 / density.max, 1 / density.min);
  }

  private constructor(density: Density, low: number, high: number, total?: number) {
    const long = density.ruleOver(low, high);
    const mass = long.weights.reduce((sum, weight) => sum + weight, 0);
    const share = mass / (total ?? mass);
    const rule =
      mass > 0
        ? condense({ ...long, weights: long.weights.map((weight) => weight / mass) }, POINTS_PER_CELL)
        : undefined;
    this.density = density;
    this.low = low;
    this.high = high;
    this.total = total ?? mass;
    this.logMass = Math.log(share);
    this.points = Float64Array.from(rule?.points ?? [], (point) => low + point * (high - low));
    this.weights = Float64Array.from(rule?.weights ?? [], (weight) => weight * share);
  }

  /** Whether its halves are too narrow to keep. */
  get isNarrow(): boolean {
    return this.high - this.low < 2 * NARROWEST_KEPT * this.low;
  }

  get halves(): readonly [Cell, Cell] {
    if (this.#halves) return this.#halves;
    const middle = (this.low + this.high) / 2;
    const halves = [
      new Cell(this.density, this.low, middle, this.total),
      new Cell(this.density, middle, this.high, this.total),
    ] as const;
    if (!this.isNarrow) this.#halves = halves;
    return halves;
  }
}
