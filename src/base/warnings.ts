/** The one way to say that a result stands, but needs care. The manual lists the codes. */

export type WarningCode =
  | "extrapolated"
  | "truncated"
  | "starts-in-band"
  | "no-signal"
  | "cut-short"
  | "aliased"
  | "default-distance"
  | "approximate-phase"
  | "single-precision"
  | "full-sum"
  | "approximation"
  | "ill-conditioned"
  | "spin-kink"
  | "unused-parameter"
  | "assumed-tides"
  | "unread-column"
  | "assumed-spins"
  | "no-reference-frequency"
  | "doubtful-unit"
  | "columns-disagree"
  | "bad-cell"
  | "equal-masses";

/** One cause. `code` is stable; the message is for people. */
export interface Warning {
  code: WarningCode;
  /** The rows that it concerns, in order. */
  rows: number[];
  /** What is doubtful, and what to do. It names no row, so that a loop of calls repeats the same words. */
  message: string;
}

export type Cause = Omit<Warning, "rows">;

/** Gathers rows by their cause. */
export class Warnings {
  readonly #byCode = new Map<WarningCode, { message: string; rows: Set<number> }>();

  constructor(earlier: readonly Warning[] = []) {
    for (const warning of earlier) for (const row of warning.rows) this.add(warning, row);
  }

  add({ code, message }: Cause, row: number): void {
    const known = this.#byCode.get(code);
    if (known) known.rows.add(row);
    else this.#byCode.set(code, { message, rows: new Set([row]) });
  }

  /** Forgets a row that has failed since. */
  drop(row: number): void {
    for (const [code, { rows }] of this.#byCode) if (rows.delete(row) && rows.size === 0) this.#byCode.delete(code);
  }

  get list(): Warning[] {
    if (this.#byCode.size === 0) return [];
    return Array.from(this.#byCode, ([code, { message, rows }]) => ({
      code,
      rows: [...rows].sort((a, b) => a - b),
      message,
    }));
  }
}

/** Each cause's number of rows, and its first row. This stays small over a table of any length. */
export type WarningCounts = Partial<Record<WarningCode, { count: number; row: number; message: string }>>;

/** `offset` is the number of the result's first row in the whole table. */
export function countWarnings(counts: WarningCounts, warnings: readonly Warning[], offset = 0): WarningCounts {
  for (const { code, rows, message } of warnings) {
    counts[code] ??= { count: 0, row: offset + rows[0], message };
    counts[code].count += rows.length;
  }
  return counts;
}
