import { type Rounds, ratioOf, type Spread } from "./measure.js";

export type Cell = string | number | Spread | undefined;

export interface Table {
  title: string;
  rows: Record<string, Cell>[];
}

/** A ratio of two rates, against what it must reach and what it aims for. */
export interface Target {
  name: string;
  ours: Rounds;
  other: Rounds;
  must?: number;
  aim?: number;
  /** An approximation's speed counts only if its largest error is allowed. */
  error?: { text: string; isAllowed: boolean };
}

export function figure(value: number, digits = 3): string {
  return value.toLocaleString("en-US", { maximumSignificantDigits: digits });
}

function format(cell: Cell): string {
  if (typeof cell === "object") return figure(cell.median);
  return typeof cell === "number" ? figure(cell) : (cell ?? "");
}

export function markdown({ title, rows }: Table): string {
  const columns = [...new Set(rows.flatMap(Object.keys))];
  const cells = [columns, ...rows.map((row) => columns.map((column) => format(row[column])))];
  const widths = columns.map((_, i) => Math.max(...cells.map((line) => line[i].length)));
  cells.splice(
    1,
    0,
    widths.map((width) => "-".repeat(width)),
  );
  return `### ${title}\n\n${cells.map((line) => `| ${line.map((cell, i) => cell.padEnd(widths[i])).join(" | ")} |`).join("\n")}\n`;
}

const GOAL_COLUMNS = ["must", "aim", "reached"];

export function withoutGoals({ title, rows }: Table): Table {
  const kept = (row: Table["rows"][number]) => Object.entries(row).filter(([column]) => !GOAL_COLUMNS.includes(column));
  return { title, rows: rows.map((row) => Object.fromEntries(kept(row))) };
}

export function targetTable(title: string, targets: Target[]): Table {
  const rows = targets.map(({ name, ours, other, must, aim, error }) => {
    const { median: ratio, worst, best } = ratioOf(ours, other);
    const isMissed = !(ratio >= (must ?? 0)) || error?.isAllowed === false;
    const reached = isMissed ? "MISSED" : ratio >= (aim ?? Number.POSITIVE_INFINITY) ? "aim" : "must";
    return {
      comparison: name,
      "ours /s": ours,
      "other /s": other,
      ratio,
      range: `${figure(worst)} to ${figure(best)}`,
      must,
      aim,
      reached: must === undefined ? undefined : reached,
      ...(error && { "largest error": error.text }),
    };
  });
  return { title, rows };
}
