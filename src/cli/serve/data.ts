/** The calls of `gwsur serve` that make or read data. */
import { designPsd } from "../../detectors/design-curves.js";
import { dataFromStrain } from "../../detectors/from-strain.js";
import { interpolatePsd } from "../../detectors/psd.js";
import { type Injection, type SimulationOptions, simulateData } from "../../detectors/simulate.js";
import { readWaveforms } from "../../io/bank/read.js";
import { readPsd } from "../../io/noise/read.js";
import { readStrain } from "../../io/strain/read.js";
import { inLalNames, type Table } from "./names.js";

/** They need no model, and take the client's arguments as they are. */
const DATA_CALLS = { dataFromStrain, designPsd, interpolatePsd, readPsd, readStrain, readWaveforms };

export const isDataCall = (call: string): call is keyof typeof DATA_CALLS => Object.hasOwn(DATA_CALLS, call);

export function dataCall(call: keyof typeof DATA_CALLS, values: readonly unknown[]): unknown {
  return (DATA_CALLS[call] as (...values: readonly unknown[]) => unknown)(...values);
}

/** The client names the injection's model apart, and may give its binary under bilby's names. */
export function simulateFor(options: SimulationOptions, model?: Injection["model"]): Promise<unknown> {
  const { injection } = options;
  if (!injection || !model) return simulateData(options);
  const binary = inLalNames(injection.binary as unknown as Table) as unknown as Injection["binary"];
  return simulateData({ ...options, injection: { ...injection, model, binary } });
}
