/**
 * The inverse transform on the CPU. A chirp is long only at low frequencies, which need few samples a second, so one
 * transform of all of it would be mostly empty. The spectrum is therefore faded into bands of about an octave. Each has
 * a transform as long as its own part of the signal, at its own rate: level k has one sample in 2^k. From the lowest
 * band up, the sum so far has its rate doubled, and the next band is added.
 */
import type { Batch, Context } from "../../backends/cpu/context.js";
import { RealFft } from "../../backends/cpu/fft.js";
import { NUMBER_BYTES, type Pointer, REAL_BYTES } from "../../backends/cpu/heap.js";
import type { Pair } from "../../backends/cpu/tangents/family.js";
import type { RowView } from "../../contract/layout/row.js";
import { evenAxis } from "../../contract/parameters/grids.js";
import type { Bins } from "./cpu-bins.js";
import type { ClosedFormTables } from "./define.js";
import { RINGDOWN } from "./inverse-placement.js";
import { BANDS, BandEdges } from "./layout.js";
import { timingOf } from "./timing.js";

/** A level's band fades out between these frequencies, in cycles a sample. That of the level before fades in there. */
const FADE = { start: 0.175, end: 0.25 };
/** The samples that a band has before and after its signal. Its slower fade rings for 120 of them. */
const PADDING = 176;
/** A band's times are looked up at this many frequencies. */
const PROBES = 5;
/** Away from general relativity, the times can peak between two probes, by up to this share of their span. */
const BETWEEN_PROBES = { rising: 0.02, turning: 0.08 };
/** A band that reaches above this M f may hold some of the ringdown. */
const INSPIRAL = 0.018;

interface OctaveBand extends Bins {
  readonly level: number;
  /** The transform's first sample and its length, at the band's level. Sample 0 lies at the row's `timeShift`. */
  readonly start: number;
  readonly length: number;
  readonly isLowest: boolean;
}

/** Lengths of 4, 5 or 6 times a power of two waste less than powers of two alone. */
function easyLength(samples: number): number {
  const unit = 2 ** Math.floor(Math.log2(samples / 4));
  const count = Math.ceil(samples / unit);
  return (count === 7 ? 8 : count) * unit;
}

/** `timesOver` gives the earliest and the latest time at which the signal passes some frequencies. */
function bandsOf(
  row: RowView,
  deltaT: number,
  timesOver: (low: number, high: number, probes: number) => number[],
): OctaveBand[] {
  const deltaF = 1 / (row.transformLength * deltaT);
  const lowest = row.rollOnStart * deltaF;
  const fullFrom = row.rollOnEnd * deltaF;
  const fullTo = row.rollOffStart * deltaF;
  const highest = row.endBin * deltaF;
  const M = row.totalMassSeconds;
  const bands: OctaveBand[] = [];
  for (let level = 0, step = deltaT, isLowest = row.first === row.end; !isLowest; level++, step *= 2) {
    isLowest = FADE.end / (2 * step) <= fullFrom;
    const low = isLowest ? lowest : Math.max(lowest, FADE.start / (2 * step));
    const high = level === 0 ? highest : Math.min(highest, FADE.end / step);
    if (low >= high) continue;
    let [from, to] = timesOver(low, high, PROBES);
    if (high * M > INSPIRAL) to = Math.max(to, (row.tRingdown + RINGDOWN.afterLatest) * M - row.timeShift);
    [from, to] = [from - PADDING * step, to + PADDING * step];
    const cover = ([early, late]: number[], ringing: number): void => {
      [from, to] = [Math.min(from, early - ringing), Math.max(to, late + ringing)];
    };
    if (low < fullFrom) cover(timesOver(lowest, fullFrom, 2), row.rollOnRinging);
    if (high > fullTo) cover(timesOver(fullTo, highest, 2), row.rollOffRinging);
    const start = Math.floor(from / step);
    const length = easyLength(Math.ceil(to / step) - start);
    const axis = evenAxis(1 / (length * step), level === 0 ? length / 2 : length / 4);
    const endBin = Math.min(axis.length, Math.ceil(high / axis.deltaF));
    bands.push({
      level,
      start,
      length,
      isLowest,
      axis,
      firstBin: Math.min(endBin, Math.ceil(low / axis.deltaF)),
      endBin,
    });
  }
  return bands;
}

export class InverseTransform {
  /** The most bins in any band. */
  readonly widest: number;
  readonly #context: Context;
  readonly #batch: Batch;
  readonly #deltaT: number;
  readonly #bands: OctaveBand[][] = [];
  readonly #transforms = new Map<number, RealFft>();
  readonly #edges: Pointer;
  readonly #sums: Pointer[];

  constructor(context: Context, { module, layout }: ClosedFormTables, batch: Batch, deltaT: number) {
    const { scratch } = context;
    const form = context.formKernels(module);
    this.#context = context;
    this.#batch = batch;
    this.#deltaT = deltaT;
    this.#edges = scratch.numbers(BandEdges.size);
    this.#sums = [0, 1].map(() => scratch.reals(batch.longest() + 8 * BANDS.reach));
    const lanes = scratch.reals(layout.size);
    const { timeOf, delays } = timingOf(form, layout, lanes);
    const timesOver = (low: number, high: number, probes: number): number[] => {
      let early = Number.POSITIVE_INFINITY;
      let late = Number.NEGATIVE_INFINITY;
      const ratio = (high / low) ** (1 / (probes - 1));
      let turnsBack = false;
      for (let k = 0, frequency = low, before = late; k < probes; k++, frequency *= ratio) {
        const time = timeOf(frequency);
        early = Math.min(early, time + (delays?.earliest(frequency) ?? 0));
        late = Math.max(late, time + (delays?.latest(frequency) ?? 0));
        turnsBack ||= time < before;
        before = time;
      }
      const margin = (turnsBack ? BETWEEN_PROBES.turning : BETWEEN_PROBES.rising) * (late - early);
      return [early - margin, late + margin];
    };
    let widest = 0;
    for (let i = 0; i < batch.count; i++) {
      form.loadClosedForm(batch.pointer(i), layout.size, lanes);
      this.#bands.push(bandsOf(batch.row(i), deltaT, timesOver));
      for (const { firstBin, endBin } of this.#bands[i]) widest = Math.max(widest, endBin - firstBin);
    }
    this.widest = widest;
  }

  #transform(
    row: RowView,
    { level, length, isLowest, firstBin, endBin, axis }: OctaveBand,
    [plus, cross]: Pair,
  ): Pointer {
    const { heap, kernels } = this.#context;
    const fft = this.#transforms.get(length) ?? new RealFft(this.#context, length);
    this.#transforms.set(length, fft);
    const edges = BandEdges.view(heap.numbers, this.#edges / NUMBER_BYTES);
    const binsPerRowBin = 1 / (row.transformLength * this.#deltaT * axis.deltaF);
    edges.firstBin = firstBin;
    edges.endBin = endBin;
    edges.rollOnStart = row.rollOnStart * binsPerRowBin;
    edges.rollOnEnd = row.rollOnEnd * binsPerRowBin;
    edges.rollOffStart = row.rollOffStart * binsPerRowBin;
    edges.rollOffEnd = row.endBin * binsPerRowBin;
    edges.fadeInStart = (FADE.start * length) / 2;
    edges.fadeInEnd = isLowest ? 0 : (FADE.end * length) / 2;
    edges.fadeOutStart = level === 0 ? length : FADE.start * length;
    edges.fadeOutEnd = FADE.end * length;
    return fft.inverse((bins) => kernels.shapeBand(this.#edges, plus, cross, axis.deltaF, bins));
  }

  /** Row `index`'s samples, from the spectra that `spectraIn` gives for each band. The next call overwrites them. */
  run(index: number, spectraIn: (bins: Bins) => Pair): Pointer {
    const { heap, kernels } = this.#context;
    const row = this.#batch.row(index);
    const bands = this.#bands[index];
    /** The sum of this level and all lower ones, at samples [from, to) of this level. */
    const sumAt = (level: number, from: number, to: number): Pointer => {
      let sum = this.#sums[level & 1];
      if (level < (bands.at(-1)?.level ?? 0)) {
        const first = Math.floor(from / 2);
        const end = Math.ceil(to / 2);
        kernels.doubleRate(sumAt(level + 1, first - BANDS.reach + 1, end + BANDS.reach), end - first, sum);
        sum += (from - 2 * first) * REAL_BYTES;
      } else heap.clear(sum, (to - from) * REAL_BYTES);
      const band = bands.find((each) => each.level === level);
      if (!band || band.start >= to || band.start + band.length <= from) return sum;
      const series = this.#transform(row, band, spectraIn(band));
      // The transform's samples repeat with its length.
      for (let n = Math.max(from, band.start), end = Math.min(to, band.start + band.length); n < end; ) {
        const within = n - band.length * Math.floor(n / band.length);
        const count = Math.min(end - n, band.length - within);
        const at = sum + (n - from) * REAL_BYTES;
        kernels.addScaled(at, series + within * REAL_BYTES, count, 1, at);
        n += count;
      }
      return sum;
    };
    return sumAt(0, row.first - row.transformStart, row.end - row.transformStart);
  }
}
