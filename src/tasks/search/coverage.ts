/** Which times a search covered, and which of them its longer templates could not. */
import { abridged } from "../../base/text.js";
import { describeSpans } from "../../io/strain/spans.js";
import type { Plan } from "./passes.js";
import { type Detector, EDGE, type Span } from "./segments.js";
import type { Group } from "./templates.js";

type SpansByDetector = Record<string, Span[]>;

export interface LeftOut extends Group {
  /** No time at all was searched with these rows. */
  readonly wholly: boolean;
  /** The times that were searched with other rows only. */
  readonly spans: SpansByDetector;
}

/** How many spans, rows or groups a message names. */
const NAMED = 5;

function joined(spans: readonly Span[]): Span[] {
  const whole: Span[] = [];
  for (const [from, to] of spans) whole.push([whole.at(-1)?.[1] === from ? (whole.pop() as Span)[0] : from, to]);
  return whole;
}

/** A longer template starts later in each span of data, and ends with the shorter ones. */
function missing(all: readonly Span[], own: readonly Span[]): Span[] {
  return all
    .map(([from, to]): Span => [from, own.find((span) => span[1] === to)?.[0] ?? to])
    .filter(([from, to]) => from < to);
}

/** `plans` start with the shortest templates, whose times include those of all others. */
export function coverageOf(
  detectors: readonly Detector[],
  plans: readonly Plan[],
): { searched: SpansByDetector; leftOut: LeftOut[] } {
  const timesOf = ({ segments }: Plan, detector: Detector): Span[] =>
    joined(segments.filter((segment) => segment.detectors.includes(detector)).map(({ valid }) => valid));
  const byDetector = (spansOf: (detector: Detector) => Span[]): SpansByDetector =>
    Object.fromEntries(detectors.map((one) => [one.series.name, spansOf(one)]));
  const searched = byDetector((one) => timesOf(plans[0], one));
  const leftOut = plans.map((plan) => ({
    seconds: plan.seconds,
    rows: plan.rows,
    wholly: plan.segments.length === 0,
    spans: byDetector((one) => missing(searched[one.series.name], timesOf(plan, one))),
  }));
  return { searched, leftOut: leftOut.filter(({ spans }) => Object.values(spans).some((own) => own.length > 0)) };
}

function describeGroup({ seconds, rows, wholly, spans }: LeftOut): string {
  const times = Object.entries(spans).flatMap(([name, own]) => (own.length ? `${name} ${describeSpans(own)}` : []));
  const which = `${rows.length === 1 ? "row" : "rows"} ${abridged(rows)} (up to ${seconds} s long)`;
  return `  ${which}: ${wholly ? "not searched at all" : times.join("; ")}`;
}

/** Lines for people, with the longest templates first. */
export function describeLeftOut(leftOut: readonly LeftOut[]): string[] {
  if (leftOut.length === 0) return [];
  const count = (groups: readonly LeftOut[]): number => groups.reduce((sum, { rows }) => sum + rows.length, 0);
  const rest = leftOut.slice(0, -NAMED);
  const never = count(rest.filter(({ wholly }) => wholly));
  return [
    `Left out, as a template needs its length and ${EDGE} s of strain before its peak (give earlier strain, or raise --f-low):`,
    ...leftOut.slice(-NAMED).reverse().map(describeGroup),
    ...(rest.length
      ? [`  and ${count(rest)} shorter ones, ${never} of them not searched at all; --json lists them`]
      : []),
  ];
}
