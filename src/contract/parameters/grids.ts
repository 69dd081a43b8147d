import { copyForThreads, firstWhere, isNumberList } from "../../base/arrays.js";
import { GwsurError, show } from "../../base/errors.js";
import { intern, type Keyed } from "../../base/keyed.js";
import { checkRowLength } from "../../base/limits.js";

/** The same evenly spaced times for every row; t = 0 is the peak. */
export interface UniformTimeGrid {
  start: number;
  deltaT: number;
  length: number;
}

/** The same non-decreasing times for every row. */
export interface ListedTimeGrid {
  times: ArrayLike<number>;
}

/** LAL's own grid: each row starts at its `fLow`. */
export interface OwnTimeGrid {
  deltaT: number;
}

export type TimeGrid = UniformTimeGrid | ListedTimeGrid | OwnTimeGrid;

export type CheckedTimeGrid =
  | { kind: "uniform"; start: number; deltaT: number; length: number }
  | { kind: "listed"; times: Float64Array; length: number }
  | { kind: "own"; deltaT: number };

export type EvenTimeGrid = Exclude<CheckedTimeGrid, { kind: "listed" }>;

export function invalidGrid(problem: string): GwsurError {
  return new GwsurError("invalid-grid", problem);
}

/** The grid's keys in order, which tell its kind. */
function formOf(grid: unknown): string {
  if (typeof grid !== "object" || grid === null) return show(grid);
  const keys = Object.keys(grid).filter((key) => Reflect.get(grid, key) !== undefined);
  return `{ ${keys.sort().join(", ")} }`;
}

export function positive(name: string, value: unknown): number {
  if (typeof value === "number" && value > 0 && value < Number.POSITIVE_INFINITY) return value;
  throw invalidGrid(`${name} must be a positive number, not ${show(value)}.`);
}

export function risingList(name: string, list: unknown, strictly: boolean): Float64Array {
  if (!isNumberList(list) || list.length === 0) throw invalidGrid(`${name} must be an array of at least one number.`);
  checkRowLength(list.length, `The list of ${name}`);
  for (let i = 0; i < list.length; i++) {
    if (!Number.isFinite(list[i])) throw invalidGrid(`${name}[${i}] must be a finite number, not ${show(list[i])}.`);
    if (list[i] < list[i - 1] || (strictly && list[i] === list[i - 1])) {
      const rule = strictly ? "increase" : "not decrease";
      throw invalidGrid(`${name} must ${rule}, but ${name}[${i}] = ${list[i]} follows ${list[i - 1]}.`);
    }
  }
  return copyForThreads(list);
}

export function checkTimeGrid(grid: TimeGrid): CheckedTimeGrid {
  const { start, deltaT, length, times } = { ...grid } as UniformTimeGrid & ListedTimeGrid;
  switch (formOf(grid)) {
    case "{ deltaT }":
      return { kind: "own", deltaT: positive("deltaT", deltaT) };
    case "{ times }":
      return { kind: "listed", times: risingList("times", times, false), length: times.length };
    case "{ deltaT, length, start }":
      if (!Number.isFinite(start)) throw invalidGrid(`start must be a finite number, not ${show(start)}.`);
      if (!Number.isInteger(positive("length", length)))
        throw invalidGrid(`length must be a whole number, not ${length}.`);
      checkRowLength(length, "The grid");
      return { kind: "uniform", start, deltaT: positive("deltaT", deltaT), length };
    default:
      throw invalidGrid(`A time grid is { start, deltaT, length }, { times } or { deltaT }, not ${formOf(grid)}.`);
  }
}

/** Bins 0, deltaF, ..., fMax. */
export interface UniformFrequencyGrid {
  deltaF: number;
  fMax: number;
}

/** Any increasing frequencies. */
export interface ListedFrequencyGrid {
  frequencies: ArrayLike<number>;
}

export type FrequencyGrid = UniformFrequencyGrid | ListedFrequencyGrid;

/** The bins of a checked grid: `values` if they are listed, and otherwise multiples of `deltaF`. */
export interface FrequencyAxis extends Keyed {
  readonly length: number;
  readonly deltaF: number;
  readonly values?: Float64Array;
}

export function evenAxis(deltaF: number, length: number): FrequencyAxis {
  return { key: `${length} bins of ${deltaF}`, length, deltaF };
}

export function frequenciesOf({ values, length, deltaF }: FrequencyAxis): Float64Array {
  return values ?? new Float64Array(length).map((_, bin) => bin * deltaF);
}

/** The first bin at or above a frequency. */
export function binReaching({ values, length, deltaF }: Omit<FrequencyAxis, "key">, frequency: number): number {
  return values
    ? firstWhere(0, length, (bin) => values[bin] >= frequency)
    : Math.min(length, Math.ceil(frequency / deltaF));
}

export function checkFrequencyGrid(grid: FrequencyGrid): { axis: FrequencyAxis; fMax: number } {
  const { deltaF, fMax, frequencies } = { ...grid } as UniformFrequencyGrid & ListedFrequencyGrid;
  if (formOf(grid) === "{ frequencies }") {
    const { key, values } = intern(risingList("frequencies", frequencies, true));
    if (values[0] < 0) throw invalidGrid(`frequencies must not be negative, but the first is ${values[0]}.`);
    return { axis: { key, values, length: values.length, deltaF: Number.NaN }, fMax: values[values.length - 1] };
  }
  if (formOf(grid) !== "{ deltaF, fMax }")
    throw invalidGrid(`A frequency grid is { deltaF, fMax } or { frequencies }, not ${formOf(grid)}.`);
  // fMax is the last bin even if the division rounds down.
  const length = Math.floor((positive("fMax", fMax) / positive("deltaF", deltaF)) * (1 + 1e-12)) + 1;
  if (length < 2) throw invalidGrid(`fMax is ${fMax}, but must be at least deltaF, which is ${deltaF}.`);
  checkRowLength(length - 1, "The grid");
  return { axis: evenAxis(deltaF, length), fMax };
}
