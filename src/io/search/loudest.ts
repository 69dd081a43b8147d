/** Filters a table's templates against segments, and keeps the loudest. */
import { geometryOf } from "../../analysis/detectors.js";
import type { Model } from "../../api/model.js";
import { SPEED_OF_LIGHT } from "../../base/constants.js";
import { generousChirpTime } from "../../math/chirp.js";
import { type Binaries, SPIN_NAMES } from "../../parameters/names.js";
import type { Failures } from "../bank/writer.js";
import type { Table } from "../tables/table.js";
import { dataOf, type SearchSegment } from "./segments.js";

/** Seconds allowed beyond the light travel time, for the error of each peak's time. */
const TIMING_ERROR = 0.005;
/** Seconds that a segment looks into the next, so that their border parts no coincidence on Earth. */
const LOOK_AHEAD = 0.05;
const SHOWN = ["mass1", "mass2", ...SPIN_NAMES];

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

export interface Search {
  readonly model: Model;
  readonly table: Table;
  readonly fLow: number;
  readonly fMax: number;
  readonly top: number;
}

/** Templates with no fLow of their own start with the band. */
async function* templatesOf({ table, fLow }: Search): AsyncGenerator<[first: number, Record<string, Float64Array>]> {
  let first = 0;
  for await (const { rows, binaries } of table.batches(0, table.rows)) {
    yield [first, { ...binaries, fLow: binaries.fLow.map((own) => (own === 0 ? fLow : own)) }];
    first += rows;
  }
}

export async function longestTemplate(search: Search): Promise<{ row: number; seconds: number }> {
  // A model that is built in time must fit into the segment whole, even where it is below the band.
  const lowest = search.model.info.domain === "frequency" ? search.fLow : 0;
  let longest = { row: 0, seconds: 0 };
  for await (const [first, { mass1, mass2, fLow }] of templatesOf(search)) {
    for (let i = 0; i < mass1.length; i++) {
      const seconds = generousChirpTime(mass1[i], mass2[i], Math.max(lowest, fLow[i]));
      if (Number.isFinite(seconds) && seconds > longest.seconds) longest = { row: first + i, seconds };
    }
  }
  return longest;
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
  segments: readonly SearchSegment[],
  onProgress: (done: number) => void,
): Promise<{ triggers: Trigger[]; failures: Failures }> {
  const { model, table, fLow, fMax, top } = search;
  const failures: Failures = {};
  let triggers: Trigger[] = [];
  for (const [index, segment] of segments.entries()) {
    const data = dataOf(segment, fLow, fMax);
    const names = data.detectors.map(({ name }) => name);
    const coincident = coincidence(names);
    const [[from, to], next] = [segment.valid, segments[index + 1]?.valid];
    const timeRange = [from, next?.[0] === to ? Math.min(to + LOOK_AHEAD, next[1]) : to] as const;
    for await (const [first, binaries] of templatesOf(search)) {
      const { rows, snr, time, problems } = await model.matchedFilter(binaries as unknown as Binaries, data, {
        timeRange,
        onProgress: ({ done }) => onProgress(index * table.rows + first + done),
      });
      // The same rows fail in every segment.
      for (const { row, code, message } of index === 0 ? problems : []) {
        failures[code] ??= { count: 0, row: first + row, message };
        failures[code].count++;
      }
      const threshold = triggers[top - 1]?.networkSnr ?? 0;
      for (let row = 0, at = 0; row < rows; row++, at += names.length) {
        const peaks = coincident(names.map((detector, d) => ({ detector, snr: snr[at + d], time: time[at + d] })));
        const networkSnr = networkSnrOf(peaks);
        if (!(networkSnr > threshold)) continue;
        const parameters = Object.fromEntries(SHOWN.map((name) => [name, binaries[name][row]]));
        triggers.push({ row: first + row, parameters, networkSnr, peaks });
      }
      triggers = ranked(triggers, top);
    }
  }
  return { triggers, failures };
}
