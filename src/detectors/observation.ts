/** What the calls that project a waveform onto detectors have in common. */
import type { Network, Spectra } from "../backends/jobs.js";
import type { Columns } from "../contract/parameters/columns.js";
import { SKY_NAMES } from "../contract/parameters/directions.js";
import type { UniformFrequencyGrid } from "../contract/parameters/grids.js";
import type { Column, Defaults, PhysicalParameters } from "../contract/parameters/names.js";
import { type Call, type Executed, execute } from "../engine/execute.js";
import { onFrequencyGrid, type SpectrumOptions } from "../engine/frequency-domain.js";
import type { CallOptions } from "../engine/options.js";
import type { Session } from "../engine/session.js";
import { type Step, step } from "../engine/steps.js";
import type { CheckedData } from "./data.js";
import { inBand, inSky, responseSize } from "./observation-steps.js";

/** Angles in radians, and GPS seconds. */
type Sky<V> = Record<(typeof SKY_NAMES)[number], V>;

export type SkyBinaries = (PhysicalParameters & Sky<Column>) | readonly (PhysicalParameters<number> & Sky<number>)[];

const SKY_DEFAULTS = Object.fromEntries(SKY_NAMES.map((name) => [name, undefined]));

export function skyDefaults({ defaults }: Session): Defaults {
  return { ...defaults.physical, ...SKY_DEFAULTS };
}

/** What a call adds to each row. */
export interface Responses {
  readonly size: number;
  readonly step: Step;
}

export function responsesWithDerivatives({ geometries, startTime }: CheckedData): Responses {
  const sighting = { geometries, startTime, derivatives: true, lateness: 0, at: 0 };
  return { size: geometries.length * responseSize(true), step: step(inSky, sighting) };
}

/** The frequency under which the detectors hear this share of an inspiral's SNR squared. */
export function frequencyAtShare({ detectors, firstBin, endBin }: Network, deltaF: number, share: number): number {
  const first = Math.max(1, firstBin);
  // The power of an inspiral falls as f^(-7/3), for which f^(-2) is near enough.
  const powerAt = (bin: number): number => detectors.reduce((sum, { weights }) => sum + weights[bin], 0) / (bin * bin);
  let total = 0;
  for (let bin = first; bin < endBin; bin++) total += powerAt(bin);
  let bin = first;
  for (let under = powerAt(bin); under < share * total; under += powerAt(bin)) bin++;
  return bin * deltaF;
}

/** The share that may lie under a band's start. */
const UNHEARD = 1e-4;

/** Where the detectors begin to hear: their first bin, or later if the noise there is overwhelming. */
export function bandStartOf({ info }: Session, network: Network, { deltaF }: UniformFrequencyGrid): number | undefined {
  // A model without weights has no first frequency, so its calls are spared this sum.
  if (info.domain === "frequency" && info.weights === "none") return undefined;
  return frequencyAtShare(network, deltaF, UNHEARD);
}

export interface Observation {
  readonly grid: UniformFrequencyGrid;
  readonly network: Network;
  readonly spectrum: SpectrumOptions;
  readonly responses?: Responses;
  /** Numbers a row in each output. */
  readonly widths: Record<string, number>;
  job(request: Spectra & { network: Network }): ReturnType<Call["job"]>;
}

/** Runs a job whose outputs are sums, from which the caller makes its result. */
export function observe(
  session: Session,
  columns: Columns,
  { grid, network, spectrum, responses, widths, job }: Observation,
  options: CallOptions,
): Promise<Executed> {
  const { call, spectra } = onFrequencyGrid(session, grid, spectrum, bandStartOf(session, network, grid));
  const full: Call = {
    ...call,
    tailFields: responses?.size,
    steps: [...call.steps, step(inBand, network.firstBin), ...(responses ? [responses.step] : [])],
    outputs: () => Object.entries(widths).map(([name, width]) => ({ name, width, double: true })),
    job: (tables, _, transformLength) => job({ ...spectra(tables, transformLength), network }),
  };
  return execute(session, full, columns, { ...options, out: undefined });
}
