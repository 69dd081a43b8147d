/** Makes spectra for a family that is built in time, by tapering and transforming its series. */
import type { Tables } from "../../contract/model.js";
import { type Spectra, segmentSampling } from "../jobs.js";
import type { Batch, Context } from "./context.js";
import type { CpuFamily, SpectrumReceiver } from "./family.js";
import { RealFft } from "./fft.js";

export function spectraFromSeries<T extends Tables>(
  this: CpuFamily<T>,
  context: Context,
  spectra: Spectra<T>,
  batch: Batch,
  receive: SpectrumReceiver,
): void {
  const sampling = segmentSampling(spectra);
  const bins = spectra.axis.length;
  const fft = new RealFft(context, sampling.length);
  const plus = context.scratch.reals(bins);
  const cross = context.scratch.reals(bins);
  this.series(context, sampling, batch, (i, series, times) => {
    context.kernels.taper(batch.pointer(i), times, series);
    fft.forward(batch.row(i), series, sampling.deltaT, bins, plus, cross);
    receive(i, plus, cross, 0, bins);
  });
}
