/** Particles are worked on in blocks, each with its own random numbers and sums, so that no result depends on the threads. */
import { range } from "../arrays.js";

const BLOCK = 125;

/** The particles from `from` up to `to`. */
export interface Span {
  from: number;
  to: number;
}

/** At most `count` spans of whole blocks, which cover the particles. */
export function spansOf(particles: number, count: number): Span[] {
  const blocks = Math.ceil(particles / BLOCK);
  const spans = Math.min(count, blocks);
  const edge = (span: number): number => Math.min(particles, BLOCK * Math.floor((span * blocks) / spans));
  return range(spans).map((span) => ({ from: edge(span), to: edge(span + 1) }));
}

export function blocksOf({ from, to }: Span): Span[] {
  return range(Math.ceil((to - from) / BLOCK)).map((block) => ({
    from: from + block * BLOCK,
    to: Math.min(to, from + (block + 1) * BLOCK),
  }));
}

/** Each part holds `size` sums for each of its blocks. They are added in the blocks' order, which fixes the rounding. */
export function totalOf(parts: readonly Float64Array[], size: number): Float64Array {
  const total = new Float64Array(size);
  for (const part of parts) for (let i = 0; i < part.length; i++) total[i % size] += part[i];
  return total;
}
