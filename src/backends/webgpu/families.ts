import type { Family, Tables } from "../../models/definition.js";
import type { GpuFamily } from "./family.js";
import { precessing } from "./precessing.js";

const FAMILIES: Record<Family, GpuFamily> = { precessing };

export function familyOf(tables: Tables): GpuFamily {
  return FAMILIES[tables.family];
}
