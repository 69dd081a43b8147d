/** What the commands that write a bank share: their flags, interruption, and the last word on failed rows. */
import type { Command } from "commander";
import { GwsurError, messageOf } from "../base/errors.js";
import { Status } from "../engine/status.js";
import { type BankShape, findDataset, piecesOf } from "../io/bank/format.js";
import type { Findings, WriteOptions } from "../io/bank/journal.js";
import { openBank } from "../io/bank/open.js";
import { BankWriter, type Failures } from "../io/bank/writer.js";
import { describeFailures } from "../tasks/findings.js";
import { EXIT } from "./command.js";
import { Interrupted } from "./signals.js";
import { printWarnings } from "./warnings.js";

export interface OutputFlags extends WriteOptions {
  output: string;
  strict?: boolean;
}

export function addOutputFlags(command: Command): Command {
  return command
    .requiredOption("-o, --output <file>", "the file to write: .h5, .npz, or .csv for a few rows")
    .option("--force", "replace the output file if it exists")
    .option("--strict", `exit with ${EXIT.failedRows} if any row failed; the file is still written`);
}

export { Interrupted };

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Runs `fill` and completes the file. After a signal or an error, what is finished stays for --resume. */
export async function writeBank<T>(
  flags: OutputFlags,
  shape: BankShape,
  fill: (writer: BankWriter, signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const writer = await BankWriter.open(flags.output, shape, { ...flags, onNote: console.error });
  const stop = new AbortController();
  const interrupt = (signal: NodeJS.Signals): void => stop.abort(new Interrupted(signal));
  // A second signal finds no handler, and ends the process at once.
  for (const signal of SIGNALS) process.once(signal, interrupt);
  try {
    const result = await fill(writer, stop.signal);
    for (const signal of SIGNALS) process.off(signal, interrupt);
    await writer.finish();
    return result;
  } catch (caught) {
    const [error, kept] = [stop.signal.reason ?? caught, await writer.abandon()];
    if (kept > 0 && (error instanceof GwsurError || error instanceof Interrupted))
      error.message = `${messageOf(error)} ${kept} rows are kept in ${flags.output}.partial: run the same command with --resume.`;
    throw error;
  } finally {
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }
}

/**
 * Says how many of these files' rows failed or are flagged, and sets the exit code. The run that made the rows has
 * `findings`, which say more than the files' status bits.
 */
export async function reportStatus(paths: readonly string[], strict?: boolean, findings?: Findings): Promise<void> {
  const counts = { Extrapolated: 0, Truncated: 0, Failed: 0 };
  for (const path of paths) {
    const bank = await openBank(path);
    for (const [, statuses] of piecesOf(bank, findDataset(bank, "status")))
      for (const name of ["Extrapolated", "Truncated", "Failed"] as const)
        counts[name] += statuses.reduce((sum, status) => sum + Number((status & Status[name]) > 0), 0);
    bank.close();
  }
  const rows = (count: number): string => (count === 1 ? "1 row" : `${count} rows`);
  if (findings) printWarnings(findings.warnings);
  if (counts.Extrapolated && !findings)
    console.error(`${rows(counts.Extrapolated)} outside the model's training range: extrapolated.`);
  if (counts.Truncated && !findings) console.error(`${rows(counts.Truncated)} longer than 1 / delta-f: truncated.`);
  if (counts.Failed) console.error(`${rows(counts.Failed)} failed, with status ${Status.Failed}.`);
  if (findings) reportCauses(findings.failures);
  if (counts.Failed && strict) process.exitCode = EXIT.failedRows;
}

export function reportCauses(failures: Failures): void {
  for (const line of describeFailures(failures)) console.error(line);
}
