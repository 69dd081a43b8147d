/** Cuts strain into overlapping segments whose uncorrupted middles tile it. Their edges are whole GPS seconds. */

import { nextPowerOfTwo } from "../../base/math/fft.js";
import type { Span } from "../../io/strain/spans.js";
import type { Detector } from "../detectors.js";

export type { Detector, Span };

/** Seconds: the window's rise, and how far the whitening filter carries it. */
export const RISE = 3;
const RINGING = 2;
/** The seconds that are corrupt at a segment's end. At its start, the template's length adds to them. */
export const EDGE = RISE + RINGING;

export interface SearchSegment {
  readonly data: Span;
  /** Where peaks count. */
  readonly valid: Span;
  /** The detectors with data throughout. */
  readonly detectors: readonly Detector[];
}

export const spanAround = ({ spans }: Detector, [from, to]: Span): Span | undefined =>
  spans.find((span) => span[0] <= from && to <= span[1]);

/** The seconds in a whole segment, for templates of this length. */
export const segmentSeconds = (templateSeconds: number): number =>
  nextPowerOfTwo(Math.max(32, 2 * (Math.ceil(templateSeconds) + 2 * EDGE)));

/**
 * The segments for templates of one length. They are cut as for templates of `sharedSeconds`, which may be longer, so
 * that both can use the same data; only the first of a span is valid from an earlier time.
 */
export function planSegments(
  all: readonly Detector[],
  templateSeconds: number,
  [first, last]: Span,
  sharedSeconds = templateSeconds,
): SearchSegment[] {
  const lead = EDGE + Math.ceil(templateSeconds);
  const sharedLead = EDGE + Math.ceil(sharedSeconds);
  const step = segmentSeconds(sharedSeconds) - sharedLead - EDGE;
  const usable = all.flatMap(({ spans }) => spans.filter(([from, to]) => to - from > lead + EDGE));
  // Between two cuts the same detectors have data.
  const cuts = [...new Set(usable.flatMap(([from, to]) => [from + lead, to - EDGE]))].sort((a, b) => a - b);
  return cuts.slice(1).flatMap((cut, i) => {
    const around = all.map((detector) => spanAround(detector, [cuts[i] - lead, cut + EDGE]));
    const detectors = all.filter((_, d) => around[d]);
    const end = Math.min(cut, Math.ceil(last));
    let from = Math.max(cuts[i], Math.floor(first));
    let start = Math.max(from - sharedLead, ...around.map((span) => span?.[0] ?? -Infinity));
    const segments: SearchSegment[] = [];
    for (; detectors.length > 0 && from < end; start += step) {
      const to = Math.min(end, start + sharedLead + step);
      segments.push({ data: [start, to + EDGE], valid: [Math.max(from, first), Math.min(to, last)], detectors });
      from = to;
    }
    return segments;
  });
}
