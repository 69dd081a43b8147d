/** A proposal for each particle of a run, on its way to the likelihood and back. All the threads see the same numbers. */
import { GwsurError } from "../errors.js";
import type { Span } from "./blocks.js";
import { carver } from "./cube.js";
import { EXCLUDED, type Space } from "./types.js";

/** The sums of squares of larger log-likelihoods overflow. Under its negative lie only the floors that stand for zero. */
const HUGE = 1e150;
const NO_ROW = -1;

/** The numbers for each point, in each of the likelihood's inputs. */
export const widthsOf = ({ dimensions, mapping }: Space): number[] =>
  mapping ? new Array<number>(mapping.width).fill(1) : [dimensions];

/** A span's points that have a weight fill the first rows of the same span. */
export type Rows = Span;

export class Batch {
  /** By particle. */
  readonly points: Float64Array;
  readonly kinds: Float64Array;
  /** A move is accepted if the tempered log-likelihood falls by less than this. -Infinity refuses it unseen. */
  readonly slack: Float64Array;
  readonly #logWeights: Float64Array;
  readonly #rows: Float64Array;
  /** By row: what the likelihood takes, and what it gave. */
  readonly inputs: Float64Array[];
  readonly values: Float64Array;
  readonly #space: Space;

  static numbersPerPoint(space: Space): number {
    return widthsOf(space).reduce((sum, width) => sum + width, space.dimensions + 5);
  }

  constructor(
    readonly numbers: Float64Array,
    space: Space,
  ) {
    const count = numbers.length / Batch.numbersPerPoint(space);
    const carve = carver(numbers);
    const take = (width: number): Float64Array => carve(width * count);
    this.points = take(space.dimensions);
    this.kinds = take(1);
    this.slack = take(1);
    this.#logWeights = take(1);
    this.#rows = take(1);
    this.values = take(1);
    this.inputs = widthsOf(space).map(take);
    this.#space = space;
  }

  /** Turns a span's points into the likelihood's inputs. */
  async stage({ from, to }: Span): Promise<Rows> {
    const { dimensions, mapping } = this.#space;
    const { points, slack } = this;
    const movers = new Int32Array(to - from);
    const cube = new Float64Array(movers.length * dimensions);
    let count = 0;
    for (let i = from; i < to; i++) {
      if (slack[i] === -Infinity) continue;
      for (let d = 0; d < dimensions; d++) cube[count * dimensions + d] = points[i * dimensions + d];
      movers[count++] = i;
    }
    this.#rows.fill(NO_ROW, from, to);
    if (count === 0) return { from, to: from };
    const moved = cube.subarray(0, count * dimensions);
    const { columns, logWeight } = mapping
      ? await mapping.map(moved)
      : { columns: [moved], logWeight: new Float64Array(count) };
    let row = from;
    for (let n = 0; n < count; n++) {
      this.#logWeights[movers[n]] = logWeight[n];
      if (logWeight[n] !== -Infinity) this.#rows[movers[n]] = row++;
    }
    for (const [i, column] of columns.entries()) {
      // Only a mapping has weights, and its columns are one number wide.
      const kept = row - from === count ? column : column.filter((_, n) => logWeight[n] !== -Infinity);
      this.inputs[i].set(kept, from * (column.length / count));
    }
    return { from, to: row };
  }

  /** The log-likelihood of a particle's proposal, with its weight. */
  logLikelihoodOf(particle: number): number {
    const row = this.#rows[particle];
    if (row === NO_ROW) return -Infinity;
    const given = this.values[row];
    if (given === EXCLUDED) return EXCLUDED;
    const value = given + this.#logWeights[particle];
    if (value < HUGE) return value > -HUGE ? value : -Infinity;
    const { dimensions } = this.#space;
    const point = this.points.subarray(particle * dimensions, (particle + 1) * dimensions).join(", ");
    throw new GwsurError("invalid-data", `The log-likelihood is ${value} at [${point}] of the unit cube.`);
  }
}
