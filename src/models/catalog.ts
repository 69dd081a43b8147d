import { unknownName } from "../base/errors.js";
import type { ModelDefinition } from "./definition.js";
import { NRHybSur3dq8 } from "./hybrid/index.js";
import { IMRPhenomD } from "./phenomd/index.js";
import { NRSur7dq2, NRSur7dq4 } from "./precessing/index.js";

export const CATALOG: readonly ModelDefinition[] = [NRSur7dq4, NRHybSur3dq8, IMRPhenomD, NRSur7dq2];

export function findModel(name: string): ModelDefinition {
  const definition = CATALOG.find(({ info }) => info.name === name);
  if (definition) return definition;
  throw unknownName(
    "model",
    String(name),
    CATALOG.map(({ info }) => info.name),
  );
}
