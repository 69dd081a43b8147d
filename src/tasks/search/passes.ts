/** Gives templates of each length their own times, and shares the work on the data between them. */
import { type Detector, planSegments, type SearchSegment, type Span, segmentSeconds } from "./segments.js";
import type { Group } from "./templates.js";

/** Seconds that a segment looks into the next, so that their border parts no coincidence on Earth. */
const LOOK_AHEAD = 0.05;

export interface Plan extends Group {
  readonly segments: readonly SearchSegment[];
}

/** One reading of the bank, against one segment. */
export interface Pass {
  readonly segment: SearchSegment;
  /** The same for passes that filter the same data. */
  readonly dataKey: string;
  readonly timeRange: Span;
  readonly groups: Group[];
}

/** Groups that need segments of the same size have them cut for the longest among them. */
export function planGroups(detectors: readonly Detector[], groups: readonly Group[], range: Span): Plan[] {
  const longest = new Map<number, number>();
  for (const { seconds } of groups) {
    const size = segmentSeconds(seconds);
    longest.set(size, Math.max(seconds, longest.get(size) ?? 0));
  }
  return groups.map((group) => ({
    ...group,
    segments: planSegments(detectors, group.seconds, range, longest.get(segmentSeconds(group.seconds))),
  }));
}

/** Passes over the same data follow each other. */
export function passesOf(plans: readonly Plan[]): Pass[] {
  const passes = new Map<string, Pass>();
  for (const plan of plans) {
    for (const [index, segment] of plan.segments.entries()) {
      const [from, to] = segment.valid;
      const next = plan.segments[index + 1]?.valid;
      const timeRange: Span = [from, next?.[0] === to ? Math.min(to + LOOK_AHEAD, next[1]) : to];
      const dataKey = `${segment.data} ${segment.detectors.map(({ series }) => series.name)}`;
      const key = `${dataKey} ${timeRange}`;
      if (!passes.has(key)) passes.set(key, { segment, dataKey, timeRange, groups: [] });
      passes.get(key)?.groups.push(plan);
    }
  }
  return [...passes.keys()].sort().map((key) => passes.get(key) as Pass);
}
