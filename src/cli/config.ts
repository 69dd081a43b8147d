import type { Command } from "commander";
import { configFileOf } from "../api/store/configuration.js";
import { type Configuration, SETTING_NAMES, SETTINGS, spell } from "../api/store/settings.js";
import { command } from "./command.js";
import { configure, flagsLayer, type SettingFlags } from "./flags/settings.js";

export function describeSettings({ settings, sources }: Configuration): string[] {
  return SETTING_NAMES.map(
    (name) =>
      `${spell(name, "_").padEnd(11)} = ${[settings[name] ?? []].flat().join(", ") || SETTINGS[name].shown}  (${sources[name]})`,
  );
}

export function configCommand(): Command {
  return command("config", "show each setting's value, and where it came from", "GWSUR_THREADS=4 gwsur config").action(
    async (flags: SettingFlags) => {
      const configuration = await configure(flags);
      console.log(
        [`# Settings are read from ${configFileOf(flagsLayer(flags))}`, ...describeSettings(configuration)].join("\n"),
      );
      for (const warning of configuration.warnings) console.error(`gwsur warn: ${warning}`);
    },
  );
}
