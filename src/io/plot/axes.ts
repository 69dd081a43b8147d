/** Scales, and their ticks at round numbers. d3 is slow to load, so whatever draws is imported only when it is needed. */
import { tickStep } from "d3-array";
import { scaleLinear, scaleLog } from "d3-scale";

export interface Axis {
  /** From 0 at the low end to 1 at the high end. */
  share(value: number): number;
  /** Minor ticks have no label. Labels are SVG markup. */
  readonly ticks: readonly { value: number; label?: string }[];
}

const MINOR_TICKS = 5;

const signed = (value: number): string => String(Number(value.toPrecision(12))).replace("-", "\u2212");

export const powerOfTen = (exponent: number): string =>
  `10<tspan dy="-6" font-size="10">${signed(exponent)}</tspan><tspan dy="6">\u200b</tspan>`;

/** Labels are in multiples of `unit`. */
export function linearAxis(low: number, high: number, mostLabels: number, unit = 1): Axis {
  const share = scaleLinear([low, high], [0, 1]);
  // d3 takes the nearest round step, which may give this many more ticks than it was asked for.
  const step = tickStep(low, high, mostLabels / Math.SQRT2);
  const isLabelled = (value: number): boolean => Math.abs(value / step - Math.round(value / step)) < 0.1;
  const ticks = share
    .ticks((MINOR_TICKS * (high - low)) / step)
    .map((value) => ({ value, label: isLabelled(value) ? signed(value / unit) : undefined }));
  return { share, ticks };
}

function labelledDigits(decades: number): number[] {
  if (decades > 3) return [1];
  return decades > 0.8 ? [1, 2, 5] : [1, 2, 3, 4, 5, 6, 8];
}

export function logAxis(low: number, high: number): Axis {
  const scale = scaleLog([low, high], [0, 1]);
  // The scale gives NaN at 0, which should lie far under the axis.
  const share = (value: number): number => scale(Math.max(value, Number.MIN_VALUE));
  const decades = Math.log10(high / low);
  const isPlain = low >= 1e-3 && high <= 1e6;
  if (isPlain && decades < 0.4) return { share, ticks: linearAxis(low, high, 8).ticks };
  const labelOf = (value: number): string | undefined => {
    const [digit, exponent] = value.toExponential(2).split("e").map(Number);
    if (isPlain) return labelledDigits(decades).includes(digit) ? signed(value) : undefined;
    return digit === 1 ? powerOfTen(exponent) : undefined;
  };
  // Asked for more ticks than there are decades, it gives every digit of each.
  return { share, ticks: scale.ticks(Math.ceil(decades) + 1).map((value) => ({ value, label: labelOf(value) })) };
}
