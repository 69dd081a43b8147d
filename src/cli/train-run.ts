/** What `gwsur train` does with its flags. */
import { readFile, realpath } from "node:fs/promises";
import { basename, resolve } from "node:path";
import { platform } from "#platform";
import { bibtexEntries } from "../base/bibtex.js";
import { GwsurError, messageOf, refuse, show } from "../base/errors.js";
import { decodeText, scientific, shellWord } from "../base/text.js";
import { isModelName, surrogateBytes } from "../families/trained/format.js";
import { Hdf5Reader } from "../hdf5/reader.js";
import { checkOutput } from "../io/bank/errors.js";
import { checkHeap, checkMemory } from "../io/memory.js";
import { checkReport, writeWhole } from "../io/whole-file.js";
import { CATALOG } from "../models/find.js";
import { describeBox } from "../parameters/ranges.js";
import { openSource } from "../platform/source.js";
import { type ProgressBar, startProgress } from "../store/progress.js";
import { trainingReport } from "../tasks/train/figure.js";
import { type SetSize, TrainingSet } from "../tasks/train/set.js";
import type { NoiseOptions } from "../tasks/train/spectrum/noise.js";
import { type Trained, type TrainOptions, train } from "../tasks/train/train.js";
import { describeBinary, describeMismatches, whereWorst, worstFirst } from "../tasks/train/verdict.js";
import { EXIT } from "./command.js";
import { type CurveFlags, noiseOf } from "./flags/noise.js";
import { type SettingFlags, withEngine } from "./flags/settings.js";

export interface TrainFlags extends SettingFlags, CurveFlags {
  output: string;
  tolerance: number;
  name?: string;
  report?: string;
  source?: string;
  cite?: string;
  force?: boolean;
  strict?: boolean;
  totalMass?: number[];
}

const WORST_LISTED = 3;
/** Training keeps every sample. A row also has its values of 800 terms, in several copies, and each fit's miss. */
const BYTES = { aSample: 16, aRow: 40_000, ofObjectsARow: 2000 };

function nameOf({ name: given, output }: TrainFlags): string {
  const name = given ?? basename(output).replace(/\.h(df)?5$/i, "");
  if (!isModelName(name))
    refuse(`A --name is a letter and then up to 63 letters, digits or any of _.+-, unlike ${show(name)}.`);
  if (CATALOG.some(({ info }) => info.name === name)) refuse(`${name} is one of gwsur's models. Give another --name.`);
  return name;
}

/** Before the work, so that none is lost. */
async function checkOutputs(file: string, { output, report, force }: TrainFlags): Promise<void> {
  if (!/\.h(df)?5$/i.test(output)) refuse(`The output's name must end in .h5, unlike ${output}.`);
  checkReport(report, force);
  const [set, model] = await Promise.all([file, output].map((path) => realpath(path).catch(() => resolve(path))));
  if (set === model) refuse(`${output} is the training set itself. Give another output.`);
  checkOutput(output, force);
}

function checkSize({ rows, samples }: SetSize): void {
  const what = `Training on ${rows} rows of ${samples} samples`;
  const advice = "Use fewer rows, or fewer times or frequencies.";
  checkMemory(rows * (BYTES.aSample * samples + BYTES.aRow), what, advice);
  checkHeap(rows * BYTES.ofObjectsARow, what, advice);
}

async function citationsFor(set: TrainingSet, { cite }: TrainFlags): Promise<string> {
  const given =
    cite === undefined
      ? undefined
      : await readFile(cite).catch((cause) => {
          throw new GwsurError("input-file", `Cannot read ${cite}: ${messageOf(cause)}.`, { cause });
        });
  const text = given ? decodeText(given) : (set.text("citations") ?? "");
  const entries = bibtexEntries(text);
  if (entries && (entries.length > 0 || (!given && text.trim() === "")))
    return entries.map(({ bibtex }) => bibtex).join("\n\n");
  throw new GwsurError("input-file", `${cite ?? `The set's attribute "citations"`} should hold whole BibTeX entries.`);
}

async function noiseFor(set: TrainingSet, flags: TrainFlags): Promise<NoiseOptions> {
  if (set.modes.length > 0 && [flags.psd, flags.asd, flags.fLow, flags.totalMass].some((value) => value !== undefined))
    refuse("--psd, --asd, --f-low and --total-mass are for spectra. Modes in time are fitted in white noise.");
  return { ...(await noiseOf(flags)), totalMasses: flags.totalMass };
}

/** A line for each step on standard error, with a bar under it on a terminal. */
function stepPrinter(): { step: TrainOptions["step"]; stop(): void } {
  let bar: ProgressBar | undefined;
  const stop = (): void => bar?.stop();
  return {
    stop,
    step(text, parts) {
      stop();
      console.error(`${text}.`);
      let done = 0;
      bar = parts ? startProgress(parts, "parts") : undefined;
      return () => bar?.update(++done);
    },
  };
}

function printSummary({ surrogate, mismatches }: Trained, { binaries, rows }: TrainingSet): void {
  const { about, box, knots, weights } = surrogate;
  const where = whereWorst(box, binaries, mismatches);
  const lines = [
    `${about.name} has ${knots.length} knots, ${weights.coefficients.length} basis functions, and series of up to ${weights.degrees.length} terms.`,
    `It covers ${describeBox(box)}.`,
    `Mismatch of each row, from a fit that leaves it out: ${describeMismatches(about)}.`,
    `That is of ${about.measure}.`,
    `The worst rows${where ? `, which lie mostly at ${where}` : ""}:`,
    ...worstFirst(mismatches)
      .slice(0, WORST_LISTED)
      .map((i) => `  ${scientific(mismatches[i])} in row ${rows[i]}: ${describeBinary(box, binaries[i])}`),
  ];
  console.log(lines.join("\n"));
}

export async function runTraining(path: string, flags: TrainFlags): Promise<void> {
  const { output, report, force, tolerance } = flags;
  if (tolerance >= 1) refuse(`--tolerance is a mismatch, so it must be under 1, unlike ${tolerance}.`);
  await checkOutputs(path, flags);
  const [name, started] = [nameOf(flags), performance.now()];
  const bytes = await openSource(path, "input-file");
  const file = await Hdf5Reader.open(bytes, "input-file", "a training set");
  const { step, stop } = stepPrinter();
  try {
    const set = new TrainingSet(file, checkSize);
    const setSha256 = await platform.sha256(bytes);
    const [citations, noise] = [await citationsFor(set, flags), await noiseFor(set, flags)];
    const source = flags.source ?? set.text("source") ?? "";
    for (const note of set.notes) console.error(note);
    if (!citations) console.error("The set names no papers, so the model will cite none. Give them with --cite.");
    const trained = await withEngine({ ...flags, backend: "cpu", precision: "double", threads: "1" }, (engine) =>
      train(engine, set, { name, source, citations, setSha256, tolerance, noise, step }),
    );
    await writeWhole(output, await surrogateBytes(trained.surrogate), force);
    printSummary(trained, set);
    for (const warning of trained.warnings) console.error(`gwsur: warning: ${warning}`);
    if (report !== undefined) await writeWhole(report, trainingReport(trained, set.binaries), force);
    const seconds = ((performance.now() - started) / 1000).toFixed(1);
    console.log(
      `Wrote ${output}${report ? ` and ${report}` : ""} in ${seconds} s. Use it with --model ${name} --model-file ${shellWord(output)}`,
    );
    if (flags.strict && trained.warnings.length > 0) process.exitCode = EXIT.failedRows;
  } finally {
    stop();
    file.close();
  }
}
