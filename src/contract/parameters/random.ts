import { Random } from "../../base/math/random.js";
import { ownParameters, type Parameters } from "./declared.js";
import { type OwnParameters, SPIN_NAMES } from "./names.js";
import type { Ranges, Region } from "./ranges.js";

const NAMES = ["mass1", "mass2", ...SPIN_NAMES, "distance", "inclination", "phiRef"] as const;

export type RandomBinaries = Record<(typeof NAMES)[number], Float64Array> & OwnParameters<Float64Array>;

export interface Draw {
  seed: number;
  /** The total mass is uniform between these. */
  totalMass: readonly [number, number];
  /** Rows [from, to) of the seed's endless bank. */
  from: number;
  to: number;
}

function drawView(random: Random, columns: Record<string, Float64Array>, row: number): void {
  columns.distance[row] = random.uniform(100, 2000);
  columns.inclination[row] = Math.acos(random.uniform(-1, 1));
  columns.phiRef[row] = random.uniform(0, 2 * Math.PI);
}

/** A binary's mass ratio and spins take this many numbers. */
const BODY_DRAWS = 7;

/** Views of a simulation's one binary: the total masses, distances and angles that `randomBinaries` gives the seed. */
export function randomViews({ seed, totalMass, from, to }: Draw): Record<string, Float64Array> {
  const names = ["totalMass", "distance", "inclination", "phiRef"];
  const columns = Object.fromEntries(names.map((name) => [name, new Float64Array(to - from)]));
  for (let i = 0; i < to - from; i++) {
    const random = new Random(seed, from + i);
    columns.totalMass[i] = random.uniform(...totalMass);
    for (let skipped = 0; skipped < BODY_DRAWS; skipped++) random.uniform();
    drawView(random, columns, i);
  }
  return columns;
}

/**
 * Draws inside the training range: uniform in q, spin magnitude, distance (100 to 2,000 Mpc) and each of the model's own
 * parameters, and isotropic in angles.
 */
export function randomBinaries(
  { typical, ranges: { precessing, boxes }, parameters }: { typical: Region; ranges: Ranges; parameters: Parameters },
  { seed, totalMass, from, to }: Draw,
): RandomBinaries {
  const own = ownParameters(parameters);
  const names = [...NAMES, ...own.map(([name]) => name)];
  const columns = Object.fromEntries(names.map((name) => [name, new Float64Array(to - from)]));
  for (let i = 0; i < to - from; i++) {
    const random = new Random(seed, from + i);
    const total = random.uniform(...totalMass);
    const q = random.uniform(boxes?.trained.q[0] ?? 1, typical.q);
    columns.mass1[i] = (total * q) / (1 + q);
    columns.mass2[i] = total / (1 + q);
    for (const body of [1, 2] as const) {
      const magnitude = random.uniform(0, typical.spin);
      const cosTilt = random.uniform(-1, 1);
      const azimuth = random.uniform(0, 2 * Math.PI);
      const inPlane = magnitude * Math.sqrt(1 - cosTilt ** 2);
      columns[`spin${body}x`][i] = precessing ? inPlane * Math.cos(azimuth) : 0;
      columns[`spin${body}y`][i] = precessing ? inPlane * Math.sin(azimuth) : 0;
      columns[`spin${body}z`][i] = magnitude * (precessing ? cosTilt : Math.sign(cosTilt));
      if (boxes) columns[`spin${body}z`][i] = random.uniform(...boxes.trained[`spin${body}z`]);
    }
    drawView(random, columns, i);
    // These come last, so that a seed gives the same masses, spins and angles with or without them.
    for (const [name, parameter] of own) columns[name][i] = random.uniform(...parameter.typical);
  }
  return columns as RandomBinaries;
}
