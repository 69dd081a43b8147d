import type { Registry } from "../store/registry.js";

/** models/registry.json. Written by scripts/build.ts. */
export const TABLES: Registry;
