import { abridged } from "../../base/text.js";

/** In GPS seconds. */
export type Span = readonly [from: number, to: number];

export function describeSpans(spans: readonly Span[]): string {
  return `GPS ${abridged(spans.map((span) => span.map((time) => Number(time.toFixed(4))).join(" to ")))}`;
}
