import { unknownName } from "../base/errors.js";
import type { ModelDefinition } from "../contract/model.js";
import * as MODELS from "./catalog.js";

/** Callers may rely on these four keeping their places. The others follow by name. */
const FIRST = [MODELS.NRSur7dq4, MODELS.NRHybSur3dq8, MODELS.IMRPhenomD, MODELS.NRSur7dq2];

export const CATALOG: readonly ModelDefinition[] = [...new Set([...FIRST, ...Object.values(MODELS)])];

export function findModel(name: string): ModelDefinition {
  const definition = CATALOG.find(({ info }) => info.name === name);
  if (definition) return definition;
  throw unknownName(
    "model",
    String(name),
    CATALOG.map(({ info }) => info.name),
  );
}
