/** The grid that the options ask for, and the calls that fill it. */
import type { Waveforms } from "../../api/model.js";
import { refuse } from "../../base/errors.js";
import type { UniformFrequencyGrid, UniformTimeGrid } from "../../contract/parameters/grids.js";
import type { Column } from "../../contract/parameters/names.js";
import type { FrequencyDomainResult, FrequencyOptions } from "../../engine/frequency-domain.js";
import type { CallOptions } from "../../engine/options.js";
import type { Chunk, StreamOptions } from "../../engine/stream.js";
import type { TimeDomainResult } from "../../engine/time-domain.js";
import type { WaveformOptions } from "./options.js";
import type { Source } from "./source.js";

export type WaveformResult = TimeDomainResult | FrequencyDomainResult;

/** A model's binaries or a simulation's views, by names that are known only at run time. Each call checks them. */
type NamedColumns = Readonly<Record<string, Column>>;
const callsOf = (source: Source): Waveforms<NamedColumns> => source as Waveforms<never> as Waveforms<NamedColumns>;

export interface Sampling {
  domain: "time" | "frequency";
  grid: UniformTimeGrid | UniformFrequencyGrid;
  options: Pick<FrequencyOptions, "taper" | "modes" | "sampleRate">;
  call(source: Source, rows: NamedColumns): Promise<WaveformResult>;
  stream(
    source: Source,
    batches: AsyncIterable<NamedColumns>,
    options: Omit<CallOptions, "out"> & StreamOptions,
  ): AsyncIterable<Chunk<WaveformResult>>;
}

export function samplingOf({ sampleRate, duration, start, deltaF, fMax, taper, modes }: WaveformOptions): Sampling {
  if (deltaF && fMax && duration === undefined && start === undefined) {
    const grid = { deltaF, fMax };
    const options = { taper, modes, sampleRate };
    return {
      domain: "frequency",
      grid,
      options,
      call: (source, rows) => callsOf(source).frequencyDomain(rows, grid, options),
      stream: (source, batches, more) =>
        callsOf(source).stream("frequencyDomain", batches, grid, { ...options, ...more }),
    };
  }
  if (!sampleRate || !duration || deltaF || fMax)
    refuse("Give --sample-rate with --duration for time series, or --delta-f with --f-max for spectra.");
  const length = Math.round(duration * sampleRate);
  // A grid under a second long keeps a tenth of itself after the peak.
  const afterPeak = Math.ceil(Math.min(0.1, duration / 10) * sampleRate);
  const grid = { start: start ?? (afterPeak - length) / sampleRate, deltaT: 1 / sampleRate, length };
  const options = { taper, modes };
  return {
    domain: "time",
    grid,
    options,
    call: (source, rows) => callsOf(source).timeDomain(rows, grid, options),
    stream: (source, batches, more) => callsOf(source).stream("timeDomain", batches, grid, { ...options, ...more }),
  };
}
