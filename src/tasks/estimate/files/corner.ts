/** A corner plot in SVG: histograms with their medians and 90% intervals, and each pair's 50% and 90% regions. */
import { range } from "../../../base/arrays.js";
import { linearAxis } from "../../../io/plot/axes.js";
import { at, escaped } from "../../../io/plot/svg.js";
import { densityOf, outline } from "./corner-regions.js";

export interface CornerAxis {
  /** An underscore starts a subscript, as in "χ_eff". */
  label: string;
  values: Float64Array;
  /** The 5%, 50% and 95% points. */
  interval: readonly number[];
  /** The same in words. */
  caption: string;
  /** A simulated signal's own value. */
  truth?: number;
}

const SIDE = 190;
const GAP = 12;
const LEFT = 100;
const TOP = 100;
const BOTTOM = 84;
const RIGHT = 30;
const BINS = 32;
const PALE = "#c6dbef";
const MID = "#5ba3d0";
const DARK = "#08519c";
const TRUTH = "#d55e00";
/** The share of the samples at either end that may lie off an axis. */
const TAIL = 0.001;

const text = (x: number, y: number, markup: string, attributes = ""): string =>
  `<text x="${at(x)}" y="${at(y)}"${attributes}>${markup}</text>`;
const labelled = (label: string): string =>
  escaped(label).replace(/_(\w+)(.*)/, '<tspan dy="5" font-size="14">$1</tspan><tspan dy="-5">$2</tspan>');

interface ScaledAxis extends CornerAxis {
  /** Of the values, along the axis. */
  shares: Float64Array;
  pixel(value: number): number;
  ticks: { pixel: number; label: string }[];
}

function scaled(axis: CornerAxis): ScaledAxis {
  const sorted = axis.values.slice().sort();
  const tail = Math.floor(TAIL * sorted.length);
  const ends = [sorted[tail], sorted[sorted.length - 1 - tail], axis.truth ?? sorted[tail]];
  const low = Math.min(...ends);
  const high = Math.max(...ends);
  const { share, ticks } = linearAxis(low, high > low ? high : low + 1, 4.5);
  return {
    ...axis,
    shares: axis.values.map(share),
    pixel: (value: number): number => at(SIDE * share(value)),
    ticks: ticks.flatMap(({ value, label }) => (label ? [{ pixel: at(SIDE * share(value)), label }] : [])),
  };
}

function histogram({ shares, pixel, interval, label, caption }: ScaledAxis): string {
  const counts = range(BINS).fill(0);
  for (const share of shares) if (share >= 0 && share <= 1) counts[Math.min(BINS - 1, Math.floor(BINS * share))]++;
  const steps = counts.map(
    (count, bin) => `V${at(SIDE * (1 - (0.92 * count) / Math.max(...counts)))}H${at((SIDE * (bin + 1)) / BINS)}`,
  );
  return [
    `<path d="M0 ${SIDE}${steps.join("")}V${SIDE}" fill="${PALE}" stroke="${DARK}" stroke-width="1.5"/>`,
    `<path d="${interval.map((value) => `M${pixel(value)} 0v${SIDE}`).join("")}" stroke="${DARK}" stroke-dasharray="4"/>`,
    text(SIDE / 2, -32, labelled(label), ' font-size="18"'),
    text(SIDE / 2, -9, escaped(caption), ` font-size="${Math.min(16, Math.floor((1.85 * SIDE) / caption.length))}"`),
  ].join("");
}

function regions(x: ScaledAxis, y: ScaledAxis): string {
  const density = densityOf(x.shares, y.shares);
  const region = (mass: number, colour: string): string => {
    const loops = outline(density, mass).map(
      (loop) => `M${loop.map(([u, v]) => `${at(SIDE * u)} ${at(SIDE * (1 - v))}`).join(" ")}z`,
    );
    return `<path d="${loops.join("")}" fill="${colour}" fill-rule="evenodd" stroke="${DARK}" stroke-linejoin="round"/>`;
  };
  return region(0.9, PALE) + region(0.5, MID);
}

function panel(x: ScaledAxis, y: ScaledAxis, isLowest: boolean, isLeftmost: boolean): string {
  const parts = [x === y ? histogram(x) : regions(x, y)];
  const truths = [
    x.truth !== undefined && `M${x.pixel(x.truth)} 0v${SIDE}`,
    x !== y && y.truth !== undefined && `M0 ${at(SIDE - y.pixel(y.truth))}h${SIDE}`,
  ].filter(Boolean);
  if (truths.length) parts.push(`<path d="${truths.join("")}" stroke="${TRUTH}" stroke-width="1.5"/>`);
  const marks = [
    ...x.ticks.map(({ pixel }) => `M${pixel} ${SIDE}v-5`),
    ...(x === y ? [] : y.ticks).map(({ pixel }) => `M0 ${at(SIDE - pixel)}h5`),
  ];
  parts.push(`<path d="M0 0h${SIDE}v${SIDE}H0z${marks.join("")}" fill="none" stroke="#333"/>`);
  if (isLowest) {
    for (const { pixel, label } of x.ticks)
      parts.push(
        text(0, 0, label, ` text-anchor="end" transform="translate(${at(pixel + 6)} ${SIDE + 14}) rotate(-40)"`),
      );
    parts.push(text(SIDE / 2, SIDE + 72, labelled(x.label), ' font-size="18"'));
  }
  if (isLeftmost && x !== y) {
    parts.push(...y.ticks.map(({ pixel, label }) => text(-6, SIDE - pixel + 5, label, ' text-anchor="end"')));
    parts.push(text(-SIDE / 2, -68, labelled(y.label), ' font-size="18" transform="rotate(-90)"'));
  }
  return parts.join("");
}

/** `warnings` are written under the title in the colour of the true values. */
export function cornerPlot(title: string, given: CornerAxis[], warnings: readonly string[] = []): string {
  const axes = given.map(scaled);
  const panels = axes.flatMap((y, row) =>
    axes.slice(0, row + 1).map((x, column) => {
      const origin = `${LEFT + column * (SIDE + GAP)} ${TOP + row * (SIDE + GAP)}`;
      return `<g transform="translate(${origin})">${panel(x, y, row === axes.length - 1, column === 0)}</g>`;
    }),
  );
  const extent = axes.length * (SIDE + GAP) - GAP;
  const width = LEFT + Math.max(extent, 3 * SIDE) + RIGHT;
  const height = TOP + extent + BOTTOM;
  const key = [
    ["Medians and 90% intervals", "#333"],
    ["Shades hold 50% and 90%", "#333"],
    ...(axes.some(({ truth }) => truth !== undefined) ? [["Lines mark the simulated values", TRUTH]] : []),
    ...warnings.map((warning) => [warning, TRUTH]),
  ].map(([line, colour], i) =>
    text(width - RIGHT, TOP + 26 * i, escaped(line), ` font-size="18" text-anchor="end" fill="${colour}"`),
  );
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="sans-serif" font-size="15" text-anchor="middle">
<title>${escaped(title)}</title>
<rect width="100%" height="100%" fill="#fff"/>
${text(width / 2, 32, escaped(title), ' font-size="22"')}
${[...key, ...panels].join("\n")}
</svg>\n`;
}
