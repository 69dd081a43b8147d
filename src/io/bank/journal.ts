/** OUTPUT.progress: which rows of OUTPUT.partial are safely on disk, and how to know them again. */
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { replaceFiles } from "../../base/platform/node-files.js";
import { outputError } from "../output.js";
import { type BankAttributes, differences, runAttributes } from "./format.js";

/** Rows by cause: how many, and the first of them. */
export type Causes = Record<string, { count: number; row: number; message: string }>;

export interface Findings {
  failures: Causes;
  warnings: Causes;
}

/** Finished rows [from, to). They are kept or made again together, so each span has its own findings. */
export interface Span extends Findings {
  from: number;
  to: number;
  /** A CRC-32 for each dataset, in the bank's order. */
  checksums: number[];
}

export interface Journal {
  /** Version 1 had no `partialId` or `spans`, and its finished rows were the first `rowsDone`. */
  journalVersion: 1 | 2;
  attributes: BankAttributes;
  /** Whether the run may replace an older output. */
  force: boolean;
  rowsDone: number;
  partialId: string;
  /** In order. */
  spans: Span[];
}

export interface WriteOptions {
  force?: boolean;
  resume?: boolean;
}

export const rowsIn = (spans: readonly Span[]): number => spans.reduce((sum, { from, to }) => sum + to - from, 0);

/** The ranges of rows that no span holds. */
export function gapsIn(spans: readonly Span[], rows: number): [from: number, to: number][] {
  const starts = [0, ...spans.map(({ to }) => to)];
  return starts.map((from, i): [number, number] => [from, spans[i]?.from ?? rows]).filter(([from, to]) => from < to);
}

/** `parts` are in the order of their rows. */
export function sumFindings(parts: readonly Findings[]): Findings {
  const total: Findings = { failures: {}, warnings: {} };
  for (const kind of ["failures", "warnings"] as const)
    for (const [code, cause] of parts.flatMap((part) => Object.entries(part[kind]))) {
      total[kind][code] ??= { ...cause, count: 0 };
      total[kind][code].count += cause.count;
    }
  return total;
}

/** Whether a span that was read from a file has its parts, and lies within rows [first, end). */
export function isSound(span: Span | null, first: number, end: number): boolean {
  const { from = Number.NaN, to = Number.NaN, checksums, failures, warnings } = span ?? {};
  const whole = [from, to].every(Number.isInteger) && Array.isArray(checksums) && failures && warnings;
  return Boolean(whole) && first <= from && from < to && to <= end;
}

export async function saveJournal(path: string, journal: Journal): Promise<void> {
  await replaceFiles({ [`${path}.progress`]: JSON.stringify(journal) }, { suffix: ".new" });
}

/** The journal of an earlier try at the same bank, if it is to be taken up. */
export async function earlierJournal(
  path: string,
  attributes: BankAttributes,
  { force, resume }: WriteOptions,
): Promise<Journal | undefined> {
  if (!existsSync(`${path}.partial`)) return undefined;
  const journal: Journal | undefined = await readFile(`${path}.progress`, "utf8")
    .then(JSON.parse)
    .catch(() => undefined);
  if (!journal?.rowsDone) return undefined;
  const changed = [1, 2].includes(journal.journalVersion)
    ? differences(runAttributes(journal.attributes ?? {}), runAttributes(attributes))
    : "its journal's version";
  if (resume && !changed) return journal;
  if (force) return undefined;
  if (changed)
    throw outputError(`${path}.partial is from another run, which differs in ${changed}. Add --force to start again.`);
  throw outputError(
    `${path}.partial holds ${journal.rowsDone} finished rows. Add --resume to go on, or --force to start again.`,
  );
}
