/** What the commands that write a bank share: their flags, and the last word on failed rows. */
import type { Command } from "commander";
import type { WarningCounts } from "../base/warnings.js";
import { Status } from "../engine/status.js";
import type { Findings } from "../io/bank/journal.js";
import type { BankSummary } from "../tasks/bank-output.js";
import { describeFailures, describeWarnings } from "../tasks/findings.js";
import { EXIT } from "./command.js";

export function addOutputFlags(command: Command): Command {
  return command
    .requiredOption("-o, --output <file>", "the file to write: .h5, .npz, or .csv for a few rows")
    .option("--force", "replace the output file if it exists")
    .option("--strict", `exit with ${EXIT.failedRows} if any row failed; the file is still written`);
}

/**
 * Says how many rows failed or are flagged, and sets the exit code. The run that made the rows has `findings`, which
 * say more than a file's status bits.
 */
export function reportStatus({ counts }: BankSummary, strict?: boolean, findings?: Findings): void {
  const { extrapolated, truncated, failed } = counts;
  const rows = (count: number): string => (count === 1 ? "1 row" : `${count} rows`);
  printWarnings(findings?.warnings ?? {});
  if (extrapolated && !findings)
    console.error(`${rows(extrapolated)} outside the model's training range: extrapolated.`);
  if (truncated && !findings) console.error(`${rows(truncated)} longer than 1 / delta-f: truncated.`);
  if (failed) console.error(`${rows(failed)} failed, with status ${Status.Failed}.`);
  for (const line of describeFailures(findings?.failures ?? {})) console.error(line);
  if (failed && strict) process.exitCode = EXIT.failedRows;
}

export function printWarnings(counts: WarningCounts): void {
  for (const line of describeWarnings(counts)) console.error(line);
}
