import type { Command } from "commander";
import { type ProgressBar, startProgress } from "../api/store/progress.js";
import { scientific } from "../base/text.js";
import { csvLines } from "../io/csv-text.js";
import { startComparison } from "../tasks/compare/compare.js";
import type {
  CompareOptions,
  CompareProgress,
  CompareSimulationOptions,
  CompareTableOptions,
  SimulationComparison,
  TableComparison,
} from "../tasks/compare/options.js";
import { captionsOf } from "../tasks/compare/simulation.js";
import { ROW_FIELDS, summaryOf } from "../tasks/compare/table.js";
import { BAND_START } from "../tasks/noise-curve.js";
import { command, EXIT } from "./command.js";
import { addCurveFlags } from "./flags/noise.js";
import { addReadingFlags } from "./flags/reading.js";
import { type SettingFlags, withEngine, withoutSettings } from "./flags/settings.js";
import { addSimulationFlags } from "./flags/simulation.js";
import * as parse from "./flags/values.js";
import { parseModes } from "./flags/waveform.js";
import { print } from "./stdout.js";

interface CompareFlags
  extends SettingFlags,
    Omit<CompareSimulationOptions, "simulation">,
    Omit<CompareTableOptions, "binaries" | "against"> {
  against?: string;
  json?: boolean;
  strict?: boolean;
}

/** A mode with less of the power than this is mostly a simulation's noise. */
const FAINT = 1e-8;

const columns = (cells: string[]): string => cells.map((cell) => cell.padStart(14)).join("");
const asJson = (result: object): string => `${JSON.stringify(result, undefined, 1)}\n`;

function describe(result: SimulationComparison, fLow: number): string {
  const { byMode, inNoise } = result;
  const inclinations = [...new Set(inNoise.map(({ inclination }) => inclination))];
  const masses = [...new Set(inNoise.map(({ totalMass }) => totalMass))];
  const ofMass = (mass: number): string[] => {
    const own = inNoise.filter(({ totalMass }) => totalMass === mass);
    const mismatches = own.map(({ mismatch }) => (Number.isNaN(mismatch) ? "no signal" : scientific(mismatch)));
    return [String(mass), own[0].startsAt.toFixed(0), ...mismatches];
  };
  const lines = [
    ...captionsOf(result),
    "\nBy mode, with its negative m:",
    columns(["mode", "of the power", "mismatch"]),
    ...byMode.map(({ mode, share, mismatch }) =>
      columns([`(${mode})`, scientific(share), share < FAINT ? "too faint" : scientific(mismatch)]),
    ),
    `\nIn noise from ${fLow} Hz, by inclination, at the worst azimuth. Under the second column's frequency the waveforms are tapered:`,
    columns(["total mass", "from, Hz", ...inclinations.map((angle) => angle.toFixed(2))]),
    ...masses.map((mass) => columns(ofMass(mass))),
  ];
  return `${lines.join("\n")}\n`;
}

async function printEndOfTable(result: TableComparison, json: boolean | undefined): Promise<void> {
  for (const { message, rows } of result.warnings)
    console.error(`gwsur: warning: ${rows.length} rows, such as row ${rows[0]}: ${message}`);
  const failed = result.rows.filter(({ problem }) => problem);
  if (failed.length > 0)
    console.error(`${failed.length} rows failed, such as row ${failed[0].row}: ${failed[0].problem}`);
  if (json) await print(asJson(result));
  if (result.worst !== undefined) console.error(summaryOf(result));
}

async function compare(path: string, { json, strict, ...flags }: CompareFlags): Promise<void> {
  let bar: ProgressBar | undefined;
  const onProgress = ({ done, total, row }: CompareProgress): void => {
    // Rows that go to the terminal show the progress themselves.
    if (!row && (json || !process.stdout.isTTY)) bar = startProgress(total, "rows");
    // Each row is printed as it is finished, so that an interruption loses none.
    if (!json) process.stdout.write(csvLines([row ? ROW_FIELDS.map((field) => row[field]) : ROW_FIELDS]));
    if (row) bar?.update(done);
  };
  const { against } = flags;
  const common = { ...withoutSettings(flags), onNote: console.error };
  const options: CompareOptions =
    against === undefined ? { ...common, simulation: path } : { ...common, against, binaries: path, onProgress };
  const { result, writeReport } = await withEngine(flags, (engine) =>
    startComparison(engine, options).finally(() => bar?.stop()),
  );
  if ("rows" in result) await printEndOfTable(result, json);
  else await print(json ? asJson(result) : describe(result, flags.fLow ?? BAND_START));
  await writeReport();
  const hasFailedRow = "rows" in result && result.rows.some(({ problem }) => problem);
  if (strict && (hasFailedRow || result.warnings.length > 0)) process.exitCode = EXIT.failedRows;
}

export function compareCommand(): Command {
  const example =
    "gwsur compare SXS_BBH_2325 --model NRSur7dq2 --report comparison.svg\n" +
    "  gwsur compare binaries.csv --model IMRPhenomD --against NRSur7dq2";
  const base = command("compare", "give a model's mismatch against a simulation, or against another model", example)
    .argument("<path>", "a simulation's file or folder; with --against, a table of binaries")
    .requiredOption("--model <name>", "the model")
    .option("--model-file <file>", "the model's HDF5 file")
    .option("--against <name>", "another model, to compare with over the table")
    .option("--against-file <file>", "that model's HDF5 file")
    .option("--f-ref <hz>", "where spins are given, if the table does not say", parse.nonNegativeNumber)
    .option("--modes <l,m...>", "compare only these modes (default: all shared ones, but those of m = 0)", parseModes)
    .option(
      "--range <min,max>",
      "the times to compare, in M (default: all that both have; for a table, from -5000, and in noise from --f-low)",
      parse.interval,
    )
    .option("--report <file>", "plot both waveforms and their difference to this .svg file; of a table, the worst row")
    .option("--force", "replace the report if it exists")
    .option("--json", "print JSON")
    .option("--strict", `exit with ${EXIT.failedRows} after a warning or a failed row; the result is still printed`)
    .optionsGroup("The mismatch in a detector:");
  addCurveFlags(base)
    .option(
      "--total-mass <list>",
      "in solar masses (default: 20 to 300; a table's own)",
      parse.listOf(parse.positiveNumber),
    )
    .option(
      "--inclination <list>",
      "in radians (default: 0, pi/3 and pi/2; a table's own)",
      parse.listOf(parse.anyNumber),
    );
  return addReadingFlags(addSimulationFlags(base, false)).action(compare);
}
