function rotate(word: number, bits: number): number {
  return (word << bits) | (word >>> (32 - bits));
}

const MIX_ROTATIONS = [4, 6, 8, 16, 19, 4];
const FINAL_ROTATIONS = [14, 11, 25, 16, 4, 14, 24];

/** Bob Jenkins's lookup3 hash, with which HDF5 guards its headers. */
export function lookup3(bytes: Uint8Array): number {
  const state = new Int32Array(3).fill(0xdeadbeef + bytes.length);
  for (let from = 0; from < bytes.length; from += 12) {
    for (const [i, byte] of bytes.subarray(from, from + 12).entries()) state[i >> 2] += byte << (8 * (i & 3));
    if (from + 12 < bytes.length) {
      for (const [round, bits] of MIX_ROTATIONS.entries()) {
        const a = round % 3;
        const b = (round + 1) % 3;
        const c = (round + 2) % 3;
        state[a] = (state[a] - state[c]) ^ rotate(state[c], bits);
        state[c] += state[b];
      }
    } else {
      for (const [round, bits] of FINAL_ROTATIONS.entries()) {
        const target = (round + 2) % 3;
        const source = (round + 1) % 3;
        state[target] = (state[target] ^ state[source]) - rotate(state[source], bits);
      }
    }
  }
  return state[2] >>> 0;
}
