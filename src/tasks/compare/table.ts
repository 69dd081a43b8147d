/** Two models over a table of binaries. */
import type { Engine } from "../../api/engine.js";
import type { Model } from "../../api/model.js";
import { SOLAR_MASS_SECONDS } from "../../base/constants.js";
import { hasCode, messageOf } from "../../base/errors.js";
import { quantile } from "../../base/math/vectors.js";
import { scientific } from "../../base/text.js";
import type { Table } from "../../io/tables/table.js";
import { openBinaries } from "../binaries.js";
import {
  betweenModels,
  type Comparison,
  checkComparable,
  LATEST,
  precesses,
  type Row,
  type TimeRange,
} from "../comparison.js";
import { modelOf } from "../options.js";
import { pauser } from "../pause.js";
import { timesOf } from "./align.js";
import type { Noise } from "./best-match.js";
import type { Drawn } from "./figure.js";
import { InNoise } from "./in-noise.js";
import { COMPARISON_VERSION, type ComparedRow, type CompareTableOptions, type TableComparison } from "./options.js";
import { type BandMismatch, overWholeBand } from "./whole-band.js";

const USUAL_START = -5000;
const FAILED: ComparedRow = { row: 0, mismatch: NaN, inNoise: NaN, from: NaN, to: NaN, problem: "", startsAt: NaN };
export const ROW_FIELDS = Object.keys(FAILED) as (keyof ComparedRow)[];

async function* rowsOf(table: Table): AsyncGenerator<Row> {
  for await (const { rows, binaries } of table.batches(0, table.rows))
    for (let i = 0; i < rows; i++)
      yield Object.fromEntries(Object.entries(binaries).map(([name, column]) => [name, column[i]]));
}

const timesFor = ({ range }: CompareTableOptions): TimeRange => range ?? [USUAL_START, LATEST];

async function compareRow(
  models: readonly [Model, Model],
  { mass1, mass2, inclination, fRef, fLow, distance: _d, phiRef: _p, ...bodies }: Row,
  noise: Noise,
  options: CompareTableOptions,
): Promise<{ comparison: Comparison; inBand: BandMismatch }> {
  const totalMass = mass1 + mass2;
  const seconds = totalMass * SOLAR_MASS_SECONDS;
  // Aligned spins are the same at every frequency, so those rows need not reach theirs.
  const reference = precesses(bodies) ? (fRef || fLow) * seconds : 0;
  const binary = { q: mass1 > 0 && mass2 > 0 ? mass1 / mass2 : Number.NaN, fRef: reference, ...bodies };
  const comparison = await betweenModels(models, binary, timesFor(options), options.modes);
  const window = new InNoise(comparison);
  const startsAt = Math.max(noise.fLow, window.fullFrom / seconds);
  const { modes } = comparison.reference;
  const whole = options.range
    ? undefined
    : await overWholeBand(models, binary, modes, { totalMass, inclination }, noise, startsAt);
  const inBand = whole ?? { mismatch: window.mismatch(totalMass, inclination, noise), startsAt };
  if (!options.range && inBand.startsAt > noise.fLow)
    comparison.warnings.push(
      `The models cannot both be made from ${noise.fLow} Hz, so inNoise says nothing of the band under startsAt.`,
    );
  return { comparison, inBand };
}

/** Of a result in which some row has not failed. */
export function summaryOf({ model, against, median = NaN, worst = NaN, rows }: TableComparison): string {
  const row = rows.findIndex(({ mismatch, problem }) => !problem && Object.is(mismatch, worst));
  return `${model} against ${against}: median mismatch ${scientific(median)}, worst ${scientific(worst)} in row ${row}.`;
}

/** Nothing is drawn if every row has failed. */
export async function compareOverTable(
  engine: Engine,
  options: CompareTableOptions,
  noise: Noise,
): Promise<{ result: TableComparison; drawn?: Drawn }> {
  const { signal, onProgress } = options;
  const models = await Promise.all([
    modelOf(engine, options.against, options.againstFile, signal),
    modelOf(engine, options.model, options.modelFile, signal),
  ]);
  const [against, model] = models;
  checkComparable(models, timesFor(options), options.modes);
  const both = {
    name: `${model.name} or ${against.name}`,
    parameters: { ...model.info.parameters, ...against.info.parameters },
  };
  // fLow is the noise's edge here, and no parameter.
  const { fLow: _, ...forTable } = options;
  const table = await openBinaries(options.binaries, both, forTable, "not used");
  const pause = pauser(signal);
  const rows: ComparedRow[] = [];
  const warned = new Map<string, number[]>();
  let worst: Comparison | undefined;
  try {
    onProgress?.({ done: 0, total: table.rows });
    for await (const numbers of rowsOf(table)) {
      await pause();
      const row = rows.length;
      try {
        const { comparison, inBand } = await compareRow(models, numbers, noise, options);
        const { mismatch } = comparison;
        const [from, to] = timesOf(comparison.reference);
        rows.push({ row, mismatch, inNoise: inBand.mismatch, from, to, problem: "", startsAt: inBand.startsAt });
        for (const warning of comparison.warnings) {
          if (!warned.has(warning)) warned.set(warning, []);
          warned.get(warning)?.push(row);
        }
        if (!(mismatch <= (worst?.mismatch ?? -1))) worst = comparison;
      } catch (error) {
        if (!hasCode(error, "failed-row", "invalid-data", "limit")) throw error;
        rows.push({ ...FAILED, row, problem: messageOf(error) });
      }
      onProgress?.({ done: row + 1, total: table.rows, row: rows[row] });
    }
  } finally {
    table.close();
  }

  const mismatches = rows.flatMap(({ problem, mismatch }) => (problem ? [] : mismatch));
  const result: TableComparison = {
    version: COMPARISON_VERSION,
    model: model.name,
    against: against.name,
    median: quantile(mismatches, 0.5),
    worst: worst?.mismatch,
    rows,
    warnings: Array.from(warned, ([message, ofWarning]) => ({ message, rows: ofWarning })),
  };
  if (!worst) return { result };
  const names = [against.name, model.name];
  return { result, drawn: { captions: [summaryOf(result)], names, aligned: worst, inNoise: [] } };
}
