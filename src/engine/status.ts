import { GwsurError } from "../base/errors.js";
import { type Cause, type Warning, Warnings } from "../base/warnings.js";

/** The bits of a result's `status`. */
export const Status = {
  /** Outside the training range, and evaluated anyway. */
  Extrapolated: 1,
  /** The signal is longer than the frequency grid's segment. */
  Truncated: 2,
  /** The row has no result; `problems` says why. */
  Failed: 128,
} as const;

export type ProblemCode = "not-finite" | "out-of-range" | "in-plane-spin" | "unreachable-frequency" | "too-long";

/** Why a row failed. */
export interface Problem {
  row: number;
  code: ProblemCode;
  message: string;
}

/** What every result has. */
export interface BatchResult {
  rows: number;
  status: Uint8Array;
  /** One for each failed row, in order. */
  problems: Problem[];
  /** One for each reason why rows that did not fail need care. */
  warnings: Warning[];
}

/** The causes that also set a bit of `status`. */
const STATUS_OF: Partial<Record<Cause["code"], number>> = {
  extrapolated: Status.Extrapolated,
  truncated: Status.Truncated,
};

export class Report {
  readonly status: Uint8Array;
  readonly #problems: Problem[] = [];
  readonly #warnings = new Warnings();

  constructor(rows: number) {
    this.status = new Uint8Array(rows);
  }

  fail(row: number, code: ProblemCode, message: string): void {
    this.status[row] = Status.Failed;
    this.#problems.push({ row, code, message });
    this.#warnings.drop(row);
  }

  warn(row: number, cause: Cause): void {
    this.status[row] |= STATUS_OF[cause.code] ?? 0;
    this.#warnings.add(cause, row);
  }

  get warnings(): Warning[] {
    return this.#warnings.list;
  }

  /** What was found, for rows that are numbered from `first` in their call. */
  resultFrom(first: number): BatchResult {
    const { status, warnings } = this;
    const problems = this.#problems.sort((a, b) => a.row - b.row);
    for (const problem of problems) problem.row += first;
    for (const { rows } of warnings) for (let k = 0; k < rows.length; k++) rows[k] += first;
    return { rows: status.length, status, problems, warnings: warnings.sort(byPrecedence) };
  }
}

/** An order that does not depend on how a call's rows were cut into parts. */
function byPrecedence(a: Warning, b: Warning): number {
  return Number(b.code === "extrapolated") - Number(a.code === "extrapolated") || a.rows[0] - b.rows[0];
}

/** The parts follow one another, and their rows are numbered as in the whole. */
export function joinReports(parts: readonly BatchResult[]): BatchResult {
  if (parts.length === 1) return parts[0];
  const status = new Uint8Array(parts.reduce((sum, { rows }) => sum + rows, 0));
  let rows = 0;
  for (const part of parts) {
    status.set(part.status, rows);
    rows += part.rows;
  }
  const all = parts.flatMap((part) => part.warnings);
  const warnings = [...new Set(all.map(({ code }) => code))].map((code): Warning => {
    const [first, ...later] = all.filter((warning) => warning.code === code);
    return { ...first, rows: first.rows.concat(...later.map((warning) => warning.rows)) };
  });
  return { rows, status, problems: parts.flatMap((part) => part.problems), warnings: warnings.sort(byPrecedence) };
}

/** What `strict` throws. `offset` is the number of the batch's first row in the caller's table. */
export function failedRowError(problem: Problem, offset = 0): GwsurError {
  return new GwsurError("failed-row", `Row ${offset + problem.row}: ${problem.message}`, {
    cause: { ...problem, row: offset + problem.row },
  });
}
