/** Writes the table of docs/configuration.md from the settings' declarations. With --check, it only compares. */
import { readFileSync, writeFileSync } from "node:fs";
import { SETTING_NAMES, SETTINGS, spell, variableOf } from "../src/store/settings.js";

const page = new URL("../docs/configuration.md", import.meta.url);
const rows = SETTING_NAMES.map((name) => {
  const { help, shown, kind } = SETTINGS[name];
  const names = [name, `--${spell(name, "-")}`, variableOf(name), spell(name, "_")].map((text) => `\`${text}\``);
  return `| ${[...names, `${help[0].toUpperCase()}${help.slice(1)}. It is ${kind.expected}.`, shown].join(" | ")} |\n`;
});
const table = `| Option | Flag | Environment | config.toml | Meaning | Default |\n|---|---|---|---|---|---|\n${rows.join("")}`;
const current = readFileSync(page, "utf8");
const updated = current.replace(/^\| Option \|.*\n(\|.*\n)*/m, () => table);
if (!process.argv.includes("--check")) writeFileSync(page, updated);
else if (updated !== current)
  throw new Error("docs/configuration.md is out of date. Run: npx tsx scripts/settings-table.ts");
