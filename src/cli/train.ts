import type { Command } from "commander";
import { type ProgressBar, startProgress } from "../api/store/progress.js";
import { scientific, shellWord } from "../base/text.js";
import { describeBox } from "../contract/parameters/ranges.js";
import { DEFAULT_TOLERANCE, type TrainOptions, type TrainProgress } from "../tasks/train/options.js";
import { type FinishedTraining, makeSurrogate } from "../tasks/train/train.js";
import { describeBinary, describeMismatches, whereWorst, worstFirst } from "../tasks/train/verdict.js";
import { command, EXIT } from "./command.js";
import { addCurveFlags } from "./flags/noise.js";
import { type SettingFlags, withEngine, withoutSettings } from "./flags/settings.js";
import * as parse from "./flags/values.js";

interface TrainFlags extends SettingFlags, Omit<TrainOptions, "set"> {
  output: string;
  strict?: boolean;
}

const WORST_LISTED = 3;

function printSummary({ surrogate, mismatches, binaries, rows }: FinishedTraining): void {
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

async function train(set: string, { strict, ...flags }: TrainFlags): Promise<void> {
  const started = performance.now();
  let bar: ProgressBar | undefined;
  // A line for each step on standard error, with a bar under it on a terminal.
  const onProgress = ({ step, done, total }: TrainProgress): void => {
    if (done > 0) {
      bar?.update(done);
      return;
    }
    bar?.stop();
    console.error(`${step}.`);
    bar = total > 0 ? startProgress(total, "parts") : undefined;
  };
  const trained = await withEngine({ ...flags, backend: "cpu", precision: "double", threads: "1" }, (engine) =>
    makeSurrogate(engine, { ...withoutSettings(flags), set, onProgress, onNote: console.error }),
  ).finally(() => bar?.stop());
  printSummary(trained);
  for (const warning of trained.warnings) console.error(`gwsur: warning: ${warning}`);
  const { output, report } = flags;
  const seconds = ((performance.now() - started) / 1000).toFixed(1);
  console.log(
    `Wrote ${output}${report ? ` and ${report}` : ""} in ${seconds} s. Use it with --model ${trained.surrogate.about.name} --model-file ${shellWord(output)}`,
  );
  if (strict && trained.warnings.length > 0) process.exitCode = EXIT.failedRows;
}

export function trainCommand(): Command {
  const example = "gwsur train set.h5 --name MySurrogate -o MySurrogate.h5 --report MySurrogate.svg";
  const base = command("train", "make a fast surrogate from a slow model's waveforms", example)
    .argument("<set>", "an HDF5 file of parameters, and of modes in time or spectra")
    .requiredOption("-o, --output <file>", "the .h5 file to write")
    .option("--name <name>", "the model's name (default: the output's, without .h5)")
    .option(
      "--tolerance <mismatch>",
      "what no row should exceed; sizes follow from it",
      parse.positiveNumber,
      DEFAULT_TOLERANCE,
    )
    .option("--report <file>", "plot each row's mismatch to this .svg file")
    .option("--source <text>", "the model that made the set (default: the set's attribute source)")
    .option("--cite <file>", "BibTeX of that model (default: the set's attribute citations)")
    .option("--force", "replace the output files if they exist")
    .option("--strict", `exit with ${EXIT.failedRows} after a warning; the files are still written`)
    .optionsGroup("For spectra, the noise that errors are weighed by:");
  return addCurveFlags(base)
    .option(
      "--total-mass <list>",
      "in solar masses (default: 2.8 with tides, or else up to three from 10)",
      parse.listOf(parse.positiveNumber),
    )
    .action(train);
}
