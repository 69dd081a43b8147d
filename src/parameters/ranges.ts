/** Mass ratios (heavier over lighter) up to `q`, with both spins' magnitudes up to `spin`. */
export interface Region {
  readonly q: number;
  readonly spin: number;
}

export interface Ranges {
  /** Beyond this a row is `Extrapolated`. */
  readonly trained: Region;
  /** Beyond all of these a row is `Failed`. */
  readonly allowed: readonly Region[];
  /** Whether spins may have x and y components. */
  readonly precessing: boolean;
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
