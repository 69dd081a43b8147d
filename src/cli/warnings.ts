import type { WarningCounts } from "../base/warnings.js";
import { describeWarnings } from "../tasks/findings.js";

/** One line on standard error for each cause. */
export function printWarnings(counts: WarningCounts): void {
  for (const line of describeWarnings(counts)) console.error(line);
}
