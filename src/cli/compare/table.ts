/** `gwsur compare` of two models over a table of binaries. */
import type { Engine } from "../../api/engine.js";
import type { Model } from "../../api/model.js";
import { SOLAR_MASS_SECONDS } from "../../base/constants.js";
import { hasCode, messageOf } from "../../base/errors.js";
import { scientific } from "../../base/text.js";
import { csvLines } from "../../io/csv-text.js";
import type { Table } from "../../io/tables/table.js";
import { writeWhole } from "../../io/whole-file.js";
import { quantile } from "../../math/vectors.js";
import { startProgress } from "../../store/progress.js";
import { timesOf } from "../../tasks/compare/align.js";
import type { Noise } from "../../tasks/compare/best-match.js";
import {
  betweenModels,
  type Comparison,
  LATEST,
  precesses,
  type Row,
  type TimeRange,
} from "../../tasks/compare/compare.js";
import { comparisonReport } from "../../tasks/compare/figure.js";
import { InNoise } from "../../tasks/compare/in-noise.js";
import { type BandMismatch, overWholeBand } from "../../tasks/compare/whole-band.js";
import { openTableFile } from "../flags/table.js";
import { print } from "../stdout.js";
import { COMPARISON_VERSION, type CompareFlags, checkComparable } from "./flags.js";

const USUAL_START = -5000;

/** Its fields are the table's columns. */
const FAILED = { row: 0, mismatch: NaN, inNoise: NaN, from: NaN, to: NaN, problem: "", startsAt: NaN };
type Outcome = typeof FAILED;

async function* rowsOf(table: Table): AsyncGenerator<Row> {
  for await (const { rows, binaries } of table.batches(0, table.rows))
    for (let i = 0; i < rows; i++)
      yield Object.fromEntries(Object.entries(binaries).map(([name, column]) => [name, column[i]]));
}

const timesFor = ({ range }: CompareFlags): TimeRange => range ?? [USUAL_START, LATEST];

async function compareRow(
  models: readonly [Model, Model],
  { mass1, mass2, inclination, fRef, fLow, distance: _d, phiRef: _p, ...bodies }: Row,
  noise: Noise,
  flags: CompareFlags,
): Promise<{ comparison: Comparison; inBand: BandMismatch }> {
  const totalMass = mass1 + mass2;
  const seconds = totalMass * SOLAR_MASS_SECONDS;
  // Aligned spins are the same at every frequency, so those rows need not reach theirs.
  const reference = precesses(bodies) ? (fRef || fLow) * seconds : 0;
  const binary = { q: mass1 > 0 && mass2 > 0 ? mass1 / mass2 : Number.NaN, fRef: reference, ...bodies };
  const comparison = await betweenModels(models, binary, timesFor(flags), flags.modes);
  const window = new InNoise(comparison);
  const startsAt = Math.max(noise.fLow, window.fullFrom / seconds);
  const { modes } = comparison.reference;
  const whole = flags.range
    ? undefined
    : await overWholeBand(models, binary, modes, { totalMass, inclination }, noise, startsAt);
  const inBand = whole ?? { mismatch: window.mismatch(totalMass, inclination, noise), startsAt };
  if (!flags.range && inBand.startsAt > noise.fLow)
    comparison.warnings.push(
      `The models cannot both be made from ${noise.fLow} Hz, so inNoise says nothing of the band under startsAt.`,
    );
  return { comparison, inBand };
}

/** Returns whether every row was compared with no warning. */
export async function compareOverTable(
  engine: Engine,
  path: string,
  noise: Noise,
  flags: CompareFlags,
): Promise<boolean> {
  const [against, model] = await Promise.all([
    engine.load(flags.against as string, { file: flags.againstFile }),
    engine.load(flags.model, { file: flags.modelFile }),
  ]);
  checkComparable([against, model], timesFor(flags), flags);
  const both = {
    name: `${model.name} or ${against.name}`,
    parameters: { ...model.info.parameters, ...against.info.parameters },
  };
  // --f-low is the noise's edge here, and no parameter.
  const { fLow: _, ...forTable } = flags;
  const table = await openTableFile(path, both, forTable, "not used");
  const outcomes: Outcome[] = [];
  const warned = new Map<string, number[]>();
  // Rows that go to the terminal show the progress themselves.
  const bar = flags.json || !process.stdout.isTTY ? startProgress(table.rows, "rows") : undefined;
  let worst: (Comparison & { row: number }) | undefined;
  try {
    if (!flags.json) await print(csvLines([Object.keys(FAILED)]));
    for await (const numbers of rowsOf(table)) {
      const row = outcomes.length;
      try {
        const { comparison, inBand } = await compareRow([against, model], numbers, noise, flags);
        const { mismatch } = comparison;
        const [from, to] = timesOf(comparison.reference);
        outcomes.push({ row, mismatch, inNoise: inBand.mismatch, from, to, problem: "", startsAt: inBand.startsAt });
        for (const warning of comparison.warnings) {
          if (!warned.has(warning)) warned.set(warning, []);
          warned.get(warning)?.push(row);
        }
        if (!(mismatch <= (worst?.mismatch ?? -1))) worst = { ...comparison, row };
      } catch (error) {
        if (!hasCode(error, "failed-row", "invalid-data", "limit")) throw error;
        outcomes.push({ ...FAILED, row, problem: messageOf(error) });
      }
      // Each row is printed as it is finished, so that an interruption loses none.
      if (!flags.json) await print(csvLines([Object.values(outcomes[row])]));
      bar?.update(row + 1);
    }
  } finally {
    bar?.stop();
    table.close();
  }

  const failed = outcomes.filter(({ problem }) => problem);
  const mismatches = outcomes.flatMap(({ problem, mismatch }) => (problem ? [] : mismatch));
  const warnings = Array.from(warned, ([message, rows]) => ({ message, rows }));
  for (const { message, rows } of warnings)
    console.error(`gwsur: warning: ${rows.length} rows, such as row ${rows[0]}: ${message}`);
  if (failed.length > 0)
    console.error(`${failed.length} rows failed, such as row ${failed[0].row}: ${failed[0].problem}`);
  const median = quantile(mismatches, 0.5);
  const names = { version: COMPARISON_VERSION, model: model.name, against: against.name };
  if (flags.json)
    await print(
      `${JSON.stringify({ ...names, median, worst: worst?.mismatch, rows: outcomes, warnings }, undefined, 1)}\n`,
    );
  if (worst) {
    const summary = `${model.name} against ${against.name}: median mismatch ${scientific(median)}, worst ${scientific(worst.mismatch)} in row ${worst.row}.`;
    console.error(summary);
    if (flags.report)
      await writeWhole(flags.report, comparisonReport([summary], [against.name, model.name], worst, []), flags.force);
  }
  return failed.length + warnings.length === 0;
}
