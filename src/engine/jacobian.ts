/** Exact derivatives of the waveform calls. */
import type { Columns } from "../contract/parameters/columns.js";
import { checkDirections } from "../contract/parameters/directions.js";
import type { FrequencyGrid, TimeGrid } from "../contract/parameters/grids.js";
import { type Call, type Executed, execute } from "./execute.js";
import {
  type AmplitudePhase,
  type AmplitudePhaseResult,
  FREQUENCY_OPTIONS,
  type FrequencyDomainResult,
  type FrequencyOptions,
  onFrequencyGrid,
} from "./frequency-domain.js";
import { warnOfKinks } from "./kinks.js";
import { type CallOptions, checkOptions } from "./options.js";
import { requireCall, type Session } from "./session.js";
import { onTimeGrid, type Polarizations, polarizationShapes, type TimeDomainResult } from "./time-domain.js";

export interface Directions {
  /** Any parameters, "time", or the alternatives of docs/likelihoods.md. By default, all parameters but the frequencies. */
  wrt?: readonly string[];
}

export interface JacobianOptions extends FrequencyOptions, Directions {}

/** Arrays are [row][parameter][sample], or [row][parameter][bin][re, im]. */
export type JacobianResult = TimeDomainResult & FrequencyDomainResult & { wrt: string[] };

export function directionsOf({ info }: Session, columns: Columns, { wrt }: Directions): string[] {
  return checkDirections(wrt, Object.keys(columns.values), info.parameters);
}

async function differentiate(
  session: Session,
  call: Call,
  columns: Columns,
  wrt: readonly string[],
  options: CallOptions,
): Promise<Executed> {
  const executed = await execute(session, call, columns, options);
  return { ...executed, warnings: warnOfKinks(session.info, columns, wrt, executed).list };
}

export async function jacobian(
  session: Session,
  columns: Columns,
  grid: TimeGrid | FrequencyGrid,
  options: JacobianOptions,
): Promise<JacobianResult> {
  const inFrequency = grid instanceof Object && ("deltaF" in grid || "frequencies" in grid);
  checkOptions(options, ["wrt", ...(inFrequency ? FREQUENCY_OPTIONS : ["taper", "modes"])]);
  const wrt = directionsOf(session, columns, options);
  const outputs: Call["outputs"] = (length) => polarizationShapes((inFrequency ? 2 : 1) * length * wrt.length);
  if (inFrequency) {
    const { call, spectra, result } = onFrequencyGrid(session, grid, options, options.bandStart);
    const job: Call["job"] = (tables, _, transformLength) => ({
      kind: "spectrumJacobian",
      ...spectra(tables, transformLength),
      fields: session.fields,
      wrt,
    });
    return {
      ...result<Polarizations>(await differentiate(session, { ...call, outputs, job }, columns, wrt, options)),
      wrt,
    };
  }
  const { call, sampling, result } = onTimeGrid(session, columns, grid, options);
  const job: Call["job"] = (tables, length) => ({
    kind: "seriesJacobian",
    ...sampling(tables, length),
    fields: session.fields,
    wrt,
  });
  return {
    ...result<Polarizations>(await differentiate(session, { ...call, outputs, job }, columns, wrt, options)),
    wrt,
  };
}

export async function amplitudePhaseJacobian(
  session: Session,
  columns: Columns,
  grid: FrequencyGrid,
  options: CallOptions<Partial<AmplitudePhase>> & Directions,
): Promise<AmplitudePhaseResult & { wrt: string[] }> {
  checkOptions(options, ["wrt"]);
  requireCall(session, "amplitudePhase", "amplitudePhaseJacobian");
  const wrt = directionsOf(session, columns, options);
  const { call, axis, result } = onFrequencyGrid(session, grid, {});
  const outputs: Call["outputs"] = (bins) => ["amplitude", "phase"].map((name) => ({ name, width: bins * wrt.length }));
  const job: Call["job"] = (tables) => ({ kind: "amplitudePhaseJacobian", tables, axis, fields: session.fields, wrt });
  return {
    ...result<AmplitudePhase>(await differentiate(session, { ...call, outputs, job }, columns, wrt, options)),
    wrt,
  };
}
