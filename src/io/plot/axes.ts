/** Scales, and their ticks at round numbers. */
import { range } from "../../base/arrays.js";

export interface Axis {
  /** From 0 at the low end to 1 at the high end. */
  share(value: number): number;
  /** Minor ticks have no label. Labels are SVG markup. */
  readonly ticks: readonly { value: number; label?: string }[];
}

const signed = (value: number): string => String(Number(value.toPrecision(12))).replace("-", "\u2212");

export const powerOfTen = (exponent: number): string =>
  `10<tspan dy="-6" font-size="10">${signed(exponent)}</tspan><tspan dy="6">\u200b</tspan>`;

function wholeNumbers(low: number, high: number): number[] {
  return range(Math.max(0, Math.floor(high) - Math.ceil(low) + 1)).map((i) => Math.ceil(low) + i);
}

/** Labels are in multiples of `unit`. */
export function linearAxis(low: number, high: number, mostLabels: number, unit = 1): Axis {
  const rough = (high - low) / mostLabels;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const multiple = [1, 2, 5].find((m) => m * decade >= rough) ?? 10;
  const parts = multiple === 2 ? 4 : 5;
  const step = (multiple * decade) / parts;
  return {
    share: (value) => (value - low) / (high - low),
    ticks: wholeNumbers(low / step, high / step).map((i) => ({
      value: i * step,
      label: i % parts ? undefined : signed((i * step) / unit),
    })),
  };
}

export function logAxis(low: number, high: number): Axis {
  const decades = Math.log10(high / low);
  const share = (value: number): number => Math.log10(value / low) / decades;
  const labelled = decades > 3 ? [1] : decades > 0.8 ? [1, 2, 5] : [1, 2, 3, 4, 5, 6, 8];
  const isPlain = low >= 1e-3 && high <= 1e6;
  if (isPlain && decades < 0.4) return { share, ticks: linearAxis(low, high, 8).ticks };
  const ticks = wholeNumbers(Math.log10(low) - 1, Math.log10(high)).flatMap((exponent) =>
    wholeNumbers(1, 9).map((digit) => {
      const value = Number(`${digit}e${exponent}`);
      if (isPlain) return { value, label: labelled.includes(digit) ? signed(value) : undefined };
      return { value, label: digit === 1 ? powerOfTen(exponent) : undefined };
    }),
  );
  return { share, ticks: ticks.filter(({ value }) => value >= low && value <= high) };
}
