import { Random } from "../math/random.js";

/** Random numbers for the sampler's inner loops. */
export class Draws extends Random {
  /** A seed for other streams, such as one for each block of particles. */
  seed(): number {
    return Math.floor(this.uniform() * 2 ** 53);
  }

  /** One of 0 to count - 1. */
  index(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  /** An index, in proportion to weights whose sum is `total`. */
  choice(weights: ArrayLike<number>, total = 1): number {
    let rest = this.uniform() * total;
    for (let i = 0; i < weights.length - 1; i++) {
      rest -= weights[i];
      if (rest < 0) return i;
    }
    return weights.length - 1;
  }

  /** Standard normals by Marsaglia's polar method, which gives two for one logarithm. */
  fillNormal(values: Float64Array): void {
    for (let i = 0; i < values.length; ) {
      const x = 2 * this.uniform() - 1;
      const y = 2 * this.uniform() - 1;
      const square = x * x + y * y;
      if (square >= 1 || square === 0) continue;
      const scale = Math.sqrt((-2 * Math.log(square)) / square);
      values[i++] = x * scale;
      if (i < values.length) values[i++] = y * scale;
    }
  }
}
