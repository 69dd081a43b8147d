/** Uniform in [0, 1). */
export type Uniform = () => number;

/** A Weyl sequence through Murmur3's finaliser: Math.random takes no seed. */
export function seededUniform(seed: number): Uniform {
  let state = Math.imul(seed, 0x2c1b3c6d);
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let x = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    x = Math.imul(x ^ (x >>> 13), 0xc2b2ae35);
    return ((x ^ (x >>> 16)) >>> 0) / 2 ** 32;
  };
}

/** Systematic resampling: `count` indices, in proportion to exp(logWeights). */
export function drawIndices(logWeights: number[], count: number, uniform: Uniform): number[] {
  const most = logWeights.reduce((a, b) => Math.max(a, b));
  const weights = logWeights.map((value) => Math.exp(value - most));
  const spacing = weights.reduce((a, b) => a + b) / count;
  const offset = uniform();
  let [index, reached] = [0, weights[0]];
  return Array.from({ length: count }, (_, i) => {
    while (reached <= (i + offset) * spacing && index < weights.length - 1) reached += weights[++index];
    return index;
  });
}

/** One draw from a density on [min, max], taken as constant in each of 600 cells. */
export function drawFrom(logDensity: (x: number) => number, [min, max]: readonly number[], uniform: Uniform): number {
  const width = (max - min) / 600;
  const logWeights = Array.from({ length: 600 }, (_, cell) => logDensity(min + (cell + 0.5) * width));
  return min + (drawIndices(logWeights, 1, uniform)[0] + uniform()) * width;
}
