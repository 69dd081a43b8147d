/** The parameters of the two bodies, which differ from model to model. Masses, angles and frequencies are common to all. */

export interface Parameter {
  /** A few words, for a flag's help or a slider. */
  readonly description: string;
  readonly default: number;
  /** Outside this a row fails. A side that is left out is open. */
  readonly range: { readonly min?: number; readonly max?: number };
  /** Where random banks and sliders stay. */
  readonly typical: readonly [min: number, max: number];
  /** What other programs call it, with bilby's name first. */
  readonly aliases: readonly string[];
  /** The same parameter of the other body, which takes its place when the bodies swap. */
  readonly partner?: string;
  /** Whether a swap also changes its sign, since the swap turns the source by pi about z. */
  readonly changesSign?: boolean;
}

export type Parameters = Readonly<Record<string, Parameter>>;

function ofBothBodies(
  nameOf: (body: number) => string,
  declare: (body: number) => Omit<Parameter, "partner">,
): Parameters {
  return Object.fromEntries([1, 2].map((body) => [nameOf(body), { ...declare(body), partner: nameOf(3 - body) }]));
}

/** A model's `ranges` bound each spin's length, and so its components. */
function spinsAlong(axis: "x" | "y" | "z"): Parameters {
  return ofBothBodies(
    (body) => `spin${body}${axis}`,
    (body) => ({
      description: `the ${axis} component of body ${body}'s dimensionless spin`,
      default: 0,
      range: {},
      typical: [-1, 1],
      aliases: [
        ...[`spin_${body}${axis}`, `s${body}${axis}`, `chi${body}${axis}`, `chi_${body}${axis}`],
        ...(axis === "z" ? [`chi_${body}`, `chi${body}`] : []),
      ],
      changesSign: axis !== "z",
    }),
  );
}

export const alignedSpins = spinsAlong("z");
export const precessingSpins: Parameters = { ...spinsAlong("x"), ...spinsAlong("y"), ...alignedSpins };

export const tides = ofBothBodies(
  (body) => `lambda${body}`,
  (body) => ({
    description: `body ${body}'s dimensionless tidal deformability`,
    default: 0,
    range: { min: 0 },
    typical: [0, 2000],
    aliases: [`lambda_${body}`],
  }),
);

/** The parameters that are a model's own: all but the spins, which every call accepts. */
export function ownParameters(parameters: Parameters): [name: string, parameter: Parameter][] {
  return Object.entries(parameters).filter(([name]) => !(name in precessingSpins));
}

export function describeRange({ range: { min, max } }: Parameter): string {
  if (min === undefined) return max === undefined ? "any number" : `at most ${max}`;
  return max === undefined ? `at least ${min}` : `from ${min} to ${max}`;
}

/** Equal but for rounding, as 0.3 and 0.1 + 0.2 are. */
export function areEqual(a: number, b: number): boolean {
  return Math.abs(a - b) <= 2 * Number.EPSILON * Math.max(1, Math.abs(a));
}

/** Whether the bodies differ in nothing but their masses. */
export function areAlike(parameters: Parameters, valueNamed: (name: string) => number): boolean {
  return Object.entries(parameters).every(([name, { partner = name, changesSign }]) =>
    areEqual(valueNamed(name), (changesSign ? -1 : 1) * valueNamed(partner)),
  );
}
