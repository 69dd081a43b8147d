import { roundUp } from "../../base/arrays.js";
import type { Layout, View } from "../../layout/record.js";

/** Packs `count` records into whole texels. `fill` sets each one's fields in f64; integers wrap to 32 bits. */
export function packRecords<F extends string>(
  layout: Layout<F>,
  count: number,
  fill: (record: View<F>, index: number, values: Float64Array) => void,
): Uint32Array<ArrayBuffer> {
  const stride = roundUp(layout.size, 4);
  const words = new Uint32Array(count * stride);
  const floats = new Float32Array(words.buffer);
  const isFloat = Object.values(layout.fields).map((type) => type === "float");
  const values = new Float64Array(layout.size);
  const record = layout.view(values);
  for (let index = 0; index < count; index++) {
    fill(record, index, values);
    for (let field = 0; field < values.length; field++) {
      if (isFloat[field]) floats[index * stride + field] = values[field];
      else words[index * stride + field] = values[field];
    }
  }
  return words;
}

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

/** An angle in turns as a word, 2^32 to the turn. */
export function fixedPoint(turns: number): number {
  return Math.round((turns - Math.round(turns)) * 2 ** 32);
}

/** Writes the two words that `steppedTurns` in shaders/turns.wgsl takes. */
export function putTurnStep(words: Float32Array, at: number, turns: number): void {
  const fixed = fixedPoint(turns);
  new Int32Array(words.buffer, words.byteOffset + 4 * at, 1)[0] = fixed;
  words[at + 1] = turns - Math.round(turns) - fixed * 2 ** -32;
}
