/** The report of a training: each row's mismatch against each parameter, and their distribution. */
import { range } from "../../base/arrays.js";
import type { AlignedBinary } from "../../families/trained/variables.js";
import { linearAxis, logAxis } from "../../io/plot/axes.js";
import { chart, type Marks, type Panel } from "../../io/plot/chart.js";
import type { Point } from "../../io/plot/curves.js";
import { varyingIn } from "./coverage.js";
import type { Trained } from "./fit.js";
import { describeMismatches } from "./verdict.js";

const LEAST_SHOWN = 1e-14;

export function trainingReport({ surrogate, mismatches }: Trained, binaries: readonly AlignedBinary[]): string {
  const { about, box } = surrogate;
  const shown = mismatches.map((mismatch) => Math.max(LEAST_SHOWN, mismatch));
  const sorted = shown.toSorted();
  const y = logAxis(Math.min(sorted[0], about.tolerance) / 3, 3 * Math.max(about.worstMismatch, about.tolerance));
  const panelOf = (xTitle: string, [low, high]: readonly number[], points: Point[], style: Marks["style"]): Panel => {
    const tolerance = [low, high].map((x): Point => [x, about.tolerance]);
    return {
      x: linearAxis(low, high, 6),
      y,
      xTitle,
      yTitle: "Mismatch",
      marks: [
        { points, style, colour: 0, label: "A row, from the fit that leaves it out" },
        { points: tolerance, style: "dashed", colour: 1, label: "The tolerance" },
      ],
    };
  };
  const ranks = Array.from(sorted, (mismatch, i): Point => [(100 * (i + 1)) / sorted.length, mismatch]);
  const panels = [
    panelOf("Percentile", [0, 100], ranks, "line"),
    ...varyingIn(box).map((name) =>
      panelOf(
        name,
        box[name],
        binaries.map((binary, i) => [binary[name], shown[i]]),
        "dots",
      ),
    ),
  ];
  return chart(
    [`${about.name}: ${describeMismatches(about)}`, `Mismatch of ${about.measure}`],
    range(Math.ceil(panels.length / 2)).map((row) => panels.slice(2 * row, 2 * row + 2)),
  );
}
