import { unknownName } from "../base/errors.js";
import type { ModelDefinition } from "./definition.js";
import { NRSur7dq2, NRSur7dq4 } from "./precessing/index.js";

export const CATALOG: readonly ModelDefinition[] = [NRSur7dq4, NRSur7dq2];

export function findModel(name: string): ModelDefinition {
  const definition = CATALOG.find(({ info }) => info.name === name);
  if (definition) return definition;
  throw unknownName(
    "model",
    String(name),
    CATALOG.map(({ info }) => info.name),
  );
}
