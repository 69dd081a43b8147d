/** Stockham's passes of a Fourier transform on the host. Complex numbers are interleaved. */

/** `stride` is the product of the earlier passes' radices. */
function passOfFour(from: Float64Array, to: Float64Array, roots: Float64Array, stride: number): void {
  const part = from.length >> 2;
  const step = 2 * stride;
  for (let group = 0; group < part; group += step) {
    const cos1 = roots[group];
    const sin1 = roots[group + 1];
    const cos2 = roots[2 * group];
    const sin2 = roots[2 * group + 1];
    const cos3 = roots[3 * group];
    const sin3 = roots[3 * group + 1];
    for (let at = group, out = 4 * group; at < group + step; at += 2, out += 2) {
      const evenSumRe = from[at] + from[at + 2 * part];
      const evenSumIm = from[at + 1] + from[at + 2 * part + 1];
      const evenGapRe = from[at] - from[at + 2 * part];
      const evenGapIm = from[at + 1] - from[at + 2 * part + 1];
      const oddSumRe = from[at + part] + from[at + 3 * part];
      const oddSumIm = from[at + part + 1] + from[at + 3 * part + 1];
      const oddGapRe = from[at + part] - from[at + 3 * part];
      const oddGapIm = from[at + part + 1] - from[at + 3 * part + 1];
      to[out] = evenSumRe + oddSumRe;
      to[out + 1] = evenSumIm + oddSumIm;
      putProduct(to, out + step, evenGapRe + oddGapIm, evenGapIm - oddGapRe, cos1, sin1);
      putProduct(to, out + 2 * step, evenSumRe - oddSumRe, evenSumIm - oddSumIm, cos2, sin2);
      putProduct(to, out + 3 * step, evenGapRe - oddGapIm, evenGapIm + oddGapRe, cos3, sin3);
    }
  }
}

function passOfTwo(from: Float64Array, to: Float64Array, roots: Float64Array, stride: number): void {
  const part = from.length >> 1;
  const step = 2 * stride;
  for (let group = 0; group < part; group += step) {
    for (let at = group, out = 2 * group; at < group + step; at += 2, out += 2) {
      to[out] = from[at] + from[at + part];
      to[out + 1] = from[at + 1] + from[at + part + 1];
      const gapRe = from[at] - from[at + part];
      const gapIm = from[at + 1] - from[at + part + 1];
      putProduct(to, out + step, gapRe, gapIm, roots[group], roots[group + 1]);
    }
  }
}

function passOfAny(from: Float64Array, to: Float64Array, roots: Float64Array, stride: number, radix: number): void {
  const part = (from.length / radix) | 0;
  const step = 2 * stride;
  for (let group = 0; group < part; group += step) {
    for (let j = 0; j < radix; j++) {
      for (let at = group, out = radix * group + j * step; at < group + step; at += 2, out += 2) {
        let re = from[at];
        let im = from[at + 1];
        for (let term = at + part, root = 0; term < from.length; term += part) {
          root += j * part;
          if (root >= from.length) root -= from.length;
          re += from[term] * roots[root] - from[term + 1] * roots[root + 1];
          im += from[term] * roots[root + 1] + from[term + 1] * roots[root];
        }
        putProduct(to, out, re, im, roots[j * group], roots[j * group + 1]);
      }
    }
  }
}

/** Writes (re + i im) (cos + i sin). */
export function putProduct(to: Float64Array, at: number, re: number, im: number, cos: number, sin: number): void {
  to[at] = re * cos - im * sin;
  to[at + 1] = re * sin + im * cos;
}

/** Overwrites both arrays, and returns the one that holds the transform. `roots` are all of the length's roots of unity. */
export function stockham(
  values: Float64Array,
  spare: Float64Array,
  roots: Float64Array,
  radices: readonly number[],
): Float64Array {
  let from = values;
  let stride = 1;
  for (const radix of radices) {
    const to = from === values ? spare : values;
    if (radix === 4) passOfFour(from, to, roots, stride);
    else if (radix === 2) passOfTwo(from, to, roots, stride);
    else passOfAny(from, to, roots, stride, radix);
    from = to;
    stride *= radix;
  }
  return from;
}
