import type { Family, Tables } from "../../../models/definition.js";
import type { CpuFamily } from "./family.js";
import { hybrid } from "./hybrid.js";
import { phenomd } from "./phenomd.js";
import { precessing } from "./precessing.js";

const FAMILIES: Record<Family, CpuFamily> = { precessing, hybrid, phenomd };

export function familyOf(tables: Tables): CpuFamily {
  return FAMILIES[tables.family];
}
