#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { GwsurError } from "../base/errors.js";
import { VERSION } from "../generated/version.js";
import { generateCommand } from "./generate.js";
import { infoCommand } from "./info.js";
import { modelsCommand } from "./models.js";

const EXIT = { failure: 1, usage: 2 };

const program = new Command("gwsur").description("Gravitational waveforms by the thousand.").version(VERSION);
for (const command of [generateCommand(), modelsCommand(), infoCommand()]) program.addCommand(command.exitOverride());

try {
  await program.exitOverride().parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : EXIT.usage;
  else if (error instanceof GwsurError) {
    console.error(`gwsur: ${error.message}`);
    process.exitCode = EXIT.failure;
  } else throw error;
}
