/** Filters a table's templates against segments, and keeps the loudest. */

import { SPEED_OF_LIGHT } from "../../base/constants.js";
import { type Warning, Warnings } from "../../base/warnings.js";
import { ownParameters } from "../../contract/parameters/declared.js";
import { type Binaries, SPIN_NAMES } from "../../contract/parameters/names.js";
import type { LikelihoodData } from "../../detectors/data.js";
import type { DataWarning } from "../../detectors/data-checks.js";
import { geometryOf } from "../../detectors/detectors.js";
import type { Causes } from "../../io/bank/journal.js";
import { SearchData } from "./data.js";
import type { Pass } from "./passes.js";
import { type Search, templatesIn } from "./templates.js";

/** Seconds allowed beyond the light travel time, for the error of each peak's time. */
const TIMING_ERROR = 0.005;

/** Those that tell one template from another. */
export function shownParameters({ info }: Pick<Search["model"], "info">): string[] {
  return ["mass1", "mass2", ...SPIN_NAMES, ...ownParameters(info.parameters).map(([name]) => name)];
}

export interface Peak {
  readonly detector: string;
  readonly snr: number;
  /** GPS seconds. */
  readonly time: number;
}

export interface Trigger {
  readonly row: number;
  readonly parameters: Record<string, number>;
  readonly networkSnr: number;
  /** The peaks that make up the network SNR. */
  readonly peaks: readonly Peak[];
}

export interface Findings {
  readonly triggers: Trigger[];
  readonly failures: Causes;
  readonly failedRows: ReadonlySet<number>;
  readonly warnings: Warning[];
  readonly dataWarnings: DataWarning[];
}

const networkSnrOf = (peaks: readonly Peak[]): number => Math.hypot(...peaks.map(({ snr }) => snr));

/** Picks, from one peak a detector, the loudest group of which every pair could be one signal. */
function coincidence(names: readonly string[]): (peaks: Peak[]) => Peak[] {
  const places = names.map((name) => geometryOf(name).vertex);
  const windows = places.map((a) =>
    places.map((b) => Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]) / SPEED_OF_LIGHT + TIMING_ERROR),
  );
  return (peaks) => {
    const groups: number[][] = [[]];
    for (const [i, { time }] of peaks.entries()) {
      const joinable = groups.filter((group) => group.every((j) => Math.abs(time - peaks[j].time) <= windows[i][j]));
      groups.push(...joinable.map((group) => [...group, i]));
    }
    return groups
      .map((group) => group.map((i) => peaks[i]))
      .reduce((a, b) => (networkSnrOf(b) > networkSnrOf(a) ? b : a));
  };
}

/** The `top` loudest, with each row once. */
function ranked(triggers: Trigger[], top: number): Trigger[] {
  const seen = new Set<number>();
  triggers.sort((a, b) => b.networkSnr - a.networkSnr || a.row - b.row);
  return triggers.filter(({ row }) => !seen.has(row) && seen.add(row)).slice(0, top);
}

/** `onProgress` counts templates times segments. */
export async function findLoudest(
  search: Search,
  passes: readonly Pass[],
  onProgress: (done: number) => void,
): Promise<Findings> {
  const { model, top, signal } = search;
  const source = new SearchData(search);
  const failures: Causes = {};
  const failedRows = new Set<number>();
  const warnings = new Warnings();
  const shown = shownParameters(model);
  let triggers: Trigger[] = [];
  let filtered = 0;
  let held: { key: string; data: LikelihoodData } | undefined;
  for (const { segment, dataKey, timeRange, groups } of passes) {
    if (held?.key !== dataKey) held = { key: dataKey, data: source.of(segment) };
    const names = held.data.detectors.map(({ name }) => name);
    const coincident = coincidence(names);
    for await (const { rows, binaries } of templatesIn(search, groups)) {
      const result = await model.matchedFilter(binaries as unknown as Binaries, held.data, {
        timeRange,
        signal,
        endAtIsco: true,
        onProgress: ({ done }) => onProgress(filtered + done),
      });
      filtered += rows.length;
      // The same rows fail in every segment.
      for (const { row, code, message } of result.problems) {
        if (failedRows.has(rows[row])) continue;
        failedRows.add(rows[row]);
        failures[code] ??= { count: 0, row: rows[row], message };
        failures[code].count++;
      }
      for (const warning of result.warnings) for (const i of warning.rows) warnings.add(warning, rows[i]);
      const { snr, time } = result;
      const threshold = triggers[top - 1]?.networkSnr ?? 0;
      for (let i = 0, at = 0; i < rows.length; i++, at += names.length) {
        const peaks = coincident(names.map((detector, d) => ({ detector, snr: snr[at + d], time: time[at + d] })));
        const networkSnr = networkSnrOf(peaks);
        if (!(networkSnr > threshold)) continue;
        const parameters = Object.fromEntries(shown.map((name) => [name, binaries[name][i]]));
        triggers.push({ row: rows[i], parameters, networkSnr, peaks });
      }
      triggers = ranked(triggers, top);
    }
  }
  return { triggers, failures, failedRows, warnings: warnings.list, dataWarnings: source.warnings };
}
