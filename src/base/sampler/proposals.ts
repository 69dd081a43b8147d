/** Metropolis proposals for one half of a population. They draw only on the other half, as it was before the sweep. */
import { shortest, toUnbounded, wrapInside } from "./cube.js";
import type { Draws } from "./draws.js";
import type { Mixture } from "./mixture.js";
import type { Space } from "./types.js";

/** The sizes of the first kinds of move, which step within the mixture. The first is a fresh draw from it. */
const STEP_SIZES = [1, 0.8, 0.45, 0.2];
const SUBSPACE = 4;
const WHOLE_DIFFERENCE = 5;
const FROM_PRIOR = 6;
export const JUMP = 7;

export const kindsOfMove = (space: Space): number => JUMP + (space.jumps?.length ? 1 : 0);

export class Proposer {
  readonly #unbounded: Float64Array;

  constructor(
    readonly space: Space,
    readonly others: Float64Array,
    readonly mixture: Mixture,
  ) {
    this.#unbounded = new Float64Array(space.dimensions);
  }

  /** Moves `point`, and returns the logarithm of Hastings's ratio, which is -Infinity outside the cube. */
  propose(kind: number, point: Float64Array, draws: Draws): number {
    const { space } = this;
    if (kind < STEP_SIZES.length) return this.#withinMixture(STEP_SIZES[kind], point, draws);
    if (kind === SUBSPACE) {
      const share = draws.uniform();
      // The best scale for a Gaussian is 2.38 / sqrt(2 d). Smaller ones suit thin and curved shapes.
      const best = 2.38 / Math.sqrt(2 * (1 + share * (space.dimensions - 1)));
      this.#addDifference(point, share, best * Math.exp(-4 * draws.uniform() ** 2), draws);
    } else if (kind === WHOLE_DIFFERENCE) this.#addDifference(point, 1, 1, draws);
    else if (kind === FROM_PRIOR) point[draws.index(space.dimensions)] = draws.uniform();
    else space.jumps?.[draws.index(space.jumps.length)](point, draws.uniform() < 0.5 ? 1 : -1);
    return wrapInside(point, space) ? 0 : -Infinity;
  }

  /** Differential evolution (ter Braak 2006), in one coordinate and a random `share` of the rest (Vrugt et al. 2009). */
  #addDifference(point: Float64Array, share: number, scale: number, draws: Draws): void {
    const { others } = this;
    const { dimensions, periodic } = this.space;
    const count = others.length / dimensions;
    const first = draws.index(count);
    const second = (first + 1 + draws.index(count - 1)) % count;
    const always = draws.index(dimensions);
    for (let d = 0; d < dimensions; d++) {
      if (share < 1 && d !== always && draws.uniform() > share) continue;
      const difference = others[first * dimensions + d] - others[second * dimensions + d];
      point[d] += scale * (periodic[d] ? shortest(difference) : difference);
    }
  }

  /** The step is reversible with respect to the mixture, so the ratio is that of the mixture's densities in the cube. */
  #withinMixture(size: number, point: Float64Array, draws: Draws): number {
    const { space, mixture } = this;
    const unbounded = this.#unbounded;
    const before = -toUnbounded(point, unbounded, space) + mixture.logDensity(unbounded);
    const component = size === 1 ? mixture.anyComponent(draws) : mixture.owner(draws);
    if (!mixture.step(unbounded, component, size, draws)) return -Infinity;
    let logJacobian = 0;
    let product = 1;
    for (let d = 0; d < space.dimensions; d++) {
      point[d] = space.periodic[d] ? unbounded[d] : 1 / (1 + Math.exp(-unbounded[d]));
      if (!space.periodic[d]) product *= point[d] * (1 - point[d]);
      if (product < 1e-200 || d === space.dimensions - 1) {
        logJacobian += Math.log(product);
        product = 1;
      }
    }
    return wrapInside(point, space) ? before - (mixture.logDensity(unbounded) - logJacobian) : -Infinity;
  }
}
