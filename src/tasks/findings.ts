/** Rows that failed or need care, in words: a line for each cause. */
import type { WarningCounts } from "../base/warnings.js";
import type { Causes } from "../io/bank/journal.js";

export function describeFailures(failures: Causes): string[] {
  return Object.entries(failures).map(
    ([code, { count, row, message }]) => `  ${count} ${code}, such as row ${row}: ${message}`,
  );
}

export function describeWarnings(counts: WarningCounts): string[] {
  return Object.entries(counts).map(([code, { count, row, message }]) => {
    const rows = count === 1 ? `row ${row}` : `${count} rows, such as row ${row}`;
    return `gwsur: warning (${code}) for ${rows}: ${message}`;
  });
}
