/** Picks the table to read, in a file that may have several. */
import { refuse } from "../../base/errors.js";
import { shellWord } from "../../base/text.js";
import type { TableChoices } from "./choices.js";
import { quantityOf } from "./columns.js";
import { badFile, type FoundTable, listed, quote, type RawFile } from "./raw.js";
import { isMass } from "./units.js";

/** The first pattern that a label fits gives its rank. Of the lowest rank there must be just one table. */
const RANKS: [label: RegExp, rank: number][] = [
  [/^posterior$/, 0],
  [/^$/, 1],
  [
    /(^|\/)(priors?|injection_(data|parameters)|config_file|meta_data|sampler_info|nested_samples|injections)(\/|$)/i,
    4,
  ],
  [/(^|\/)(Overall_posterior|samples|posterior_samples)$/, 2],
];

const rankOf = ({ label }: FoundTable): number => RANKS.find(([pattern]) => pattern.test(label))?.[1] ?? 3;
const labelsOf = (tables: readonly FoundTable[]): string => listed(tables.map(({ label }) => label || "/"));

/** By its whole label, or by any run of the label's parts, such as a PESummary run's name. */
function tablesCalled(tables: readonly FoundTable[], called: string): FoundTable[] {
  const path = called.replace(/^\/+|\/+$/g, "");
  const exact = tables.filter(({ label }) => label === path);
  return exact.length ? exact : tables.filter(({ label }) => `/${label}/`.includes(`/${path}/`));
}

/** Those with masses, or else those with any known column. */
function likeliest(tables: readonly FoundTable[], choices: TableChoices): FoundTable[] {
  const having = (test: (quantity?: string) => boolean): FoundTable[] =>
    tables.filter(({ names }) => names.some((name) => test(quantityOf(name, choices))));
  return [having(isMass), having(Boolean)].find((found) => found.length) ?? [];
}

/** `choice` tells the user of the tables that were passed over. */
export function chooseTable(
  name: string,
  file: RawFile,
  choices: TableChoices,
): { table: FoundTable; choice?: string } {
  const known = likeliest(file.tables, choices);
  const offered = choices.table === undefined ? file.tables : tablesCalled(file.tables, choices.table);
  const candidates = offered.length === 1 ? offered : likeliest(offered, choices);
  if (candidates.length === 0) {
    const held = file.tables.length ? `Its tables are ${labelsOf(known.length ? known : file.tables)}` : "";
    if (choices.table !== undefined) refuse(`${name} has no table ${quote(choices.table)}. ${held || "It has none"}.`);
    const ways = held && `. ${held}: choose one with --table, and say what its columns mean with --column`;
    throw badFile(name, `${file.lack}${ways}`);
  }
  const best = Math.min(...candidates.map(rankOf));
  const [table, ...equals] = candidates.filter((one) => rankOf(one) === best);
  if (equals.length)
    throw badFile(
      name,
      `it has several tables: ${labelsOf([table, ...equals])}. Choose one, as with --table ${shellWord(table.label)}`,
    );
  const others = known.filter((one) => one !== table);
  if (others.length === 0 || choices.table !== undefined) return { table };
  return { table, choice: `Took the table ${labelsOf([table])}. --table takes another: ${labelsOf(others)}.` };
}
