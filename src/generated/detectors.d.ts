import type { DetectorGeometry } from "../analysis/detectors.js";

/** models/detectors.json. Written by scripts/build.ts. */
export const TABLES: { detectors: Record<string, DetectorGeometry>; leapSeconds: number[] };
