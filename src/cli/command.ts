import { Command } from "commander";
import { addSettingFlags } from "./flags/settings.js";

/** What scripts can rely on. */
export const EXIT = { failure: 1, usage: 2, failedRows: 3 } as const;

/** A command with an example in its help, and with the settings' flags. */
export function command(name: string, description: string, example: string): Command {
  return addSettingFlags(new Command(name))
    .description(description)
    .addHelpText("after", `\nExample:\n  ${example}`)
    .exitOverride();
}
