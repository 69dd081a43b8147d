/** Murmur3's finaliser. */
function scramble(word: number): number {
  let x = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  x = Math.imul(x ^ (x >>> 13), 0xc2b2ae35);
  return x ^ (x >>> 16);
}

/**
 * The sfc32 generator. Each (seed, stream) pair is its own sequence, so row i of a bank can be drawn without the rows
 * before it. Stored banks name their seed: the sequence must never change.
 */
export class Random {
  #a: number;
  #b: number;
  #c: number;
  #counter = 1;

  constructor(seed: number, stream = 0) {
    this.#a = scramble(seed >>> 0);
    this.#b = scramble(Math.floor(seed / 2 ** 32) ^ 0x9e3779b9);
    this.#c = scramble(stream >>> 0);
    for (let i = 0; i < 15; i++) this.#word();
  }

  #word(): number {
    const result = (this.#a + this.#b + this.#counter++) | 0;
    this.#a = this.#b ^ (this.#b >>> 9);
    this.#b = (this.#c + (this.#c << 3)) | 0;
    this.#c = (((this.#c << 21) | (this.#c >>> 11)) + result) | 0;
    return result >>> 0;
  }

  /** Uniform in [low, high). */
  uniform(low = 0, high = 1): number {
    return low + ((high - low) * ((this.#word() >>> 5) * 2 ** 26 + (this.#word() >>> 6))) / 2 ** 53;
  }

  /** Standard normal, by Box and Muller. */
  normal(): number {
    return Math.sqrt(-2 * Math.log(1 - this.uniform())) * Math.cos(this.uniform(0, 2 * Math.PI));
  }
}
