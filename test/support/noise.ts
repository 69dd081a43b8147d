import { Random } from "../../dist/base/math/random.js";
import { realTransform } from "../../dist/base/math/real-fft.js";

export const START = 1_200_000_000;
export const RATE = 1024;

export const floorAt = (f) => 1e-46 * (0.5 + (45 / Math.max(f, 8)) ** 4 + (22 / Math.max(f, 8)) ** 12 + (f / 300) ** 2);

/** Calibration lines, the mains and a violin mode, as [Hz, half width, peak over the floor]. */
const LINES = [
  [23.3, 0.002, 1e6],
  [36.7, 0.002, 1e7],
  [60, 0.02, 1e3],
  [331.9, 0.002, 1e6],
];

export const withLines = (f) =>
  LINES.reduce((sum, [at, width, peak]) => sum + (floorAt(at) * peak) / (1 + ((f - at) / width) ** 2) ** 2, floorAt(f));

export const tableOf = (psdAt, deltaF) => {
  const frequencies = Float64Array.from({ length: RATE / 2 / deltaF + 1 }, (_, bin) => bin * deltaF);
  return { frequencies, psd: frequencies.map(psdAt) };
};

/** A Newtonian chirp from 20 to 400 Hz, which lasts `seconds` and ends at t = 0: [re, im] at one frequency. */
export function chirpAt(f, seconds = 1) {
  if (f < 16 || f > 400) return [0, 0];
  const phase = -1.2 * Math.PI * 20 * seconds * (f / 20) ** (-5 / 3);
  const amplitude = 1e-21 * f ** (-7 / 6) * Math.sin((Math.PI / 2) * Math.min(1, (f - 16) / 4, (400 - f) / 50)) ** 2;
  return [amplitude * Math.cos(phase), amplitude * Math.sin(phase)];
}

export function chirpEndingAt(time, seconds) {
  return (f) => {
    const [re, im] = chirpAt(f, seconds);
    const angle = -2 * Math.PI * f * time;
    return [re * Math.cos(angle) - im * Math.sin(angle), re * Math.sin(angle) + im * Math.cos(angle)];
  };
}

/** Gaussian noise and a signal, both through a filter of gain `gainAt`. It is cut from longer strain, so as not to repeat. */
export function strainOf({ seed = 1, seconds = 32, psdAt = withLines, signalAt = () => [0, 0], gainAt = () => 1 }) {
  const whole = 2 * seconds;
  const random = new Random(seed);
  const spectrum = new Float64Array(whole * RATE + 2);
  for (let bin = 1; 2 * bin < whole * RATE; bin++) {
    const f = bin / whole;
    const deviation = Math.sqrt((psdAt(f) * whole) / 4);
    const signal = signalAt(f);
    for (const part of [0, 1])
      spectrum[2 * bin + part] = RATE * gainAt(f) * (deviation * random.normal() + signal[part]);
  }
  const strain = realTransform(whole * RATE).inverse(spectrum);
  return { name: "H1", startTime: START, deltaT: 1 / RATE, strain: strain.slice(0, seconds * RATE) };
}

/** Adds a sine-Gaussian whose SNR is about `snr`. */
export function addGlitch({ strain }, time, snr, frequency = 80, width = 0.01) {
  const amplitude = snr * Math.sqrt(floorAt(frequency) / (width * Math.sqrt(Math.PI / 2)));
  for (let i = Math.ceil((time - 6 * width) * RATE); i < (time + 6 * width) * RATE; i++) {
    const lag = i / RATE - time;
    strain[i] += amplitude * Math.exp(-((lag / width) ** 2)) * Math.cos(2 * Math.PI * frequency * lag);
  }
}

/** The complex overlap of one detector's data with a template, over the template's norm; and that norm. */
export function filtered({ deltaF, fLow, fMax, detectors: [{ strain, psd }] }, templateAt) {
  let [re, im, power] = [0, 0, 0];
  for (let bin = fLow / deltaF; bin <= fMax / deltaF; bin++) {
    const [x, y] = templateAt(bin * deltaF);
    const weight = (4 * deltaF) / psd[bin];
    re += weight * (strain[2 * bin] * x + strain[2 * bin + 1] * y);
    im += weight * (strain[2 * bin + 1] * x - strain[2 * bin] * y);
    power += weight * (x * x + y * y);
  }
  const norm = Math.sqrt(power);
  return { re: re / norm, im: im / norm, norm };
}

export function optimalSnr(templateAt, psdAt = withLines) {
  let power = 0;
  for (let f = 20; f <= 500; f += 1 / 64) power += ((4 / 64) * Math.hypot(...templateAt(f)) ** 2) / psdAt(f);
  return Math.sqrt(power);
}
