/** dt times the sum of x exp(-2 pi i f t), as interleaved complex numbers. */
export function directTransform(series, start, deltaT, frequencies) {
  return frequencies.flatMap((f) => {
    let [re, im] = [0, 0];
    for (let n = 0; n < series.length; n++) {
      if (series[n] === 0) continue;
      re += series[n] * Math.cos(2 * Math.PI * f * (start + n * deltaT));
      im -= series[n] * Math.sin(2 * Math.PI * f * (start + n * deltaT));
    }
    return [re * deltaT, im * deltaT];
  });
}

export function dot(a, b) {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** In white noise, with no shift in time or phase. */
export const mismatch = (a, b) => 1 - dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
