import { type Command, InvalidArgumentError, Option } from "commander";
import { checkKeys, GwsurError, rounded, show } from "../base/errors.js";
import { readPsd } from "../io/psd-file.js";
import { asCsv, asText } from "../io/search/listing.js";
import { findLoudest, longestTemplate, type Search } from "../io/search/loudest.js";
import { type Detector, EDGE, planSegments, type Span, spansOf } from "../io/search/segments.js";
import { readStrain } from "../io/strain-file.js";
import { startProgress } from "../store/progress.js";
import { command, EXIT } from "./command.js";
import { type SettingFlags, withEngine } from "./flags/settings.js";
import { openTableFile } from "./flags/table.js";
import * as parse from "./flags/values.js";
import { reportCauses } from "./output.js";

type Files = Record<string, string>;

interface SearchFlags extends SettingFlags {
  strain: Files;
  psd?: Files;
  asd?: Files;
  model: string;
  modelFile?: string;
  fLow: number;
  fMax: number;
  fRef?: number;
  gps?: Span;
  top: number;
  json?: boolean;
  csv?: boolean;
  strict?: boolean;
}

const usage = (message: string): GwsurError => new GwsurError("invalid-argument", message);

function namedFile(text: string, earlier: Files = {}): Files {
  const [, name, file] = /^([A-Za-z]\w*)=(.+)$/s.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError("It must be DETECTOR=FILE, such as H1=hanford.hdf5.");
  if (Object.hasOwn(earlier, name)) throw new InvalidArgumentError(`${name} is given twice.`);
  return { ...earlier, [name]: file };
}

function describeSpans(spans: readonly Span[]): string {
  const more = spans.length > 5 ? ` and ${spans.length - 5} more` : "";
  const some = spans.slice(0, 5).map((span) => span.map((time) => Number(time.toFixed(4))).join(" to "));
  return `GPS ${some.join(", ")}${more}`;
}

function joined(spans: readonly Span[]): Span[] {
  const whole: Span[] = [];
  for (const [from, to] of spans) whole.push([whole.at(-1)?.[1] === from ? (whole.pop() as Span)[0] : from, to]);
  return whole;
}

async function readDetectors({ strain, psd = {}, asd = {} }: SearchFlags): Promise<Detector[]> {
  checkKeys("detector", { ...psd, ...asd }, Object.keys(strain));
  const detectors: Detector[] = [];
  for (const [name, file] of Object.entries(strain)) {
    if (psd[name] && asd[name]) throw usage(`Give --psd or --asd for ${name}, not both.`);
    const series = await readStrain(file);
    if (series.name !== name) throw usage(`${file} holds the strain of ${show(series.name)}, not of ${name}.`);
    const { spans, gaps } = spansOf(series);
    if (gaps.length) console.error(`${name} has no data in ${describeSpans(gaps)}: skipped.`);
    const noise = psd[name] ?? asd[name];
    detectors.push({
      series,
      spans,
      psd: noise ? await readPsd(noise, { kind: psd[name] ? "psd" : "asd" }) : undefined,
    });
  }
  return detectors;
}

async function runSearch(search: Search, detectors: Detector[], flags: SearchFlags): Promise<void> {
  const { model, table, fLow, fMax } = search;
  const longest = await longestTemplate(search);
  const segments = planSegments(detectors, longest.seconds, flags.gps ?? [-Infinity, Infinity]);
  if (segments.length === 0) {
    const held = detectors.map(
      ({ series, spans }) => `${series.name} has ${spans.length ? describeSpans(spans) : "no data"}`,
    );
    throw new GwsurError(
      "invalid-data",
      `No time${flags.gps ? " in --gps" : ""} can be searched: each needs ${EDGE + Math.ceil(longest.seconds)} s of strain ` +
        `before it and ${EDGE} s after, as row ${longest.row} lasts up to ${rounded(longest.seconds)} s; ${held.join("; ")}.`,
    );
  }
  const bar = startProgress(segments.length * table.rows, "filters");
  const { triggers, failures } = await findLoudest(search, segments, bar.update).finally(bar.stop);
  const names = detectors.map(({ series }) => series.name);
  const searched = Object.fromEntries(
    detectors.map((one, d) => [
      names[d],
      joined(segments.filter((s) => s.detectors.includes(one)).map((s) => s.valid)),
    ]),
  );
  for (const [name, spans] of Object.entries(searched))
    console.error(`${name}: searched ${spans.length ? describeSpans(spans) : "nothing"}.`);
  const failed = Object.values(failures).reduce((sum, { count }) => sum + count, 0);
  if (failed) console.error(`${failed} of ${table.rows} rows failed:`);
  reportCauses(failures);
  if (failed === table.rows)
    throw new GwsurError("failed-row", `${table.name} has no template that ${model.name} can make.`);
  const report = { formatVersion: 1, model: model.name, fLow, fMax, rows: table.rows, searched, failures, triggers };
  if (flags.json) console.log(JSON.stringify(report, undefined, 2));
  else process.stdout.write((flags.csv ? asCsv : asText)(triggers, names));
  if (failed && flags.strict) process.exitCode = EXIT.failedRows;
}

export function searchCommand(): Command {
  const example = "gwsur search bank.hdf --strain H1=H-H1_LOSC.hdf5 --strain L1=L-L1_LOSC.hdf5 --top 5";
  return command("search", "list a bank's loudest templates in recorded strain", example)
    .argument("<bank>", "a table of parameters, or - for standard input")
    .requiredOption("--strain <detector=file>", "a GWOSC HDF5 file; once for each detector", namedFile)
    .option("--psd <detector=file>", "a text file of the noise's power (default: estimated from the strain)", namedFile)
    .option("--asd <detector=file>", "the same, of its amplitude", namedFile)
    .option("--model <name>", "the model", "IMRPhenomD")
    .option("--model-file <file>", "the model's HDF5 file")
    .option("--f-low <hz>", "where the band starts, and templates with no fLow of their own", parse.positiveNumber, 20)
    .option("--f-max <hz>", "where the band ends", parse.count, 1024)
    .option("--f-ref <hz>", "where spins are given, if the bank does not say", parse.nonNegativeNumber)
    .option("--gps <from,to>", "look for peaks only between these times (default: all the strain)", parse.interval)
    .option("--top <n>", "how many templates to list", parse.count, 10)
    .option("--json", "print JSON")
    .addOption(new Option("--csv", "print CSV").conflicts("json"))
    .option("--strict", `exit with ${EXIT.failedRows} if any row failed; the list is still printed`)
    .action(async (file: string, flags: SearchFlags) => {
      const { fLow, fMax, top } = flags;
      if (fLow >= fMax) throw usage(`--f-low, ${fLow}, must be under --f-max, ${fMax}.`);
      const detectors = await readDetectors(flags);
      // --f-low is the band's edge, which is used whatever the bank gives.
      const table = await openTableFile(file, flags.fRef === undefined ? {} : { fRef: flags.fRef });
      await withEngine(flags, async (engine) => {
        const model = await engine.load(flags.model, { file: flags.modelFile });
        await runSearch({ model, table, fLow, fMax, top }, detectors, flags);
      }).finally(() => table.close());
    });
}
