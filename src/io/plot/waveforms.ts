/** Where a figure's waveforms come from: a bank's rows, or a model. */
import { SOLAR_MASS_SECONDS } from "../../base/constants.js";
import { GwsurError, rounded } from "../../base/errors.js";
import { generousChirpTime, ISCO } from "../../base/math/chirp.js";
import type { Warning } from "../../base/warnings.js";
import type { ModelInfo } from "../../contract/model.js";
import { Status } from "../../engine/status.js";
import { type Bank, carriedName, rowsOf, valuesOf } from "../bank/format.js";
import type { Domain, Waveform } from "./curves.js";

export type Binary = Record<string, number>;

const MOST_SAMPLES = 2 ** 22;
/** In M: how much is drawn without an fLow. */
const WHOLE_MODEL = 5000;

export function describeMasses({ mass1, mass2, totalMass }: Binary): string {
  if (totalMass !== undefined) return `${Number(totalMass.toPrecision(4))} M\u2609 in all`;
  const [first, second] = [mass1, mass2].map((mass) => Number(mass.toPrecision(4)));
  return `${first} + ${second} M\u2609`;
}

/** A row's parameters and its line in the legend. */
export function describeRow(bank: Bank, row: number): { binary: Binary; label: string } {
  const rows = rowsOf(bank);
  if (row >= rows) {
    const held = rows ? `its rows are 0 to ${rows - 1}` : "it is empty";
    throw new GwsurError("invalid-argument", `${bank.name} has no row ${row}: ${held}.`);
  }
  const cell = (path: string): string | number => valuesOf(bank, path, row, row + 1)[0];
  const under = (group: string): string[] => bank.datasets.map(({ path }) => path).filter((p) => p.startsWith(group));
  const binary = Object.fromEntries(under("parameters/").map((path) => [path.split("/")[1], Number(cell(path))]));
  if (Number(cell("status")) & Status.Failed) {
    const values = Object.entries(binary).flatMap(([name, value]) => (value === 0 ? [] : `${name} ${rounded(value)}`));
    throw new GwsurError("failed-row", `Row ${row} of ${bank.name} failed, so has no waveform (${values.join(", ")}).`);
  }
  const texts = under("carried/").flatMap((path) => {
    const value = cell(path);
    return typeof value === "string" && value ? `${carriedName(path)}: ${value}` : [];
  });
  return { binary, label: [`Row ${row}: ${describeMasses(binary)}`, ...texts].join(", ") };
}

export function storedWaveform(bank: Bank, row: number, { fLow }: Binary): Waveform {
  const { start = 0, deltaT, deltaF } = bank.attributes;
  const [plus, cross] = ["plus", "cross"].map((path) => valuesOf(bank, path, row, row + 1) as Float64Array);
  return { start: Number(start), step: Number(deltaT ?? deltaF), plus, cross, fLow };
}

/** What a bank's status bits recall of a row's warnings, as for a result with that one row. */
export function storedWarnings(bank: Bank, row: number): Warning[] {
  const status = Number(valuesOf(bank, "status", row, row + 1)[0]);
  const causes = [
    [Status.Extrapolated, "extrapolated", "The binary is outside the model's training range, so is less accurate."],
    [Status.Truncated, "truncated", "The signal is longer than 1 / delta-f. Make it again with a smaller --delta-f."],
  ] as const;
  return causes.flatMap(([bit, code, message]) => (status & bit ? { code, rows: [0], message } : []));
}

/** A grid that holds the whole signal and resolves its end, as far as a few million samples can. */
export function gridFor(binary: Binary, domain: Domain, info: ModelInfo): Record<string, number> {
  const { mass1, mass2, totalMass = mass1 + mass2, fLow } = binary;
  const { ringsDown, length = WHOLE_MODEL } = info.span;
  const above = (value: number): number => 2 ** Math.ceil(Math.log2(value));
  const mass = totalMass * SOLAR_MASS_SECONDS;
  // A model that is built in frequency rises smoothly from somewhat under fLow.
  const ofModel = (): number => (fLow ? generousChirpTime(mass1, mass2, 0.8 * fLow) : WHOLE_MODEL * mass);
  const before = info.binary ? length * mass : ofModel();
  const duration = before + 300 * mass;
  const fullRate = above((ringsDown ? 1 : 8 * ISCO) / mass);
  const sampleRate = Math.min(fullRate, Math.max(2048, MOST_SAMPLES / above(duration)));
  if (domain === "time") return { sampleRate, duration, start: -before };
  const fMax = ringsDown ? sampleRate / 2 : Math.min(sampleRate / 2, ISCO / mass);
  return { deltaF: 1 / above(Math.max(duration, 2 ** 14 / sampleRate)), fMax };
}
