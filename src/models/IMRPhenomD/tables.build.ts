/** IMRPhenomD's published numbers, which the build gives to the kernels by these names. */
import { readFileSync } from "node:fs";
import { factorise, secondDerivatives } from "../../base/math/spline.js";

interface Published {
  fits: Record<string, number[]>;
  quasinormalMode: Record<"spin" | "ringdown" | "damping", number[]>;
  finalSpin: number[][];
  radiatedEnergy: Record<"scale" | "above" | "below", number[]>;
}

const { fits, quasinormalMode, finalSpin, radiatedEnergy }: Published = JSON.parse(
  readFileSync(new URL("../../../models/IMRPhenomD.json", import.meta.url), "utf8"),
);

const cubic = (coefficients: number[]): number[] => [0, 1, 2, 3].map((power) => coefficients[power] ?? 0);
/** A spline's values, then its second derivatives. */
const splined = (values: number[]): number[] => [
  ...values,
  ...secondDerivatives(factorise(quasinormalMode.spin), values),
];

export const TABLES: Record<string, number[]> = {
  ...Object.fromEntries(Object.entries(fits).map(([name, row]) => [`${name}Fit`, row])),
  finalSpinFit: finalSpin.flatMap(cubic),
  energyScale: cubic(radiatedEnergy.scale),
  energyAbove: cubic(radiatedEnergy.above),
  energyBelow: cubic(radiatedEnergy.below),
  modeCount: [quasinormalMode.spin.length],
  modeSpins: quasinormalMode.spin,
  modeRingdown: splined(quasinormalMode.ringdown),
  modeDamping: splined(quasinormalMode.damping),
};
