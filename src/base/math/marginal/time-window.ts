/**
 * The overlap at every time shift of a window: z(t) = sum over k of q_k exp(-2 pi i f_k t), for any frequencies f_k. This
 * is a non-uniform FFT. Each q_k is spread over a few cells of a short even grid with a Kaiser window, the grid is
 * transformed, and the window's own transform is divided out. Between its samples, z is interpolated.
 */
import { kaiser } from "../bessel.js";
import { radices } from "../fft.js";

/**
 * The cells that one frequency is spread over. With a grid twice as fine as the window needs, the error is 1e-5 of
 * the overlap outside the window, which is mostly noise.
 */
export const SPREAD = 6;
const SPREAD_BETA = Math.PI * Math.sqrt((0.75 * SPREAD) ** 2 - 0.8);
/** The samples that one interpolation takes. At two samples a cycle of the band's width, the error is 1e-6. */
export const TAPS = 16;
const TAPS_BETA = 12.5;

/** Plain data, so that it can go to a thread. Sample j lies at the time (j - TAPS / 2) step - halfWidth. */
export interface TimeWindow {
  readonly halfWidth: number;
  /** The steps across the window, a multiple of four; the series has TAPS more, and one. */
  readonly steps: number;
  readonly step: number;
  readonly samples: number;
  /** The middle of the band. */
  readonly centre: number;
  /** The length of the transform, which is even, and the cells that any frequency reaches. */
  readonly length: number;
  readonly cells: number;
  /** Each frequency's first cell, and its SPREAD weights. */
  readonly firstCells: Int32Array;
  readonly weights: Float64Array;
  /** Sample j is element (j - samples / 2 + 1/2) mod length of the transform, times this complex factor. */
  readonly factors: Float64Array;
}

/** The Fourier transform of the spreading window, at so many cycles a cell. */
function windowTransform(cycles: number): number {
  const root = Math.sqrt(SPREAD_BETA ** 2 - (Math.PI * SPREAD * cycles) ** 2);
  return SPREAD * kaiser(SPREAD_BETA, 1) * (Math.sinh(root) / root);
}

type Allocate = <T>(Type: { BYTES_PER_ELEMENT: number; new (buffer: ArrayBuffer): T }, length: number) => T;

/** `frequencies` rise, and those from `first` on count. */
export function timeWindow(
  frequencies: Float64Array,
  first: number,
  halfWidth: number,
  allocate: Allocate,
): TimeWindow {
  const lowest = frequencies[first];
  const highest = frequencies[frequencies.length - 1];
  // The real part of z must be sampled too, so the band counts from 0 Hz.
  const steps = 4 * Math.max(1, Math.ceil(highest * halfWidth));
  const step = (2 * halfWidth) / steps;
  const samples = steps + TAPS + 1;
  let length = 2 * samples;
  while (!radices(length)) length += 2;
  const spacing = 1 / (length * step);
  const origin = lowest - (SPREAD / 2) * spacing;
  const firstCells = allocate(Int32Array, frequencies.length);
  const weights = allocate(Float64Array, SPREAD * frequencies.length);
  for (let k = first; k < frequencies.length; k++) {
    const position = (frequencies[k] - origin) / spacing;
    firstCells[k] = Math.max(0, Math.ceil(position - SPREAD / 2));
    for (let i = 0; i < SPREAD; i++)
      weights[SPREAD * k + i] = kaiser(SPREAD_BETA, (2 * (firstCells[k] + i - position)) / SPREAD);
  }
  const factors = allocate(Float64Array, 2 * samples);
  for (let j = 0; j < samples; j++) {
    const offset = j - (samples - 1) / 2;
    const size = 1 / windowTransform(offset / length);
    const angle = -2 * Math.PI * origin * offset * step;
    factors.set([size * Math.cos(angle), size * Math.sin(angle)], 2 * j);
  }
  const cells = firstCells[frequencies.length - 1] + SPREAD;
  return { halfWidth, steps, step, samples, centre: highest / 2, length, cells, firstCells, weights, factors };
}

/** The element of the transform that sample j comes from. */
export function elementOf({ samples, length }: TimeWindow, j: number): number {
  const offset = j - (samples - 1) / 2;
  return offset < 0 ? offset + length : offset;
}

/** Fractions of a step that are multiples of 1 / this keep their weights. */
const KEPT_FRACTIONS = 512;

/** Gives z between its samples. A position counts steps from the window's start. */
export class Interpolator {
  re = 0;
  im = 0;
  readonly #cyclesPerStep: number;
  readonly #kept: (Float64Array | undefined)[] = new Array(KEPT_FRACTIONS).fill(undefined);

  constructor({ centre, step }: TimeWindow) {
    this.#cyclesPerStep = centre * step;
  }

  /** The complex weights of samples floor(position) + 1 and on: a windowed sinc, moved to the middle of the band. */
  tapsAt(fraction: number): Float64Array {
    const index = fraction * KEPT_FRACTIONS;
    const known = Number.isInteger(index) ? this.#kept[index] : undefined;
    if (known) return known;
    const taps = new Float64Array(2 * TAPS);
    for (let i = 0; i < TAPS; i++) {
      const lag = fraction + TAPS / 2 - 1 - i;
      const size = lag === 0 ? 1 : (Math.sin(Math.PI * lag) / (Math.PI * lag)) * kaiser(TAPS_BETA, (2 * lag) / TAPS);
      taps[2 * i] = size * Math.cos(2 * Math.PI * this.#cyclesPerStep * lag);
      taps[2 * i + 1] = -size * Math.sin(2 * Math.PI * this.#cyclesPerStep * lag);
    }
    if (Number.isInteger(index)) this.#kept[index] = taps;
    return taps;
  }

  evaluate(series: Float64Array, position: number): this {
    const whole = Math.floor(position);
    const taps = this.tapsAt(position - whole);
    let re = 0;
    let im = 0;
    for (let i = 0, at = 2 * whole + 2; i < 2 * TAPS; i += 2, at += 2) {
      re += taps[i] * series[at] - taps[i + 1] * series[at + 1];
      im += taps[i] * series[at + 1] + taps[i + 1] * series[at];
    }
    this.re = re;
    this.im = im;
    return this;
  }
}
