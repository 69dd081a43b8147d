/** What the sliders set, and how far. A model's own range is narrower, and the library enforces it. */
import type { ModelInfo } from "gwsur";

export interface Parameter {
  group: string;
  /** A symbol, its subscript and its unit. */
  label: readonly [string, string, string?];
  spoken: string;
  min: number;
  max: number;
  step: number;
  initial: number;
}

const mass = (body: number, initial: number): Parameter => ({
  group: "Masses (detector frame)",
  label: ["m", `${body}`, "M☉"],
  spoken: `Mass ${body} in solar masses`,
  min: 10,
  max: 150,
  step: 0.5,
  initial,
});
const spin = (body: number, axis: string, initial: number): Parameter => ({
  group: "Spins",
  label: ["χ", `${body}${axis}`],
  spoken: `Spin ${body}, ${axis} component`,
  min: -1,
  max: 1,
  step: 0.01,
  initial,
});
const angle = (label: Parameter["label"], spoken: string, max: number, initial: number): Parameter => ({
  group: "Orientation and distance",
  label,
  spoken,
  min: 0,
  max,
  step: 0.01,
  initial,
});
const frequency = (subscript: string, spoken: string): Parameter => ({
  group: "Frequencies",
  label: ["f", subscript, "Hz"],
  spoken,
  min: 0,
  max: 100,
  step: 0.5,
  initial: 0,
});

const PARAMETERS = {
  mass1: mass(1, 46),
  mass2: mass(2, 24),
  spin1x: spin(1, "x", 0.78),
  spin1y: spin(1, "y", 0),
  spin1z: spin(1, "z", -0.1),
  spin2x: spin(2, "x", 0.6),
  spin2y: spin(2, "y", 0.3),
  spin2z: spin(2, "z", -0.1),
  inclination: angle(["ι", "", "rad"], "Inclination in radians", Math.PI, 1.3),
  phiRef: angle(["φ", "ref", "rad"], "Reference phase in radians", 2 * Math.PI, 0),
  distance: {
    group: "Orientation and distance",
    label: ["d", "L", "Mpc"],
    spoken: "Distance in megaparsecs",
    min: 10,
    max: 5000,
    step: 10,
    initial: 400,
  },
  fLow: frequency("low", "Starting frequency in hertz; 0 is the whole model"),
  fRef: frequency("ref", "Reference frequency in hertz; 0 is the start"),
} satisfies Record<string, Parameter>;

export type Name = keyof typeof PARAMETERS;
export type Binary = Record<Name, number>;
export const NAMES = Object.keys(PARAMETERS) as Name[];

export const applies = (name: Name, model: ModelInfo): boolean => model.ranges.precessing || !/^spin.[xy]$/.test(name);

export function parameterOf(name: Name, model: ModelInfo): Parameter {
  const parameter = PARAMETERS[name];
  if (!applies(name, model)) return { ...parameter, min: 0, max: 0, initial: 0 };
  // The aligned models last for hours or for ever, so they need a start.
  return name === "fLow" && !model.ranges.precessing ? { ...parameter, min: 10, initial: 20 } : parameter;
}

export const binaryFrom = (valueFor: (name: Name) => number): Binary =>
  Object.fromEntries(NAMES.map((name) => [name, valueFor(name)])) as Binary;

/** The same binary in another model, but for what means something else there. */
export function carryOver(binary: Binary, from: ModelInfo, to: ModelInfo): Binary {
  if (from.ranges.precessing === to.ranges.precessing) return binary;
  const resets = (name: Name): boolean => name === "fLow" || name === "fRef" || !applies(name, to);
  return binaryFrom((name) => (resets(name) ? parameterOf(name, to).initial : binary[name]));
}
