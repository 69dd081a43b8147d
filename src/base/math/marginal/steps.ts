/** The steps of a trapezoid rule that are still being refined. They have one length, and lie between listed points. */
import type { Ladder } from "./ladder.js";

export class Steps {
  /** Of the points. */
  count = 0;
  length = 1;
  positions = new Float64Array(0);
  overlaps = new Float64Array(0);
  /** 1 where a step leads from this point to the next. */
  joins = new Uint8Array(0);
  /** After `weigh`, the likelihood at each point. */
  #values = new Float64Array(0);

  /** Empties the list, and makes room for `most` points. */
  clear(length: number, most: number): void {
    this.count = 0;
    this.length = length;
    if (most <= this.positions.length) return;
    const room = Math.ceil(1.5 * most);
    this.positions = new Float64Array(room);
    this.overlaps = new Float64Array(room);
    this.joins = new Uint8Array(room);
    this.#values = new Float64Array(room);
  }

  /** Lists the steps between these samples that have an end over `floor`. */
  start(samples: Float64Array, floor: number): void {
    const last = samples.length - 1;
    this.clear(1, samples.length);
    const { positions, overlaps, joins } = this;
    let count = 0;
    let isJoined = false;
    for (let j = 0; j <= last; j++) {
      const joinsNext = j < last && (samples[j] >= floor || samples[j + 1] >= floor);
      if (isJoined || joinsNext) {
        positions[count] = j;
        overlaps[count] = samples[j];
        joins[count++] = joinsNext ? 1 : 0;
      }
      isJoined = joinsNext;
    }
    this.count = count;
  }

  /** Steps are added in order, each with the overlap at both its ends. */
  add(start: number, left: number, right: number): void {
    const { positions, overlaps, joins } = this;
    let i = this.count - 1;
    if (i < 0 || positions[i] !== start) {
      positions[++i] = start;
      overlaps[i] = left;
    }
    joins[i++] = 1;
    positions[i] = start + this.length;
    overlaps[i] = right;
    joins[i] = 0;
    this.count = i + 1;
  }

  /** The rule's sum between two of the points. */
  #sum(first: number, last: number): number {
    const values = this.#values;
    const { joins } = this;
    let sum = 0;
    for (let i = first; i < last; i++) if (joins[i]) sum += values[i] + values[i + 1];
    return (sum * this.length) / 2;
  }

  /** The rule's sum, for a likelihood that is divided by exp(peak). */
  weigh(ladder: Ladder, peak: number): number {
    ladder.fillShares(this.overlaps, this.count, peak, this.#values);
    return this.#sum(0, this.count - 1);
  }

  /** What the sum is wrong by if the rule ends at `position`: the first term of Euler and Maclaurin's formula. */
  errorAt(position: number): number {
    const first = position === 0 ? 0 : this.count - 2;
    if (this.count === 0 || this.positions[position === 0 ? 0 : first + 1] !== position) return 0;
    return (Math.abs(this.#values[first + 1] - this.#values[first]) * this.length) / 12;
  }

  #isInner(i: number): boolean {
    return i > 0 && this.joins[i - 1] === 1 && this.joins[i] === 1;
  }

  /** What the sum gains, by the same formula, if the steps after a point are halved and those before it are not. */
  #jointError(i: number): number {
    if (!this.#isInner(i)) return 0;
    const values = this.#values;
    const logSlope = Math.log(values[i + 1] / values[i - 1]) / 2;
    return Number.isFinite(logSlope) ? (this.length * values[i] * logSlope) / 16 : 0;
  }

  /** From a point outward, the first where the steps may change their length and err by no more than `allowed`. */
  #gentlePoint(from: number, direction: 1 | -1, allowed: number): number {
    const values = this.#values;
    let i = from;
    while (this.#isInner(i) && (Math.abs(values[i + 1] - values[i - 1]) * this.length) / 32 > allowed) i += direction;
    return i;
  }

  /**
   * Copies to `kept` the steps around each point that is over `level` or among the `marked`, and returns the part of the
   * sum that they hold. It is corrected for their joints with the other steps, which are taken to be fine as they are.
   */
  keepPeaks(level: number, marked: readonly number[], allowed: number, kept: Steps): number {
    const { positions, overlaps, joins, count } = this;
    kept.clear(this.length, count);
    let sum = 0;
    for (let i = 0, done = 0; i < count; i++) {
      if (overlaps[i] < level && ((i > 0 && i < count - 1) || !marked.includes(positions[i]))) continue;
      const first = i > done ? Math.max(done, this.#gentlePoint(i - joins[i - 1], -1, allowed)) : done;
      let last = i;
      while (joins[last] && overlaps[last + 1] >= level) last++;
      done = this.#gentlePoint(last + joins[last], 1, allowed);
      for (let k = first; k < done; k++) kept.add(positions[k], overlaps[k], overlaps[k + 1]);
      // Where two such ranges meet, their corrections cancel.
      sum += this.#sum(first, done) + this.#jointError(first) - this.#jointError(done);
      i = Math.max(i, done - 1);
    }
    return sum;
  }
}
