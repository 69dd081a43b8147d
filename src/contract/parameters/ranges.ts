/** Mass ratios (heavier over lighter) up to `q`, with both spins' magnitudes up to `spin`. */
export interface Region {
  readonly q: number;
  readonly spin: number;
}

/** The least and the most of q and of each other parameter, with the heavier body first. Equal limits fix a parameter. */
export type Box = Readonly<Record<string, readonly [min: number, max: number]>>;

export interface Ranges {
  /** Beyond this a row is `Extrapolated`. */
  readonly trained: Region;
  /** The same for the largest values of some of the model's own parameters. */
  readonly trainedUpTo?: Readonly<Record<string, number>>;
  /** Beyond all of these a row is `Failed`. */
  readonly allowed: readonly Region[];
  /** Whether spins may have x and y components. */
  readonly precessing: boolean;
  /** A model that a user has trained is bound by these, which lie inside the regions above. */
  readonly boxes?: { readonly trained: Box; readonly allowed: Box };
}

/** Leaves room for the rounding of a ratio or a magnitude that was meant to lie on the boundary. */
const SLACK = 1 + 4 * Number.EPSILON;

export function contains(region: Region, q: number, spin: number): boolean {
  return q <= region.q * SLACK && spin <= region.spin * SLACK;
}

export function describeRegions(regions: readonly Region[]): string {
  const describe = ({ q, spin }: Region): string => `${Number.isFinite(q) ? `q <= ${q} with ` : ""}spins <= ${spin}`;
  return regions.map(describe).join(", or ");
}

/** A ratio of masses, or a fixed value that went through a text file, is off by about this much. */
const BOX_SLACK = 1e-9;

export function isWithin([min, max]: Box[string], value: number): boolean {
  const slack = BOX_SLACK * Math.max(1, Math.abs(max));
  return value >= min - slack && value <= max + slack;
}

export function describeLimits(name: string, [min, max]: Box[string]): string {
  return min === max ? `${name} = ${min}` : `${name} from ${min} to ${max}`;
}

export function describeBox(box: Box): string {
  return Object.entries(box)
    .map(([name, limits]) => describeLimits(name, limits))
    .join(", ");
}
