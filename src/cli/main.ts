#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { GwsurError, hasCode, messageOf } from "../base/errors.js";
import { VERSION } from "../generated/version.js";
import { isOutOfMemory } from "../io/memory.js";
import { citeCommand } from "./cite.js";
import { EXIT } from "./command.js";
import { compareCommand } from "./compare.js";
import { configCommand } from "./config.js";
import { doctorCommand } from "./doctor/command.js";
import { estimateCommand } from "./estimate.js";
import { generateCommand } from "./generate.js";
import { infoCommand } from "./info.js";
import { mergeCommand } from "./merge.js";
import { modelsCommand } from "./models.js";
import { paramsCommand } from "./params.js";
import { plotCommand } from "./plot.js";
import { restartUnderAddressLimit } from "./restart.js";
import { searchCommand } from "./search.js";
import { serveCommand } from "./serve/command.js";
import { Interrupted } from "./signals.js";
import { guardStandardOutput } from "./stdout.js";
import { submitCommand } from "./submit.js";
import { trainCommand } from "./train.js";

await restartUnderAddressLimit();

const COMMANDS = [
  generateCommand,
  paramsCommand,
  mergeCommand,
  submitCommand,
  plotCommand,
  searchCommand,
  estimateCommand,
  trainCommand,
  compareCommand,
  modelsCommand,
  infoCommand,
  doctorCommand,
  configCommand,
  citeCommand,
];

guardStandardOutput();

const program = new Command("gwsur")
  .description("Gravitational waveforms by the thousand.")
  .version(VERSION)
  .exitOverride();
program.addHelpText("after", "\nExample:\n  gwsur generate --help");
for (const create of COMMANDS) program.addCommand(create());
program.addCommand(serveCommand(), { hidden: true });

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : EXIT.usage;
  else if (error instanceof Interrupted) {
    console.error(`gwsur: ${error.message}`);
    process.exitCode = error.exitCode;
  } else if (error instanceof GwsurError) {
    console.error(`gwsur: ${error.message}`);
    process.exitCode = hasCode(error, "unknown-name", "invalid-argument", "invalid-grid", "configuration")
      ? EXIT.usage
      : EXIT.failure;
  } else if (isOutOfMemory(error)) {
    console.error(`gwsur: There is not enough memory (${messageOf(error)}). Ask for less, or allow the job more.`);
    process.exitCode = EXIT.failure;
  } else throw error;
}
