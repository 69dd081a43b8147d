import { type Command, Option } from "commander";
import { flagWarnings } from "../analysis/data-checks.js";
import { GwsurError, refuse } from "../base/errors.js";
import { countWarnings } from "../base/warnings.js";
import { describeSpans } from "../io/strain/spans.js";
import { resolveModel } from "../models/resolve.js";
import { startProgress } from "../store/progress.js";
import { coverageOf, describeLeftOut } from "../tasks/search/coverage.js";
import { strainNeeded } from "../tasks/search/data.js";
import { asCsv, asText } from "../tasks/search/listing.js";
import { findLoudest, shownParameters } from "../tasks/search/loudest.js";
import { passesOf, planGroups } from "../tasks/search/passes.js";
import { type Detector, EDGE, type Span } from "../tasks/search/segments.js";
import { type Group, groupByLength, type Search } from "../tasks/search/templates.js";
import { command, EXIT } from "./command.js";
import { addReadingFlags, type ReadingFlags } from "./flags/reading.js";
import { type SettingFlags, withEngine } from "./flags/settings.js";
import { addNoiseFlags, type NoiseFlags, namedFiles, readDetectors } from "./flags/strain.js";
import { openTableFile } from "./flags/table.js";
import * as parse from "./flags/values.js";
import { reportCauses } from "./output.js";
import { printWarnings } from "./warnings.js";

interface SearchFlags extends SettingFlags, NoiseFlags, ReadingFlags {
  strain: [detector: string, file: string][];
  model: string;
  modelFile?: string;
  fLow: number;
  fMax: number;
  fRef?: number;
  time?: Span;
  top: number;
  json?: boolean;
  csv?: boolean;
  strict?: boolean;
}

function nothingToSearch({ seconds, rows }: Group, detectors: Detector[], flags: SearchFlags): GwsurError {
  const held = detectors.map(
    ({ series, spans }) => `${series.name} has ${spans.length ? describeSpans(spans) : "no data"}`,
  );
  return new GwsurError(
    "invalid-data",
    `No time${flags.time ? " in that range" : ""} can be searched: each needs ${EDGE + seconds} s of strain before it and ` +
      `${EDGE} s after, as even row ${rows[0]} lasts up to ${seconds} s; ${held.join("; ")}.`,
  );
}

async function runSearch(search: Search, flags: SearchFlags): Promise<void> {
  const { model, table, fLow, fMax } = search;
  const { time = [-Infinity, Infinity] } = flags;
  const groups = await groupByLength(search);
  const detectors = await readDetectors(flags.strain, flags, strainNeeded(time, groups.at(-1)?.seconds ?? 0));
  const plans = planGroups(detectors, groups, time);
  const bar = startProgress(
    plans.reduce((sum, { rows, segments }) => sum + rows.length * segments.length, 0),
    "filters",
  );
  const found = await findLoudest(search, passesOf(plans), bar.update).finally(bar.stop);
  const { triggers, failures, failedRows, warnings } = found;
  const made = plans
    .map((plan) => ({ ...plan, rows: plan.rows.filter((row) => !failedRows.has(row)) }))
    .filter(({ rows }) => rows.length > 0);
  if (failedRows.size) console.error(`${failedRows.size} of ${table.rows} rows failed:`);
  reportCauses(failures);
  if (made.length === 0)
    throw new GwsurError("failed-row", `${table.name} has no template that ${model.name} can make.`);
  if (made.every(({ segments }) => segments.length === 0)) throw nothingToSearch(made[0], detectors, flags);

  const { searched, leftOut } = coverageOf(detectors, made);
  for (const [name, spans] of Object.entries(searched))
    console.error(`${name}: searched ${spans.length ? describeSpans(spans) : "nothing"}.`);
  for (const line of describeLeftOut(leftOut)) console.error(line);
  printWarnings(countWarnings({}, warnings));
  const dataWarnings = [
    ...detectors.flatMap(({ series: { name }, flags }) => flagWarnings({ name, flags }, searched[name])),
    ...found.dataWarnings,
  ];
  // A narrow curve was warned of as it was read.
  for (const { code, message } of dataWarnings)
    if (code !== "narrow-noise") console.error(`gwsur: warning (${code}): ${message}`);
  const settings = { formatVersion: 1, model: model.name, fLow, fMax, rows: table.rows };
  const report = { ...settings, searched, leftOut, failures, warnings, dataWarnings, triggers };
  if (flags.json) console.log(JSON.stringify(report, undefined, 2));
  else process.stdout.write((flags.csv ? asCsv : asText)(triggers, shownParameters(model), Object.keys(searched)));
  if (flags.strict && (failedRows.size || leftOut.some(({ wholly }) => wholly))) process.exitCode = EXIT.failedRows;
}

export function searchCommand(): Command {
  const example = "gwsur search bank.hdf --strain H1=H-H1_LOSC.hdf5 --strain L1=L-L1_LOSC.hdf5 --top 5";
  const base = command("search", "list a bank's loudest templates in recorded strain", example)
    .argument("<bank>", "a table of parameters, or - for standard input")
    .requiredOption("--strain <detector=file>", "a file of GWOSC's or GWpy's; once for each file", namedFiles);
  return addNoiseFlags(addReadingFlags(base))
    .option("--model <name>", "the model", "IMRPhenomD")
    .option("--model-file <file>", "the model's HDF5 file")
    .option("--f-low <hz>", "where the band starts, and templates with no fLow of their own", parse.positiveNumber, 20)
    .option("--f-max <hz>", "where the band ends", parse.count, 1024)
    .option("--f-ref <hz>", "where spins are given, if the bank does not say", parse.nonNegativeNumber)
    .option(
      "--gps, --time <from,to>",
      "look for peaks only between these GPS times (default: all the strain)",
      parse.interval,
    )
    .option("--top <n>", "how many templates to list", parse.count, 10)
    .option("--json", "print JSON")
    .addOption(new Option("--csv", "print CSV").conflicts("json"))
    .option("--strict", `exit with ${EXIT.failedRows} if any row failed or fits nowhere; the list is still printed`)
    .action(async (file: string, flags: SearchFlags) => {
      const { fLow, fMax, top } = flags;
      if (fLow >= fMax) refuse(`--f-low, ${fLow}, must be under --f-max, ${fMax}.`);
      const { info } = await resolveModel(flags.model, flags.modelFile);
      // --f-low is the band's edge, which is used whatever the bank gives.
      const { fLow: _, ...forTable } = flags;
      const table = await openTableFile(file, info, forTable, "not used");
      await withEngine(flags, async (engine) => {
        const model = await engine.load(flags.model, { file: flags.modelFile });
        await runSearch({ model, table, fLow, fMax, top }, flags);
      }).finally(() => table.close());
    });
}
