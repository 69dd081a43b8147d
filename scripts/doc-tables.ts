/** Writes the manual's tables that follow from declarations in the source. With --check, it only compares. */
import { readFileSync, writeFileSync } from "node:fs";
import { SETTING_NAMES, SETTINGS, spell, variableOf } from "../src/api/store/settings.js";
import { DIALECTS, NAMES, spelled } from "../src/io/tables/name-table.js";

const code = (names: readonly string[]): string => names.map((name) => `\`${name}\``).join(", ");

/** Replaces the page's table that has the same first heading. */
function writeTable(page: string, heads: string[], rows: string[][]): void {
  const widths = heads.map((head, i) => Math.max(head.length, ...rows.map((row) => row[i].length)));
  const table = [heads, widths.map((width) => "-".repeat(width)), ...rows]
    .map((row) => `| ${row.map((cell, i) => cell.padEnd(widths[i])).join(" | ")} |\n`)
    .join("");
  const path = new URL(`../docs/${page}`, import.meta.url);
  const current = readFileSync(path, "utf8");
  const old = new RegExp(`^\\| ${heads[0]} +\\|.*\\n(\\|.*\\n)*`, "m");
  if (!old.test(current)) throw new Error(`docs/${page} has no table that starts with "${heads[0]}".`);
  const updated = current.replace(old, () => table);
  if (!process.argv.includes("--check")) writeFileSync(path, updated);
  else if (updated !== current) throw new Error(`docs/${page} is out of date. Run: npm run docs`);
}

writeTable(
  "configuration.md",
  ["Option", "Flag", "Environment", "config.toml", "Meaning", "Default"],
  SETTING_NAMES.map((name) => {
    const { help, shown, kind } = SETTINGS[name];
    const names = [name, `--${spell(name, "-")}`, variableOf(name), spell(name, "_")].map((text) => code([text]));
    return [...names, `${help[0].toUpperCase()}${help.slice(1)}. It is ${kind.expected}.`, shown];
  }),
);

writeTable(
  "tables.md",
  ["Quantity", "Common names", "Programs' own names"],
  Object.entries(NAMES).map(([quantity, { common, ...programs }]) => [
    code(spelled(quantity, 1)),
    code(spelled(common, 1)),
    Object.entries(programs)
      .map(([program, names]) => `${program}: ${code(spelled(names, 1))}`)
      .join("; "),
  ]),
);

writeTable(
  "tables.md",
  ["Program", "Recognised by any of", "Then"],
  DIALECTS.map(({ program, marks, names }) => [
    program,
    code(spelled(marks, 1)),
    names
      .map(({ name, quantity, sense, beside, without }) => {
        const when = beside ? `, beside ${code(spelled(beside, 1))}` : without ? ", if nothing else gives it" : "";
        return `${code(spelled(name, 1))} is ${[code(spelled(quantity, 1)), sense].join(" ").trim()}${when}`;
      })
      .join("; "),
  ]),
);
