/**
 * The SXS catalogue's format (arXiv:2505.13378). Its name lists what was done to the modes: they were taken to a Rotating
 * frame, Paired with their negative m, Differenced in time, Multishuffled by bits, and packed by Bzip2.
 */
import { range } from "../../base/arrays.js";
import { messageOf } from "../../base/errors.js";
import type { Hdf5Reader } from "../../base/hdf5/reader.js";
import { anglesOfQuaternion } from "../../base/math/rotation.js";
import type { Mode } from "../../contract/parameters/modes.js";
import { unpackBzip2 } from "./bzip2.js";
import { checkSize, findMode, LEAST_SAMPLES, type ModeSeries } from "./recording.js";
import { rotateModes } from "./rotate.js";

const HIGHEST_DEGREE = 16;

export const isRpdmb = (format: unknown): boolean =>
  /^(rpdmb|rotating_paired_diff_multishuffle_bzip2)$/i.test(String(format));

function unpack(file: Hdf5Reader, size: number): Promise<Uint8Array> {
  return unpackBzip2(file.bytes("data"), size, true).catch((error) => {
    throw file.error(`"data" is truncated or damaged (${messageOf(error)})`);
  });
}

/** The stream holds the lowest bits of every number, then the next ones, in fields whose widths are listed from the top. */
function unshuffle(stream: Uint32Array, widths: readonly number[]): Uint32Array {
  const words = new Uint32Array(stream.length);
  let word = 0;
  let bit = 0;
  let shift = 0;
  // A field that straddles a number's two words, or is wider than one, is moved in pieces.
  const take = (count: number): number => {
    const low = stream[word] >>> bit;
    const value = bit + count > 32 ? low | (stream[word + 1] << (32 - bit)) : low;
    word += (bit + count) >> 5;
    bit = (bit + count) & 31;
    return count === 32 ? value : value & ((1 << count) - 1);
  };
  for (const width of widths.toReversed()) {
    const inLow = Math.max(0, Math.min(width, 32 - shift));
    const highShift = Math.max(0, shift - 32);
    for (let at = 0; at < words.length; at += 2) {
      if (inLow > 0) words[at] |= take(inLow) << shift;
      if (inLow < width) words[at + 1] |= take(width - inLow) << highShift;
    }
    shift += width;
  }
  return words;
}

/** Each stored number is the one before it less itself. */
function undoDifferences(values: Float64Array): Float64Array {
  for (let j = 1; j < values.length; j++) values[j] = values[j - 1] - values[j];
  return values;
}

/** The place of m > 0 holds (h_m + conj h_-m) / sqrt 2, and that of -m holds (h_m - conj h_-m) / sqrt 2. */
function undoPairs(modes: readonly ModeSeries[]): void {
  for (const { mode, values: sum } of modes) {
    const difference = mode[1] > 0 ? findMode(modes, mode[0], -mode[1])?.values : undefined;
    for (let i = 0; difference && i < sum.length; i++) {
      const a = sum[i];
      const b = difference[i];
      sum[i] = Math.SQRT1_2 * (a + b);
      difference[i] = Math.SQRT1_2 * (i & 1 ? b - a : a - b);
    }
  }
}

/** In the simulation's inertial frame. */
export async function readRpdmb(file: Hdf5Reader): Promise<{ times: Float64Array; modes: ModeSeries[] }> {
  const attributes = file.attributes("/");
  const [count, lowest, highest] = ["n_times", "ell_min", "ell_max"].map((name) => Number(attributes[name]));
  const widths = Array.isArray(attributes.shuffle_widths) ? attributes.shuffle_widths.map(Number) : [];
  const areDegrees = lowest === 2 && Number.isInteger(highest) && highest >= 2 && highest <= HIGHEST_DEGREE;
  if (!Number.isInteger(count) || count < LEAST_SAMPLES || !areDegrees)
    throw file.error(`n_times, ell_min and ell_max are ${count}, ${lowest} and ${highest}, which is not a strain's`);
  if (widths.some((width) => !(Number.isInteger(width) && width > 0)) || widths.reduce((a, b) => a + b, 0) !== 64)
    throw file.error("its shuffle_widths should add up to 64");
  const listed = range(highest - 1).flatMap((k) => range(2 * k + 5).map((i): Mode => [k + 2, i - k - 2]));
  checkSize("The file", count, listed.length + 2);

  // The times, the modes' parts and the frame's logarithm follow each other, each as [column][time].
  const sizes = [1, 2 * listed.length, 3].map((columns) => 2 * count * columns);
  const stream = new Uint32Array((await unpack(file, 4 * (sizes[0] + sizes[1] + sizes[2]))).buffer);
  const [timeWords, parts, logarithm] = [0, sizes[0], sizes[0] + sizes[1]].map((from, k) =>
    unshuffle(stream.subarray(from, from + sizes[k]), widths),
  );
  const column = (words: Uint32Array, k: number): Float64Array =>
    undoDifferences(new Float64Array(words.buffer, 8 * k * count, count));
  // The times are differenced by their bits.
  for (let i = 2; i < timeWords.length; i++) timeWords[i] ^= timeWords[i - 2];
  const modes = listed.map((mode, k) => {
    const re = column(parts, 2 * k);
    const im = column(parts, 2 * k + 1);
    return { mode, values: new Float64Array(2 * count).map((_, i) => (i & 1 ? im : re)[i >> 1]) };
  });
  undoPairs(modes);
  const [x, y, z] = [0, 1, 2].map((k) => column(logarithm, k));
  rotateModes(modes, (j) => {
    const angle = Math.hypot(x[j], y[j], z[j]);
    const scale = angle === 0 ? 1 : Math.sin(angle) / angle;
    return anglesOfQuaternion(Math.cos(angle), scale * x[j], scale * y[j], scale * z[j]);
  });
  return { times: new Float64Array(timeWords.buffer), modes };
}
