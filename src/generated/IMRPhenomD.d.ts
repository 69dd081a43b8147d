/** models/IMRPhenomD.json. Written by scripts/build.ts. */
export const TABLES: {
  fits: Record<string, number[]>;
  quasinormalMode: Record<"spin" | "ringdown" | "damping", number[]>;
  finalSpin: number[][];
  radiatedEnergy: Record<"scale" | "above" | "below", number[]>;
};
