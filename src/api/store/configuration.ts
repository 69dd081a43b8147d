/** Settings in Node, highest first: options or flags, the environment, config.toml, defaults. */
import { readFile } from "node:fs/promises";
import { homedir } from "node:os";
import { delimiter, dirname, join, resolve } from "node:path";
import { GwsurError, hasCode, messageOf, show } from "../../base/errors.js";
import { decodeText } from "../../base/text.js";
import {
  type Configuration,
  type Layer,
  resolveLayers,
  SETTING_NAMES,
  type SettingName,
  spell,
  variableOf,
} from "./settings.js";

/** A config.toml may say which version of its format it has. */
const CONFIG_VERSION = 1;

function absolute(path: string, base = "."): string {
  return resolve(
    base,
    path.replace(/^~(?=$|[/\\])/, () => homedir()),
  );
}

function environmentLayer(): Layer {
  // A variable that is set to nothing counts as unset.
  const values = Object.fromEntries(SETTING_NAMES.map((name) => [name, process.env[variableOf(name)] || undefined]));
  return { values, separator: delimiter, source: (name) => `the environment variable ${variableOf(name)}` };
}

/** Other programs may own names that start alike, so these only earn a warning. */
function unknownVariables(): string[] {
  const known = SETTING_NAMES.map(variableOf);
  const unknown = Object.keys(process.env).filter((name) => name.startsWith("GWSUR_") && !known.includes(name));
  return unknown.map((name) => `The environment variable ${name} is not a setting. Known: ${known.join(", ")}.`);
}

async function fileLayer(path: string): Promise<Layer> {
  const refuse = (problem: string): GwsurError => new GwsurError("configuration", `${path}: ${problem}`);
  const values: Layer["values"] = {};
  let table: Record<string, unknown> = {};
  try {
    const text = decodeText(await readFile(path));
    if (text.includes("\uFFFD")) throw new Error("it has bytes that are not UTF-8. Save it as UTF-8.");
    table = (await import("smol-toml")).parse(text);
  } catch (error) {
    if (!hasCode(error, "ENOENT", "ENOTDIR")) throw refuse(messageOf(error).trim());
  }
  const { version = CONFIG_VERSION, ...entries } = table;
  if (version !== CONFIG_VERSION)
    throw refuse(`its version is ${show(version)}, and this gwsur reads version ${CONFIG_VERSION}.`);
  for (const [key, value] of Object.entries(entries)) {
    const name = SETTING_NAMES.find((known) => known.toLowerCase() === key.toLowerCase().replace(/[-_]/g, ""));
    if (!name)
      throw refuse(`"${key}" is not a setting. Known: ${SETTING_NAMES.map((known) => spell(known, "_")).join(", ")}.`);
    if (name in values) throw refuse(`"${key}" is set twice, in two spellings.`);
    values[name] = value;
  }
  return { values, source: () => path };
}

export function configFileOf(highest: Layer): string {
  return join(absolute(resolveLayers([highest, environmentLayer()]).settings.home), "config.toml");
}

/** Paths come back absolute; a relative one in config.toml counts from that file's folder. */
export async function readConfiguration(highest: Layer): Promise<Configuration> {
  const file = configFileOf(highest);
  const { settings, sources, warnings } = resolveLayers(
    [highest, environmentLayer(), await fileLayer(file)],
    unknownVariables(),
  );
  const place = (name: SettingName) => (path: string) => absolute(path, sources[name] === file ? dirname(file) : ".");
  const paths = {
    home: place("home")(settings.home),
    searchPath: settings.searchPath.map(place("searchPath")),
    registry: settings.registry && place("registry")(settings.registry),
  };
  return { settings: { ...settings, ...paths }, sources, warnings };
}
