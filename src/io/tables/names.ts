/** Looks up a column's name. */

import type { Parameters } from "../../contract/parameters/declared.js";
import { ownNames } from "../../contract/parameters/own-names.js";
import { ALL_OWN_PARAMETERS } from "../../models/own-parameters.js";
import { NAMES, spelled } from "./name-table.js";
import { splitUnit } from "./units.js";

/** Letter case does not matter, and a space counts as an underscore. */
export const keyOf = (name: string): string => name.trim().toLowerCase().replaceAll(" ", "_");

export interface KnownName {
  readonly quantity: string;
  readonly isCommon: boolean;
}

const KNOWN = new Map<string, KnownName>();
for (const [name, quantity] of ownNames(ALL_OWN_PARAMETERS)) KNOWN.set(keyOf(name), { quantity, isCommon: true });
for (const [pattern, { common, ...programs }] of Object.entries(NAMES)) {
  for (const body of [1, 2]) {
    const [quantity] = spelled(pattern, body);
    const ofPrograms = Object.values(programs).flatMap((names) => spelled(names, body));
    for (const name of ofPrograms) KNOWN.set(keyOf(name), { quantity, isCommon: false });
    for (const name of [...spelled(common, body), ...(ofPrograms.includes(quantity) ? [] : [quantity])])
      KNOWN.set(keyOf(name), { quantity, isCommon: true });
  }
}

export const KNOWN_NAMES: readonly string[] = [...KNOWN.keys()];

/** What a heading means in any file, with the unit that it gives. `parameters` are the model's, if there is one. */
export function knownName(heading: string, parameters: Parameters = {}): (KnownName & { unit?: string }) | undefined {
  const { bare, unit } = splitUnit(heading.trim());
  const own = [...ownNames(parameters)].find(([name]) => keyOf(name) === keyOf(bare));
  const known = own ? { quantity: own[1], isCommon: true } : KNOWN.get(keyOf(bare));
  return known && { ...known, unit };
}
