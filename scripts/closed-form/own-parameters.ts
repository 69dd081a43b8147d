/** Writes the type of the parameters that only some models take, from the models' declarations. */
import { ownParameters } from "../../src/contract/parameters/declared.js";
import type { ClosedForm } from "./find.js";
import { capitalised } from "./sums.js";

export function ownParameterTypes(forms: readonly ClosedForm[]): string {
  const all = new Map(forms.flatMap(({ parameters }) => ownParameters(parameters)));
  const members = Array.from(all, ([name, { description }]) => `  /** ${capitalised(description)}. */\n  ${name}?: V;`);
  return `/** Those that only some models take; \`model.info.parameters\` says which. */
export type OwnParameters<V> = {
${members.join("\n")}
}
`;
}
