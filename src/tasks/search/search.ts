import type { Engine } from "../../api/engine.js";
import { GwsurError, refuse } from "../../base/errors.js";
import { countWarnings } from "../../base/warnings.js";
import { flagWarnings } from "../../detectors/data-checks.js";
import { describeWarning, Remarks } from "../../io/remarks.js";
import { describeSpans } from "../../io/strain/spans.js";
import { resolveModel } from "../../models/resolve.js";
import { openBinaries, READING_KINDS, TABLE_INPUT } from "../binaries.js";
import { checkBand, DETECTOR_KINDS, type Detector, readDetectors } from "../detectors.js";
import { describeFailures, describeWarnings } from "../findings.js";
import { atLeast, checkOptions, FILE, type Kind, MODEL, modelOf, NOT_NEGATIVE, POSITIVE } from "../options.js";
import { coverageOf, describeLeftOut } from "./coverage.js";
import { strainNeeded } from "./data.js";
import { findLoudest } from "./loudest.js";
import type { SearchOptions, SearchResult } from "./options.js";
import { passesOf, planGroups } from "./passes.js";
import { EDGE } from "./segments.js";
import { type Group, groupByLength, type Search } from "./templates.js";

const isInterval = (value: unknown): boolean =>
  Array.isArray(value) && value.length === 2 && value.every((end) => typeof end === "number") && value[0] < value[1];

const KINDS: Record<string, Kind> = {
  bank: TABLE_INPUT,
  ...DETECTOR_KINDS,
  model: MODEL,
  modelFile: FILE,
  fLow: POSITIVE,
  fMax: atLeast(1),
  fRef: NOT_NEGATIVE,
  time: ["[from, to], two GPS times with the earlier first", isInterval],
  top: atLeast(1),
  ...READING_KINDS,
};

function nothingToSearch({ seconds, rows }: Group, detectors: Detector[], { time }: SearchOptions): GwsurError {
  const held = detectors.map(
    ({ series, spans }) => `${series.name} has ${spans.length ? describeSpans(spans) : "no data"}`,
  );
  return new GwsurError(
    "invalid-data",
    `No time${time ? " in that range" : ""} can be searched: each needs ${EDGE + seconds} s of strain before it and ` +
      `${EDGE} s after, as even row ${rows[0]} lasts up to ${seconds} s; ${held.join("; ")}.`,
  );
}

function notesOn({ searched, leftOut, warnings, dataWarnings }: SearchResult): string[] {
  return [
    ...Object.entries(searched).map(
      ([name, spans]) => `${name}: searched ${spans.length ? describeSpans(spans) : "nothing"}.`,
    ),
    ...describeLeftOut(leftOut),
    ...describeWarnings(countWarnings({}, warnings)),
    // A narrow curve was warned of as it was read.
    ...dataWarnings.filter(({ code }) => code !== "narrow-noise").map(describeWarning),
  ];
}

async function searchStrain(job: Search, options: SearchOptions): Promise<SearchResult> {
  const { model, table, fLow, fMax } = job;
  const { strain, time = [-Infinity, Infinity], onProgress, onNote } = options;
  const remarks = new Remarks(onNote);
  const groups = await groupByLength(job);
  const needed = strainNeeded(time, groups.at(-1)?.seconds ?? 0);
  const detectors = await readDetectors(strain, { ...options, fLow, fMax }, needed, remarks);
  const plans = planGroups(detectors, groups, time);
  const total = plans.reduce((sum, { rows, segments }) => sum + rows.length * segments.length, 0);
  onProgress?.({ done: 0, total });
  const found = await findLoudest(job, passesOf(plans), (done) => onProgress?.({ done, total }));
  const { triggers, failures, failedRows, warnings } = found;
  if (failedRows.size)
    remarks.note([`${failedRows.size} of ${table.rows} rows failed:`, ...describeFailures(failures)].join("\n"));
  const made = plans
    .map((plan) => ({ ...plan, rows: plan.rows.filter((row) => !failedRows.has(row)) }))
    .filter(({ rows }) => rows.length > 0);
  if (made.length === 0)
    throw new GwsurError("failed-row", `${table.name} has no template that ${model.name} can make.`);
  if (made.every(({ segments }) => segments.length === 0)) throw nothingToSearch(made[0], detectors, options);

  const { searched, leftOut } = coverageOf(detectors, made);
  const flagged = detectors.flatMap(({ series: { name }, flags }) => flagWarnings({ name, flags }, searched[name]));
  return {
    formatVersion: 1,
    model: model.name,
    fLow,
    fMax,
    rows: table.rows,
    searched,
    leftOut,
    failures,
    warnings,
    dataWarnings: [...flagged, ...found.dataWarnings],
    inputWarnings: [...table.warnings.map(({ code, message }) => ({ code, message })), ...remarks.warnings],
    triggers,
  };
}

/** Lists a bank's loudest templates in recorded strain. */
export async function search(engine: Engine, options: SearchOptions): Promise<SearchResult> {
  checkOptions(engine, options, KINDS);
  const { bank, strain, model: wanted = "IMRPhenomD", modelFile, top = 10, signal } = options;
  if (bank === undefined) refuse("A search needs a bank: a file of templates, or their columns or rows.");
  if (strain === undefined) refuse('A search needs strain, as in { H1: "H1.hdf5" }.');
  const band = checkBand(options);
  signal?.throwIfAborted();
  const { info } = typeof wanted === "string" ? await resolveModel(wanted, modelFile) : wanted;
  // fLow is the band's edge, and fills no column.
  const { fLow: _, ...forTable } = options;
  const table = await openBinaries(bank, info, forTable, "not used");
  try {
    const model = await modelOf(engine, wanted, modelFile, signal);
    const result = await searchStrain({ model, table, ...band, top, signal }, options);
    for (const note of notesOn(result)) options.onNote?.(note);
    return result;
  } finally {
    table.close();
  }
}
