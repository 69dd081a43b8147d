/** The reports of `gwsur compare`. */

import { quantile } from "../../base/math/vectors.js";
import { type Axis, linearAxis, logAxis } from "../../io/plot/axes.js";
import { chart, type Marks, type Panel } from "../../io/plot/chart.js";
import type { Point } from "../../io/plot/curves.js";
import { type Aligned, STEP } from "./align.js";
import type { SimulationComparison } from "./options.js";

/** In M: the part that is drawn again, larger. */
const MERGER = -150;
const MOST_POINTS = 2500;
const LEAST_SHOWN = 1e-12;

/** What a report shows. */
export interface Drawn {
  readonly captions: readonly string[];
  /** The reference's, then the other's. */
  readonly names: readonly string[];
  readonly aligned: Aligned;
  readonly inNoise: SimulationComparison["inNoise"];
}

function logAxisOver(values: number[]): Axis {
  const shown = values.filter((value) => value > LEAST_SHOWN);
  return shown.length > 0 ? logAxis(quantile(shown, 0) / 3, 3 * quantile(shown, 1)) : logAxis(LEAST_SHOWN, 1);
}

/** The real part of the loudest mode of both, and the size of their difference over all modes, from the time `from` on. */
function panelsFrom(from: number, names: readonly string[], { reference, other }: Aligned): Panel[] {
  const { start, modes, series } = reference;
  const count = series[0].length / 2;
  const loudest = Math.max(
    0,
    modes.findIndex((mode) => `${mode}` === "2,2"),
  );
  const first = Math.max(0, Math.min(count - 2, Math.ceil((from - start) / STEP)));
  const stride = Math.ceil((count - first) / MOST_POINTS);
  const curve = (valueAt: (i: number) => number): Point[] =>
    Array.from({ length: Math.ceil((count - first) / stride) }, (_, k) => first + k * stride).map((j) => [
      start + j * STEP,
      valueAt(2 * j),
    ]);
  const sizeAt = (i: number, less: number): number =>
    Math.hypot(...series.flatMap((values, k) => [i, i + 1].map((at) => values[at] - less * other.series[k][at])));
  const waves = [reference, other].map(
    (side, colour): Marks => ({
      points: curve((i) => side.series[loudest][i]),
      style: colour ? "dashed" : "line",
      colour,
      label: names[colour],
    }),
  );
  const [size, difference] = [0, 1].map((less) => curve((i) => sizeAt(i, less)));
  const peak = 1.1 * Math.max(...waves.flatMap(({ points }) => points.map(([, y]) => Math.abs(y))));
  const x = linearAxis(start + first * STEP, start + (count - 1) * STEP, 5);
  const xTitle = "Time from the peak (M)";
  return [
    { x, xTitle, y: linearAxis(-peak, peak, 6), yTitle: `Re r h(${modes[loudest]}) / M`, marks: waves },
    {
      x,
      xTitle,
      y: logAxisOver([...size, ...difference].map(([, y]) => y)),
      yTitle: "Norm over the modes",
      marks: [
        { points: size, style: "line", colour: 0 },
        { points: difference, style: "line", colour: 2, label: "Their difference" },
      ],
    },
  ];
}

export function comparisonReport({ captions, names, aligned, inNoise }: Drawn): string {
  const [whole, merger] = [-Infinity, MERGER].map((from) => panelsFrom(from, names, aligned));
  const rows = whole.map((panel, row) => [panel, merger[row]]);
  const masses = inNoise.map(({ totalMass }) => totalMass);
  if (new Set(masses).size < 2) return chart(captions, rows);
  const marks = [...new Set(inNoise.map(({ inclination }) => inclination))].map(
    (angle, k): Marks => ({
      points: inNoise.flatMap(({ totalMass, inclination, mismatch }): Point[] =>
        inclination === angle && mismatch >= 0 ? [[totalMass, mismatch]] : [],
      ),
      style: "line",
      colour: 3 + k,
      label: `Inclination ${Number(angle.toFixed(3))}`,
    }),
  );
  const x = linearAxis(Math.min(...masses), Math.max(...masses), 8);
  const y = logAxisOver(inNoise.map(({ mismatch }) => mismatch));
  return chart(captions, [
    ...rows,
    [{ x, y, xTitle: "Total mass (solar masses)", yTitle: "Mismatch in noise", marks }],
  ]);
}
