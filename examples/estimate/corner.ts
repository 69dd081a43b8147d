/** A corner plot in SVG: histograms with their 90% intervals, and each pair's 50% and 90% regions. */
import { interval } from "./posterior.js";

export interface Axis {
  label: string;
  values: Float64Array;
  digits: number;
}

const [BINS, CELL, GAP, LEFT, TOP, BOTTOM] = [24, 6, 12, 64, 60, 50];
const SIDE = BINS * CELL;

const escaped = (content: string): string => content.replace(/[<>&]/g, (mark) => `&#${mark.charCodeAt(0)};`);

function text(x: number, y: number, content: string, attributes = ""): string {
  return `<text x="${x}" y="${y}"${attributes}>${escaped(content)}</text>`;
}

function binned(axis: Axis) {
  const [min, max] = [axis.values.reduce((a, b) => Math.min(a, b)), axis.values.reduce((a, b) => Math.max(a, b))];
  const share = (value: number): number => (value - min) / (max - min || 1);
  return {
    ...axis,
    pixel: (value: number) => Math.round(SIDE * share(value)),
    bins: Array.from(axis.values, (value) => Math.min(BINS - 1, Math.floor(BINS * share(value)))),
    ticks: [0.15, 0.5, 0.85].map((at) => Number((min + at * (max - min)).toFixed(axis.digits))),
  };
}

type Binned = ReturnType<typeof binned>;

function histogram({ bins, values, pixel, digits }: Binned): string {
  const counts = new Array<number>(BINS).fill(0);
  for (const bin of bins) counts[bin]++;
  const steps = counts.map((count) => `V${Math.round(SIDE * (1 - (0.92 * count) / Math.max(...counts)))}h${CELL}`);
  const [low, median, high] = interval(values);
  const lines = [low, median, high].map((value) => `M${pixel(value)} 0v${SIDE}`).join("");
  return `<path d="M0 ${SIDE}${steps.join("")}V${SIDE}z" fill="#9ecae1"/>
<path d="${lines}" stroke="#08519c" stroke-dasharray="3"/>
${text(SIDE / 2, -6, `${median.toFixed(digits)} (${low.toFixed(digits)} to ${high.toFixed(digits)})`)}`;
}

function regions(x: Binned, y: Binned): string {
  const density = new Array<number>(BINS * BINS).fill(0);
  x.bins.forEach((column, sample) => {
    // Each sample also counts toward its neighbouring cells, which smooths the outlines.
    for (const dx of [-1, 0, 0, 1]) {
      for (const dy of [-1, 0, 0, 1]) {
        const [i, j] = [column + dx, y.bins[sample] + dy].map((bin) => Math.max(0, Math.min(BINS - 1, bin)));
        density[(BINS - 1 - j) * BINS + i] += 1 / (16 * x.bins.length);
      }
    }
  });
  const region = (mass: number, colour: string): string => {
    let held = 0;
    const level = density
      .toSorted((a, b) => b - a)
      .find((value) => {
        held += value;
        return held >= mass;
      });
    const inside = density.map((value) => (value >= (level ?? 0) ? "#" : " ")).join("");
    const runs = Array.from({ length: BINS }, (_, row) =>
      [...inside.slice(row * BINS, (row + 1) * BINS).matchAll(/#+/g)].map(
        ({ 0: run, index }) => `M${index} ${row}h${run.length}v1h-${run.length}z`,
      ),
    );
    return `<path transform="scale(${CELL})" d="${runs.flat().join("")}" fill="${colour}"/>`;
  };
  return region(0.9, "#9ecae1") + region(0.5, "#2171b5");
}

export function cornerPlot(title: string, given: Axis[]): string {
  const axes = given.map(binned);
  const panels = axes.flatMap((y, row) =>
    axes.slice(0, row + 1).map((x, column) => {
      const parts = [row === column ? histogram(x) : regions(x, y)];
      parts.push(`<rect width="${SIDE}" height="${SIDE}" fill="none" stroke="#555"/>`);
      if (row === axes.length - 1) {
        parts.push(...x.ticks.map((tick) => text(x.pixel(tick), SIDE + 16, String(tick))));
        parts.push(text(SIDE / 2, SIDE + 36, x.label));
      }
      if (column === 0 && row > 0) {
        parts.push(...y.ticks.map((tick) => text(-5, SIDE - y.pixel(tick) + 4, String(tick), ' text-anchor="end"')));
        parts.push(text(-SIDE / 2, -46, y.label, ' transform="rotate(-90)"'));
      }
      return `<g transform="translate(${LEFT + column * (SIDE + GAP)} ${TOP + row * (SIDE + GAP)})">${parts.join("")}</g>`;
    }),
  );
  const extent = axes.length * (SIDE + GAP);
  const [width, height] = [LEFT + extent, TOP + extent + BOTTOM - GAP];
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="sans-serif" font-size="12" text-anchor="middle">
<title>${escaped(title)}</title>
<rect width="100%" height="100%" fill="#fff"/>
${text(width / 2, 24, title, ' font-size="16"')}
${panels.join("\n")}
</svg>\n`;
}
