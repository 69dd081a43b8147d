import type { Blank } from "./inputs.js";

/** One texel for each list of up to four numbers. */
export function texels<T extends Float32Array | Int32Array>(
  Type: new (length: number) => T,
  lists: readonly ArrayLike<number>[],
): T {
  const words = new Type(4 * lists.length);
  for (const [index, list] of lists.entries()) words.set(list, 4 * index);
  return words;
}

/** An angle in turns, with the whole ones removed so that f32 holds it. */
export function fractionOfTurn(radians: number): number {
  const turns = radians / (2 * Math.PI);
  return turns - Math.round(turns);
}

/** Math.round takes a branch for its rule on halves, which makes it several times slower. */
export function nearestWhole(value: number): number {
  return Math.floor(value + 0.5);
}

/** An angle in turns as a word, 2^32 to the turn. */
export function fixedPoint(turns: number): number {
  return nearestWhole((turns - nearestWhole(turns)) * 2 ** 32);
}

/** Writes the two words that `steppedTurns` in shaders/turns.wgsl takes. */
export function putTurnStep({ words, floats }: Blank, at: number, turns: number): void {
  const fixed = fixedPoint(turns);
  words[at] = fixed;
  floats[at + 1] = turns - nearestWhole(turns) - fixed * 2 ** -32;
}
