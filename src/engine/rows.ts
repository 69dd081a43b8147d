/** Makes Rows from the caller's columns, and refuses those that the model cannot take. */
import { MEGAPARSEC_METRES, SOLAR_MASS_METRES, SOLAR_MASS_SECONDS } from "../base/constants.js";
import { rounded } from "../base/errors.js";
import type { Cause } from "../base/warnings.js";
import { Fault, Given, Row, type Rows, type RowView, rowAt } from "../contract/layout/row.js";
import type { ModelInfo, Span } from "../contract/model.js";
import { type Columns, valueAt } from "../contract/parameters/columns.js";
import { ownParameters, type Parameter, precessingSpins } from "../contract/parameters/declared.js";
import { contains, describeBox, describeRegions } from "../contract/parameters/ranges.js";
import type { RowFields } from "../contract/row-fields.js";
import { boxCheck } from "./box.js";
import { fillSpins } from "./one-binary.js";
import type { Session } from "./session.js";
import type { ProblemCode, Report } from "./status.js";

type Refusal = [ProblemCode, string] | undefined;
type Values = Columns["values"];

const POSITIVE = ["mass1", "mass2", "totalMass", "q", "distance"];
const FREQUENCY_RANGES: Record<string, Parameter["range"]> = { fLow: { min: 0 }, fRef: { min: 0 } };

interface Rule {
  readonly min: number;
  readonly max: number;
  readonly positive: boolean;
  readonly zero: boolean;
}

const knownRules = new WeakMap<ModelInfo, Map<string, Rule>>();

function ruleFor(info: ModelInfo, name: string): Rule {
  const known = knownRules.get(info)?.get(name);
  if (known) return known;
  const { min = Number.NEGATIVE_INFINITY, max = Number.POSITIVE_INFINITY } =
    info.parameters[name]?.range ?? FREQUENCY_RANGES[name] ?? {};
  const rule = {
    min,
    max,
    positive: POSITIVE.includes(name),
    zero: name in precessingSpins && !(name in info.parameters),
  };
  knownRules.set(info, (knownRules.get(info) ?? new Map()).set(name, rule));
  return rule;
}

/** Checks one column at a time, which is fastest. A row with several faults is refused for the first. */
function checkValues(info: ModelInfo, values: Values, count: number): Refusal[] {
  const refusals: Refusal[] = [];
  for (const name in values) {
    const column = values[name];
    const { min, max, positive, zero } = ruleFor(info, name);
    for (let i = 0; i < count; i++) {
      const value = valueAt(column, i);
      if (!Number.isFinite(value)) refusals[i] ??= ["not-finite", `${name} is ${value}, but must be a finite number.`];
      else if (positive && value <= 0) refusals[i] ??= ["out-of-range", `${name} is ${value}, but must be above 0.`];
      else if (value < min) refusals[i] ??= ["out-of-range", `${name} is ${value}, but must be ${min} or more.`];
      else if (value > max) refusals[i] ??= ["out-of-range", `${name} is ${value}, but must be ${max} or less.`];
      else if (zero && value !== 0) {
        refusals[i] ??= ["in-plane-spin", `${name} is ${value}, but must be 0: ${info.name} takes aligned spins only.`];
      }
    }
  }
  return refusals;
}

/** Puts the declared parameters into the rows, with the heavier body's first. */
function fillDeclared({ data, stride, count }: Rows, fields: RowFields, values: Values): void {
  for (const name in fields) {
    const column = values[name];
    const { at, swappedAt, swappedSign } = fields[name];
    for (let i = 0; i < count; i++) {
      const value = valueAt(column, i);
      if (data[i * stride + Row.at.swapped]) data[i * stride + swappedAt] = swappedSign * value;
      else data[i * stride + at] = value;
    }
  }
}

function fillCommon(row: RowView, span: Span, values: Values, i: number): void {
  const geometric = "q" in values;
  const mass1 = valueAt(geometric ? values.q : values.mass1, i);
  const mass2 = geometric ? 1 : valueAt(values.mass2, i);
  const swapped = mass1 < mass2;
  row.swapped = Number(swapped);
  row.q = swapped ? mass2 / mass1 : mass1 / mass2;
  row.inclination = wrapped(valueAt(values.inclination, i));
  row.phiRef = wrapped(valueAt(values.phiRef, i));
  row.totalMassSeconds = geometric ? 1 : (mass1 + mass2) * SOLAR_MASS_SECONDS;
  row.strainScale = geometric
    ? 1
    : ((mass1 + mass2) * SOLAR_MASS_METRES) / (valueAt(values.distance, i) * MEGAPARSEC_METRES);
  row.fLow = valueAt(values.fLow, i);
  row.fRef = valueAt(values.fRef, i) || (span.defaultReference === "fLow" ? row.fLow : 0);
  row.given = (row.fLow > 0 ? Given.fLow : 0) | (valueAt(values.fRef, i) > 0 ? Given.fRef : 0);
}

/** The kernels' sines hold for angles up to 1e13. */
function wrapped(angle: number): number {
  return Math.abs(angle) < 1e6 ? angle : Math.atan2(Math.sin(angle), Math.cos(angle));
}

function describeRatio(values: Values, i: number, q: number): string {
  if ("q" in values) return `q is ${valueAt(values.q, i)}`;
  return `The mass ratio q of mass1 = ${valueAt(values.mass1, i)} and mass2 = ${valueAt(values.mass2, i)} is ${rounded(q)}`;
}

function describeSpin(values: Values, i: number, body: number, magnitude: number): string {
  const components = ["x", "y", "z"].map((axis) => `spin${body}${axis} = ${valueAt(values[`spin${body}${axis}`], i)}`);
  return `spin${body} has magnitude ${rounded(magnitude)} (${components.join(", ")})`;
}

/** These limits lie far beyond any black hole's mass. Outside them, powers of the mass overflow. */
const TOTAL_MASS = { least: 1e-9, most: 1e15 };
const MOST_UNEQUAL = 1e9;

/** Returns a refusal, or whether the row is extrapolated. */
function checkBinary({ name, ranges, domain }: ModelInfo, row: RowView, values: Values, i: number): Refusal | boolean {
  const { q } = row;
  const spin1 = Math.sqrt(row.spin1x ** 2 + row.spin1y ** 2 + row.spin1z ** 2);
  const spin2 = Math.sqrt(row.spin2x ** 2 + row.spin2y ** 2 + row.spin2z ** 2);
  const spin = Math.max(spin1, spin2);
  const trained = contains(ranges.trained, q, spin);
  if (!trained && !ranges.allowed.some((region) => contains(region, q, spin))) {
    const causes = [
      !contains(ranges.trained, q, 0) && describeRatio(values, i, q),
      !contains(ranges.trained, 1, spin) && describeSpin(values, i, spin1 >= spin2 === !row.swapped ? 1 : 2, spin),
    ];
    return [
      "out-of-range",
      `${causes.filter(Boolean).join(" and ")}, but ${name} allows ${describeRegions(ranges.allowed)}.`,
    ];
  }
  if (q > MOST_UNEQUAL)
    return [
      "out-of-range",
      `${describeRatio(values, i, q)}, but the masses may differ by a factor of ${MOST_UNEQUAL} at most.`,
    ];
  const total = row.totalMassSeconds / SOLAR_MASS_SECONDS;
  if (!(total >= TOTAL_MASS.least && total <= TOTAL_MASS.most)) {
    return [
      "out-of-range",
      `mass1 + mass2 is ${rounded(total)}, but must lie between ${TOTAL_MASS.least} and ${TOTAL_MASS.most.toExponential()}.`,
    ];
  }
  if (row.strainScale > 1e6) {
    return [
      "out-of-range",
      `distance is ${valueAt(values.distance, i)} Mpc, but must be above ${rounded((total * SOLAR_MASS_METRES) / MEGAPARSEC_METRES / 1e6)}.`,
    ];
  }
  if (domain === "time" && row.fRef < row.fLow) {
    return ["out-of-range", `fRef is ${row.fRef}, but must be 0 or at least fLow, which is ${row.fLow}.`];
  }
  const { trainedUpTo } = ranges;
  for (const own in trainedUpTo) if (valueAt(values[own], i) > trainedUpTo[own]) return true;
  return !trained;
}

function extrapolated({ name, ranges }: ModelInfo): Cause {
  const region = ranges.boxes ? describeBox(ranges.boxes.trained) : describeRegions([ranges.trained]);
  const limits = Object.entries(ranges.trainedUpTo ?? {}).map(([own, most]) => `${own} <= ${most}`);
  const range = [region, ...limits].join(", ");
  return {
    code: "extrapolated",
    message: `The binary is outside ${name}'s training range (${range}), where its accuracy is unknown. Stay inside, or compare with another model.`,
  };
}

/** `values` are the columns of these rows alone. */
export function fillRows(model: Pick<Session, "info" | "fields">, values: Values, rows: Rows, report: Report): void {
  const { info, fields } = model;
  const checkBox = info.ranges.boxes && boxCheck(model, info.ranges.boxes);
  const refusals = checkValues(info, values, rows.count);
  rows.data.fill(0);
  for (let i = 0; i < rows.count; i++) if (!refusals[i]) fillCommon(rowAt(rows, i), info.span, values, i);
  fillDeclared(rows, fields, values);
  let outside: Cause | undefined;
  for (let i = 0; i < rows.count; i++) {
    const row = rowAt(rows, i);
    if (info.binary) fillSpins(row, info.binary);
    const inBox = refusals[i] ? false : (checkBox?.(rows.data, i * rows.stride) ?? false);
    const verdict: Refusal | boolean =
      typeof inBox === "string"
        ? ["out-of-range", inBox]
        : (refusals[i] ?? (checkBinary(info, row, values, i) || inBox));
    if (Array.isArray(verdict)) {
      row.fault = Fault.refused;
      report.fail(i, ...verdict);
    } else if (verdict) {
      outside ??= extrapolated(info);
      report.warn(i, outside);
    }
  }
}

function describeStraying({ name, parameters, ranges }: ModelInfo, values: Values, i: number, q: number): string {
  const suspects = ranges.precessing ? Object.entries(parameters) : ownParameters(parameters);
  const given = suspects
    .filter(([parameter, declared]) => valueAt(values[parameter], i) !== declared.default)
    .map(([parameter]) => `${parameter} = ${valueAt(values[parameter], i)}`);
  return `With ${[`q = ${rounded(q)}`, ...given].join(", ")}, ${name} breaks down: its phase spreads the signal over far more time than an inspiral takes, so it has no time series.`;
}

/** Reports the faults that planning and placing have found. */
export function reportFaults(info: ModelInfo, values: Values, rows: Rows, report: Report): void {
  const unit = "q" in values ? "cycles per M" : "Hz";
  for (let i = 0; i < rows.count; i++) {
    const row = rowAt(rows, i);
    if (row.fault === Fault.none || row.fault === Fault.refused) continue;
    const reach = `${rounded(row.lowestFrequency)} to ${rounded(row.highestFrequency)} ${unit}`;
    if (row.fault === Fault.tooLong) {
      report.fail(
        i,
        "too-long",
        `fLow is ${row.fLow} ${unit}, and from there the signal has too many samples. Raise fLow or deltaT.`,
      );
    } else if (row.fault === Fault.phaseTooLarge) {
      const own = ownParameters(info.parameters).map(([name]) => `${name} = ${valueAt(values[name], i)}`);
      report.fail(
        i,
        "out-of-range",
        `With ${own.join(" and ")}, the phase exceeds 1e12 radians, and has no digits left.`,
      );
    } else if (row.fault === Fault.strays) {
      report.fail(i, "too-long", describeStraying(info, values, i, row.q));
    } else if (row.fault === Fault.fLowRequired) {
      report.fail(i, "unreachable-frequency", `fLow is 0, but on this grid ${info.name} needs a start, from ${reach}.`);
    } else {
      const name = row.fault === Fault.fLowUnreachable ? "fLow" : "fRef";
      report.fail(
        i,
        "unreachable-frequency",
        `${name} is ${row[name]} ${unit}, but for this binary ${info.name} reaches ${reach}.`,
      );
    }
    row.fault = Fault.refused;
  }
}
