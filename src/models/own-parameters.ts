import { ownParameters, type Parameters } from "../contract/parameters/declared.js";
import { CATALOG } from "./find.js";

/** Every parameter that some model has of its own. */
export const ALL_OWN_PARAMETERS: Parameters = Object.fromEntries(
  CATALOG.flatMap(({ info }) => ownParameters(info.parameters)),
);

export function modelsWith(parameter: string): string[] {
  return CATALOG.flatMap(({ info }) => (parameter in info.parameters ? info.name : []));
}
