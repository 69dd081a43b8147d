import type { Family, Tables } from "../../../models/definition.js";
import type { GpuFamily } from "./family.js";
import { hybrid } from "./hybrid.js";
import { phenomd } from "./phenomd.js";
import { precessing } from "./precessing.js";

const FAMILIES: Record<Family, GpuFamily> = { precessing, hybrid, phenomd };

export function familyOf(tables: Tables): GpuFamily {
  return FAMILIES[tables.family];
}
