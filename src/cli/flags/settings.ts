/** The flags that every command shares, made from the settings' declarations. */
import { delimiter } from "node:path";
import { type Command, Option } from "commander";
import { createEngine, type Engine } from "../../api/engine.js";
import { readConfiguration } from "../../api/store/configuration.js";
import type { ModelStore } from "../../api/store/model-store.js";
import {
  type Configuration,
  type Layer,
  SETTING_NAMES,
  SETTINGS,
  type SettingName,
  spell,
  variableOf,
} from "../../api/store/settings.js";
import { createLogger } from "../../base/logger.js";

export type SettingFlags = Partial<Record<SettingName, string | boolean>>;

export const SETTINGS_HEADING = "Settings:";

export function addSettingFlags(command: Command): Command {
  for (const name of SETTING_NAMES) {
    const { kind, help, shown } = SETTINGS[name];
    const flag = `--${spell(name, "-")}${kind.placeholder ? ` <${kind.placeholder}>` : ""}`;
    command.addOption(new Option(flag, `${help} (${variableOf(name)}; default: ${shown})`).helpGroup(SETTINGS_HEADING));
  }
  return command;
}

export function flagsLayer(values: SettingFlags): Layer {
  return { values, separator: delimiter, source: (name) => `the flag --${spell(name, "-")}` };
}

/** The flags that are a task's options. The settings are the engine's. */
export function withoutSettings<Flags extends SettingFlags>(flags: Flags): Omit<Flags, SettingName> {
  const own = Object.entries(flags).filter(([name]) => !(name in SETTINGS));
  return Object.fromEntries(own) as Omit<Flags, SettingName>;
}

/** The command shows warnings unless it is told otherwise. */
export async function configure(flags: SettingFlags): Promise<Configuration> {
  const configuration = await readConfiguration(flagsLayer(flags));
  return { ...configuration, settings: { ...configuration.settings, log: configuration.settings.log ?? "warn" } };
}

export async function openStore(flags: SettingFlags): Promise<ModelStore> {
  const [{ settings, warnings }, { ModelStore }] = await Promise.all([
    configure(flags),
    import("../../api/store/model-store.js"),
  ]);
  const log = createLogger(settings.log);
  for (const warning of warnings) log.warn(warning);
  return ModelStore.open(settings, log);
}

export async function withEngine<T>(flags: SettingFlags, use: (engine: Engine) => Promise<T>): Promise<T> {
  const engine = await createEngine((await configure(flags)).settings);
  try {
    return await use(engine);
  } finally {
    await engine.close();
  }
}
