/** The flags of `gwsur estimate`. */
import { Command, InvalidArgumentError, Option } from "commander";
import { messageOf } from "../base/errors.js";
import { withPrior } from "../tasks/estimate/files/prior-file.js";
import type { PriorSet } from "../tasks/estimate/priors.js";
import { EXIT } from "./command.js";
import type { SettingFlags } from "./flags/settings.js";
import { addNoiseFlags, type NoiseFlags } from "./flags/strain.js";
import { addFillFlags } from "./flags/table.js";
import * as parse from "./flags/values.js";

type Numbers<Name extends string> = Record<Name, number>;

export interface EstimateFlags
  extends SettingFlags,
    NoiseFlags,
    Numbers<"fLow" | "fMax" | "runs" | "seed">,
    Partial<
      Numbers<"time" | "duration" | "fRef" | "minChirpMass" | "maxChirpMass" | "particles" | "walkers" | "steps">
    >,
    Partial<Numbers<"ra" | "dec" | "psi" | "snr" | "noiseSeed">> {
  model: string;
  modelFile?: string;
  strain?: string[];
  detectors?: string[];
  zeroNoise?: boolean;
  prior?: PriorSet;
  priorFile?: string;
  output: string;
  force?: boolean;
  strict?: boolean;
}

function onePrior(text: string, earlier: PriorSet = {}): PriorSet {
  try {
    return withPrior(earlier, text);
  } catch (error) {
    throw new InvalidArgumentError(messageOf(error));
  }
}

const atLeast = (least: number) => (text: string) => {
  if (parse.count(text) >= least) return Number(text);
  throw new InvalidArgumentError(`It must be at least ${least}.`);
};

function simulationOptions(): Option[] {
  const number = (flag: string, help: string, parser = parse.anyNumber): Option =>
    new Option(flag, help).argParser(parser);
  return [
    ...addFillFlags(new Command())
      .options.filter((option) => !["fLow", "fRef"].includes(option.attributeName()))
      .map((option) =>
        option.attributeName() === "distance"
          ? number(option.flags, "(default: from --snr)", parse.positiveNumber)
          : option,
      ),
    number(
      "--snr <snr>",
      "the network's optimal SNR, in place of a distance (default: 20)",
      parse.positiveNumber,
    ).conflicts("distance"),
    number("--ra <rad>", "(default: 2.2)"),
    number("--dec <rad>", "(default: -1.2)"),
    number("--psi <rad>", "(default: 0.7)"),
    new Option("--detectors <names>", "with commas between (default: H1,L1)").argParser((text) =>
      text.split(",").map((name) => name.trim()),
    ),
    number("--noise-seed <seed>", "(default: --seed)", parse.wholeNumber),
    new Option("--zero-noise", "the signal alone").conflicts("noiseSeed"),
  ];
}

export function addEstimateFlags(command: Command): Command {
  command.option(
    "--strain <detector=file...>",
    "a file of GWOSC's or GWpy's for each detector; the name may be left out",
  );
  addNoiseFlags(command)
    .option("--gps, --time <gps>", "the event's time, to 0.1 s; needed with --strain", parse.nonNegativeNumber)
    .option("--duration <s>", "the segment's length (default: enough for the prior's lightest binary)", parse.count)
    .option("--f-low <hz>", "where the band starts", parse.positiveNumber, 20)
    .option("--f-max <hz>", "where the band ends", parse.count, 1024)
    .option("--f-ref <hz>", "where spins and phase are given (default: 25, or --f-low if higher)", parse.positiveNumber)
    .option("--model <name>", "the model", "IMRPhenomD")
    .option("--model-file <file>", "the model's HDF5 file")
    .option(
      "--min-chirp-mass <msun>",
      "of the prior, in the detector frame (default: 20 for black holes)",
      parse.positiveNumber,
    )
    .option("--max-chirp-mass <msun>", "the same (default: 45 for black holes)", parse.positiveNumber)
    .option("--prior <name=prior>", 'such as "mass_ratio=Uniform(0.5, 1)" or chi_1=0; once for each', onePrior)
    .option("--prior-file <file>", "priors as bilby's files have them")
    .option("--particles <n>", "the samples of each run (default: 4000, or 2000 for a surrogate)", atLeast(64))
    .option("--runs <n>", "independent runs, which are compared and pooled", atLeast(2), 2)
    .addOption(
      new Option("--walkers <n>", "the same as twice as many --particles")
        .argParser(atLeast(32))
        .conflicts("particles"),
    )
    .addOption(new Option("--steps <n>").argParser(parse.count).hideHelp())
    .option("--seed <seed>", "of the sampler, and of simulated noise", parse.wholeNumber, 1)
    .option("-o, --output <folder>", "for samples.csv, result.json and corner.svg", "estimate-output")
    .option("--force", "replace the results in that folder, if it has any")
    .option("--strict", `exit with ${EXIT.failedRows} if there is any doubt; the files are still written`);
  for (const option of simulationOptions())
    command.addOption(option.conflicts("strain").helpGroup("A simulated signal, without --strain:"));
  return command;
}
