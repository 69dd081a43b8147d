/** The task `compare`: checks what it is given, and hands it to simulation.ts or table.ts. */
import type { Engine } from "../../api/engine.js";
import { refuse } from "../../base/errors.js";
import { checkReport, writeWhole } from "../../io/output.js";
import { READING_KINDS, TABLE_INPUT } from "../binaries.js";
import { hasFileOptions, SIMULATION_KINDS } from "../given-simulation.js";
import { CURVE_KINDS, noiseOf, oneOrMore } from "../noise-curve.js";
import {
  BOOLEAN,
  checkOptions,
  FILE,
  isPairOf,
  type Kind,
  MODEL,
  NOT_NEGATIVE,
  NUMBER,
  PATH,
  POSITIVE,
} from "../options.js";
import type {
  CompareOptions,
  CompareSimulationOptions,
  CompareTableOptions,
  SimulationComparison,
  TableComparison,
} from "./options.js";
import { compareWithSimulation } from "./simulation.js";
import { compareOverTable } from "./table.js";

const KINDS: Record<string, Kind> = {
  model: MODEL,
  modelFile: FILE,
  modes: [
    "a list of modes, such as [[2, 2], [3, 3]]",
    (value) => Array.isArray(value) && value.length > 0 && value.every((mode) => isPairOf(Number.isInteger, mode)),
  ],
  range: ["two times, the first under the second", (value) => isPairOf(Number.isFinite, value) && value[0] < value[1]],
  report: PATH,
  force: BOOLEAN,
  ...CURVE_KINDS,

  ...SIMULATION_KINDS,
  totalMass: oneOrMore(POSITIVE),
  inclination: oneOrMore(NUMBER),

  binaries: TABLE_INPUT,
  against: MODEL,
  againstFile: FILE,
  fRef: NOT_NEGATIVE,
  ...READING_KINDS,
};

function isOverTable(options: CompareOptions): options is CompareTableOptions {
  const given: Partial<CompareSimulationOptions & CompareTableOptions> = options;
  const isTable = given.against !== undefined;
  if (given.model === undefined) refuse("Give a model.");
  if ((given.binaries !== undefined) !== isTable || (given.simulation !== undefined) === isTable)
    refuse("Give either a simulation, or binaries and another model as against.");
  const misplaced = isTable
    ? hasFileOptions(given) || given.totalMass !== undefined || given.inclination !== undefined
    : given.againstFile || given.fRef;
  if (misplaced)
    refuse(
      "--against-file and --f-ref are for a table, which needs --against. --total-mass, --inclination and a simulation's flags are not.",
    );
  return isTable;
}

/** `compare` in two steps, so that the command has printed its result by the time that a report could fail. */
export async function startComparison(
  engine: Engine,
  options: CompareOptions,
): Promise<{ result: SimulationComparison | TableComparison; writeReport(): Promise<void> }> {
  checkOptions(engine, options, KINDS);
  const { report, force, signal } = options;
  const isTable = isOverTable(options);
  signal?.throwIfAborted();
  checkReport(report, force);
  const noise = await noiseOf(options);
  const { result, drawn } = await (isTable
    ? compareOverTable(engine, options, noise)
    : compareWithSimulation(engine, options, noise));
  signal?.throwIfAborted();
  const writeReport = async (): Promise<void> => {
    if (report === undefined || !drawn) return;
    const { comparisonReport } = await import("./figure.js");
    await writeWhole(report, comparisonReport(drawn), force);
  };
  return { result, writeReport };
}

/** A model's mismatch against a simulation, or against another model over a table, as `gwsur compare` gives it. */
export function compare(engine: Engine, options: CompareSimulationOptions): Promise<SimulationComparison>;
export function compare(engine: Engine, options: CompareTableOptions): Promise<TableComparison>;
export function compare(engine: Engine, options: CompareOptions): Promise<SimulationComparison | TableComparison>;
export async function compare(
  engine: Engine,
  options: CompareOptions,
): Promise<SimulationComparison | TableComparison> {
  const { result, writeReport } = await startComparison(engine, options);
  await writeReport();
  return result;
}
