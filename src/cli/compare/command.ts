import type { Command } from "commander";
import { GwsurError } from "../../base/errors.js";
import { checkReport } from "../../io/whole-file.js";
import { command, EXIT } from "../command.js";
import { addCurveFlags, noiseOf } from "../flags/noise.js";
import { addReadingFlags } from "../flags/reading.js";
import { withEngine } from "../flags/settings.js";
import { addSimulationFlags, hasSimulationFlags } from "../flags/simulation.js";
import * as parse from "../flags/values.js";
import { parseModes } from "../flags/waveform.js";
import type { CompareFlags } from "./flags.js";
import { compareWithSimulation } from "./simulation.js";
import { compareOverTable } from "./table.js";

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
  return addReadingFlags(addSimulationFlags(base, false)).action(async (path: string, flags: CompareFlags) => {
    const isTable = flags.against !== undefined;
    if (isTable ? hasSimulationFlags(flags) || flags.totalMass || flags.inclination : flags.againstFile || flags.fRef)
      throw new GwsurError(
        "invalid-argument",
        "--against-file and --f-ref are for a table, which needs --against. --total-mass, --inclination and a simulation's flags are not.",
      );
    checkReport(flags.report, flags.force);
    const noise = await noiseOf(flags);
    const isSound = await withEngine(flags, (engine) =>
      (isTable ? compareOverTable : compareWithSimulation)(engine, path, noise, flags),
    );
    if (flags.strict && !isSound) process.exitCode = EXIT.failedRows;
  });
}
