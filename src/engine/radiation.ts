import { sharedCopy } from "../base/arrays.js";
import { GRAVITATIONAL_CONSTANT, SPEED_OF_LIGHT } from "../base/constants.js";
import { type KeyedArray, uniqueKey } from "../base/keyed.js";
import { RADIATED_NUMBERS } from "../base/math/radiation.js";
import { type Columns, valueAt } from "../contract/parameters/columns.js";
import type { TimeGrid } from "../contract/parameters/grids.js";
import { type Call, execute } from "./execute.js";
import { type Fluxes, fluxSeries } from "./fluxes.js";
import { withMasses } from "./one-binary.js";
import { type CallOptions, checkOptions } from "./options.js";
import { allocateDoubles } from "./outputs.js";
import { alongZ, onCells } from "./placement.js";
import { requireCall, type Session } from "./session.js";
import type { BatchResult } from "./status.js";
import { step } from "./steps.js";
import { listModes } from "./time-domain.js";

/** What leaves the binary between `fLow` and the model's end. Vectors are [row][x, y, z] in the source frame at `fRef`. */
export interface Radiation {
  /** Solar masses; in geometric units, M. */
  energy: Float64Array;
  /** The remnant's velocity: minus the radiated momentum, over the total mass less `energy`. In km/s in both units. */
  recoil: Float64Array;
  recoilSpeed: Float64Array;
  /** G (solar mass)^2 / c; in geometric units, M^2. */
  angularMomentum: Float64Array;
  /** Watts; in geometric units, c^5 / G. */
  peakLuminosity: Float64Array;
}

export interface RadiationOptions extends CallOptions<Partial<Radiation>> {
  /** If given, the result also has the fluxes at these times. */
  grid?: TimeGrid;
}

export interface RadiationResult extends BatchResult, Radiation, Partial<Fluxes> {}

/** Cells no shorter than this, in M, find the peak luminosity to 2e-4. */
const SHORTEST_CELL = 0.19;
/** Long cells are split this near the peak, where the flux of momentum is large and rotates with the orbit. */
const SPLIT = { after: -1e5, length: 8 };

const quadratures = new WeakMap<Float64Array, { times: KeyedArray; widths: KeyedArray }>();

/** The midpoint rule, on cells that follow the model's own times. */
function quadrature(knots: Float64Array): { times: KeyedArray; widths: KeyedArray } {
  const known = quadratures.get(knots);
  if (known) return known;
  const times: number[] = [];
  const widths: number[] = [];
  for (let j = 1, start = knots[0]; j < knots.length; j++) {
    const length = knots[j] - start;
    if (length < SHORTEST_CELL && j < knots.length - 1) continue;
    const parts = start > SPLIT.after ? Math.min(8, Math.ceil(length / SPLIT.length)) : 1;
    for (let part = 0; part < parts; part++) {
      times.push(start + ((part + 0.5) * length) / parts);
      widths.push(length / parts);
    }
    start = knots[j];
  }
  const keyed = (values: number[]): KeyedArray => ({
    key: uniqueKey("quadrature"),
    values: sharedCopy(Float64Array, values),
  });
  quadratures.set(knots, { times: keyed(times), widths: keyed(widths) });
  return quadrature(knots);
}

export async function radiation(session: Session, columns: Columns, given: RadiationOptions): Promise<RadiationResult> {
  checkOptions(given, ["grid"]);
  const { grid, ...options } = given;
  requireCall(session, "radiation");
  const { knots, modes } = session.model;
  const result = allocateDoubles(
    { energy: 1, recoil: 3, recoilSpeed: 1, angularMomentum: 3, peakLuminosity: 1 },
    columns.rows,
    options.out,
  );
  const series = grid && (await fluxSeries(session, columns, grid, options));
  const { times, widths } = quadrature(knots as Float64Array);
  const call: Call = {
    length: times.values.length,
    times: times.values,
    steps: [step(alongZ, { isUnscaled: true }), step(onCells, { times: times.values, widths: widths.values })],
    outputs: () => [{ name: "sums", width: RADIATED_NUMBERS, double: true }],
    job: (tables, length) => ({
      kind: "radiation",
      tables,
      modes,
      listed: listModes(session, modes),
      length,
      times,
      widths,
    }),
  };
  const { arrays, rows, status, problems, warnings } = await execute(session, call, columns, {
    ...options,
    out: undefined,
  });

  const { mass1, mass2 } = withMasses(session.info, columns).values;
  for (let row = 0; row < rows; row++) {
    const [energy, px, py, pz, jx, jy, jz, peak] = arrays.sums.subarray(row * RADIATED_NUMBERS);
    const mass = mass1 ? valueAt(mass1, row) + valueAt(mass2, row) : 1;
    const recoil = [px, py, pz].map((momentum) => (-momentum * SPEED_OF_LIGHT) / 1000 / (1 - energy));
    result.energy[row] = energy * mass;
    result.recoil.set(recoil, 3 * row);
    result.recoilSpeed[row] = Math.hypot(...recoil);
    result.angularMomentum.set(
      [jx, jy, jz].map((j) => j * mass * mass),
      3 * row,
    );
    result.peakLuminosity[row] = peak * (mass1 ? SPEED_OF_LIGHT ** 5 / GRAVITATIONAL_CONSTANT : 1);
  }
  // Only the series can miss the grid, and they have every warning that the totals have.
  return { rows, status, problems, warnings, ...result, ...series };
}
