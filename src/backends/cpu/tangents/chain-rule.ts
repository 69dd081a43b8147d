/** Completes a family's derivatives with the terms from the overall scale, the samples' times and the taper. */
import type { RowView } from "../../../contract/layout/row.js";
import { frequenciesOf } from "../../../contract/parameters/grids.js";
import { type Spectra, segmentSampling, type TimeSampling } from "../../jobs.js";
import type { Context } from "../context.js";
import { tangentsOf } from "../family.js";
import { RealFft } from "../fft.js";
import type { Pointer } from "../heap.js";
import type { Differentiation, SeriesTangents, SpectrumTangents } from "./family.js";

/**
 * What holds the grid's first time in place as the parameters change. It is "fixed" in seconds, follows the row's "own"
 * origin, or lies one "segment" before the model's end.
 */
type Anchor = "fixed" | "own" | "segment";

/** The derivative of a quantity at the sample with time t, in units of M, is offset + rate t. */
interface Motion {
  readonly offset: number;
  readonly rate: number;
}

/** A sample's time is given in seconds, so in units of M it moves when the total mass changes or the signal is shifted. */
function sampleMotion(row: RowView, seed: RowView, anchor: Anchor): Motion {
  const rate = -seed.totalMassSeconds / row.totalMassSeconds;
  const ofOrigin = anchor === "own" ? seed.origin - row.origin * rate : 0;
  return { offset: ofOrigin + seed.timeShift / row.totalMassSeconds, rate };
}

/** The taper's argument, (t - taperStart) taperRate, moves with the sample, the taper's start and the taper's length. */
function taperMotion(row: RowView, seed: RowView, anchor: Anchor, sample: Motion): Motion {
  const ofGridStart = sample.rate * (row.taperStart - (anchor === "segment" ? row.tEnd : 0));
  const ofStart = anchor === "own" || row.taperStart <= row.tLow ? seed.tLow : ofGridStart;
  const shortening = ofStart / (row.tEnd - row.taperStart);
  return {
    offset: row.taperRate * (sample.offset - ofStart - row.taperStart * shortening),
    rate: row.taperRate * (sample.rate + shortening),
  };
}

/** Gives a function that completes a family's derivative of row `i` by parameter `p`. Each result replaces the last. */
function finisher(
  { context, batch, seeds }: Differentiation,
  anchor: Anchor,
): (i: number, tangents: SeriesTangents, p: number) => Pointer {
  const { kernels } = context;
  const out = context.scratch.reals(batch.longest());
  return (i, { series, slope, times, tangent }, p) => {
    const partial = tangent(p);
    const row = batch.row(i);
    const seed = seeds.at(p);
    const count = row.end - row.first;
    const sample = sampleMotion(row, seed, anchor);
    kernels.addScaled(partial, series, count, slope ? seed.strainScale / row.strainScale : 0, out);
    if (slope && (sample.offset !== 0 || sample.rate !== 0))
      kernels.addSampleMotion(slope, times, count, sample.offset, sample.rate, out);
    if (row.taperRate !== 0) {
      const { offset, rate } = taperMotion(row, seed, anchor, sample);
      kernels.taperTangent(batch.pointer(i), times, series, offset, rate, out);
    }
    return out;
  };
}

export function seriesTangents(
  work: Differentiation,
  sampling: TimeSampling,
  receive: (row: number, index: number, tangent: Pointer) => void,
): void {
  const family = tangentsOf(sampling.tables);
  // On LAL's own grid, a model that is built in frequency starts at a whole number of steps, so its start is fixed.
  const finish = finisher(work, sampling.own && !family.spectra ? "own" : "fixed");
  family.series(work, sampling, (i, tangents) => {
    for (const p of work.seeds.names.keys()) receive(i, p, finish(i, tangents, p));
  });
}

export function residentFrequencies(context: Context, { axis }: Spectra): Pointer {
  return context.resident(`frequencies ${axis.key}`, (arena) => arena.copy(frequenciesOf(axis)));
}

export function spectrumTangents(
  work: Differentiation,
  spectra: Spectra,
  receive: (row: number, tangents: SpectrumTangents) => void,
): void {
  const family = tangentsOf(spectra.tables);
  if (family.spectra) {
    family.spectra(work, spectra, receive);
    return;
  }
  const { context, batch, seeds } = work;
  const { kernels, scratch, heap } = context;
  const sampling = segmentSampling(spectra);
  const bins = spectra.axis.length;
  const fft = new RealFft(context, sampling.length);
  const finish = finisher(work, "segment");
  const frequencies = residentFrequencies(context, spectra);
  const tapered = scratch.reals(batch.longest());
  const [plus, cross, plusChange, crossChange] = [0, 1, 2, 3].map(() => scratch.reals(bins));
  family.series(work, sampling, (i, tangents) => {
    const row = batch.row(i);
    heap.view(tapered, 2 * (row.end - row.first)).set(heap.view(tangents.series, 2 * (row.end - row.first)));
    kernels.taper(batch.pointer(i), tangents.times, tapered);
    fft.forward(row, tapered, sampling.deltaT, bins, plus, cross);
    receive(i, {
      spectra: [plus, cross],
      tangent(p) {
        if (seeds.isIntrinsic(p) || seeds.movesObserver(p))
          fft.forward(row, finish(i, tangents, p), sampling.deltaT, bins, plusChange, crossChange);
        else {
          // A seed's timeShift moves the samples later, which is the same as moving the signal earlier.
          const relativeScale = seeds.at(p).strainScale / row.strainScale;
          const delay = -seeds.at(p).timeShift;
          kernels.addScaled(0, plus, bins, relativeScale, plusChange);
          kernels.addScaled(0, cross, bins, relativeScale, crossChange);
          kernels.addDelay(plus, frequencies, bins, delay, plusChange);
          kernels.addDelay(cross, frequencies, bins, delay, crossChange);
        }
        return [plusChange, crossChange];
      },
    });
  });
}
