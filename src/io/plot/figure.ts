/** An SVG of two panels, plus above cross, with a legend beneath. */
import { extent } from "d3-array";
import { type Axis, linearAxis, logAxis, powerOfTen } from "./axes.js";
import { type Domain, FAINT, type Point } from "./curves.js";
import { at, COLOURS, DASHES, escaped, shortened, text } from "./svg.js";

export interface Trace {
  readonly label: string;
  /** Plus, then cross. */
  readonly curves: readonly Point[][];
}

const WIDTH = 800;
const LEFT = 84;
const RIGHT = 776;
const TOP = 36;
const PANEL = 200;
const GAP = 14;
const LINE = 19;
const BOTTOM = TOP + 2 * PANEL + GAP;

const stroke = (i: number): string =>
  `fill="none" stroke="${COLOURS[i % COLOURS.length]}" stroke-dasharray="${DASHES[Math.floor(i / COLOURS.length)]}"`;

const rangeOf = (values: number[]): [number, number] => extent(values) as [number, number];

/** The axis that both panels share, and each one's title. */
function strainAxis(traces: readonly Trace[], domain: Domain): [Axis, (polarization: string) => string] {
  const sizes = traces.map(({ curves }) => rangeOf(curves.flat().map(([, y]) => Math.abs(y))));
  const [, peak] = rangeOf(sizes.flat());
  const h = (polarization: string): string =>
    `<tspan font-style="italic">h</tspan><tspan dy="4" font-size="11">${polarization}</tspan><tspan dy="-4">\u200b</tspan>`;
  if (domain === "time") {
    const exponent = Math.floor(Math.log10(peak));
    const axis = linearAxis(-1.12 * peak, 1.12 * peak, 7, 10 ** exponent);
    return [axis, (polarization) => `Strain ${h(polarization)} / ${powerOfTen(exponent)}`];
  }
  const [floor] = rangeOf(sizes.map(([least, most]) => Math.max(least, FAINT.frequency * most)));
  const axis = logAxis(Math.min(floor, peak / 50), 2 * peak);
  return [axis, (polarization) => `|${h(polarization)}(<tspan font-style="italic">f</tspan>\u2009)| (1/Hz)`];
}

function panel(index: number, traces: readonly Trace[], xAxis: Axis, yAxis: Axis, title: string): string[] {
  const top = TOP + index * (PANEL + GAP);
  const bottom = top + PANEL;
  const x = (value: number): number => at(LEFT + (RIGHT - LEFT) * xAxis.share(value));
  // A zero on a logarithmic axis goes just under the frame, where it is clipped.
  const y = (value: number): number => at(bottom - PANEL * Math.max(-0.05, yAxis.share(value)));
  const grid: string[] = [];
  const marks: string[] = [];
  const labels: string[] = [];
  for (const { value, label } of xAxis.ticks) {
    marks.push(`M${x(value)} ${top}v${label ? 6 : 3}M${x(value)} ${bottom}v${label ? -6 : -3}`);
    if (label) grid.push(`M${x(value)} ${top}V${bottom}`);
    if (label && bottom === BOTTOM) labels.push(text(x(value), bottom + 19, "middle", label));
  }
  for (const { value, label } of yAxis.ticks) {
    marks.push(`M${LEFT} ${y(value)}h${label ? 6 : 3}M${RIGHT} ${y(value)}h${label ? -6 : -3}`);
    if (label) grid.push(`M${LEFT} ${y(value)}H${RIGHT}`);
    if (label) labels.push(text(LEFT - 7, y(value) + 5, "end", label));
  }
  const frame = `x="${LEFT}" y="${top}" width="${RIGHT - LEFT}" height="${PANEL}"`;
  return [
    `<clipPath id="panel${index}"><rect ${frame}/></clipPath>`,
    `<path d="${grid.join("")}" stroke="#e6e6e6" stroke-width="0.7"/>`,
    `<g clip-path="url(#panel${index})" stroke-width="1.2" stroke-linejoin="round">`,
    ...traces.map(
      ({ curves }, i) =>
        `<polyline ${stroke(i)} points="${curves[index].map(([a, b]) => `${x(a)},${y(b)}`).join(" ")}"/>`,
    ),
    "</g>",
    `<path d="${marks.join("")}" stroke="#000" stroke-width="0.8"/><rect ${frame} fill="none" stroke="#000"/>`,
    ...labels,
    `<g transform="translate(24 ${top + PANEL / 2}) rotate(-90)">${text(0, 0, "middle", title)}</g>`,
  ];
}

/** `origin` says what is at t = 0. */
export function figure(
  title: string,
  traces: readonly Trace[],
  domain: Domain,
  limits?: readonly number[],
  origin = "the peak",
): string {
  const [low, high] = limits ?? rangeOf(traces.flatMap(({ curves }) => curves.flat().map(([x]) => x)));
  // A long inspiral's merger would hide under the frame.
  const margin = limits ? 0 : 0.015 * (high - low);
  const xAxis = domain === "time" ? linearAxis(low, high + margin, 10) : logAxis(low, high);
  const [yAxis, titleOf] = strainAxis(traces, domain);
  const legend = BOTTOM + 68;
  const height = legend + LINE * traces.length;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" font-family="Helvetica, Arial, sans-serif" font-size="14">`,
    `<title>${escaped(title)}</title>`,
    `<rect width="${WIDTH}" height="${height}" fill="#fff"/>`,
    text(LEFT, TOP - 12, "start", escaped(shortened(title))),
    ...["+", "\u00d7"].flatMap((polarization, i) => panel(i, traces, xAxis, yAxis, titleOf(polarization))),
    text((LEFT + RIGHT) / 2, BOTTOM + 42, "middle", domain === "time" ? `Time from ${origin} (s)` : "Frequency (Hz)"),
    '<g font-size="13">',
    ...traces.flatMap(({ label }, i) => [
      `<path d="M${LEFT} ${legend + LINE * i - 4}h26" ${stroke(i)} stroke-width="2"/>`,
      text(LEFT + 34, legend + LINE * i, "start", escaped(shortened(label))),
    ]),
    "</g>",
    "</svg>\n",
  ].join("\n");
}
