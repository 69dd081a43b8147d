/** models/detectors.json. Written by scripts/build.ts. */
export const TABLES: {
  detectors: Record<string, Record<"vertex" | "xArm" | "yArm", number[]>>;
  leapSeconds: number[];
};
