/** Slurm's job scripts, and their submission. */
import { spawnSync } from "node:child_process";
import { InvalidArgumentError } from "commander";
import { GwsurError, hasCode } from "../base/errors.js";

/** One word for the shell, whatever it holds. */
export function quote(text: string): string {
  return /^[\w./:,=+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/** #SBATCH lines have their own quoting, so their values are kept plain. */
export function plainValue(text: string): string {
  if (/^[\w.,:+=@%&|*/[\]-]+$/.test(text)) return text;
  throw new InvalidArgumentError("It must be one word, without quotes or spaces.");
}

/** `words` are quoted already. */
export function jobScript(directives: readonly string[], words: readonly string[]): string {
  const lines = directives.map((directive) => `#SBATCH --${directive}`);
  return [
    "#!/bin/bash",
    ...lines,
    "set -euo pipefail",
    `cd ${quote(process.cwd())}`,
    `exec ${words.join(" ")}`,
    "",
  ].join("\n");
}

/** Returns the job's number. */
export function sbatch(script: string, options: readonly string[] = []): string {
  const { stdout, stderr, status, error } = spawnSync("sbatch", ["--parsable", ...options], {
    input: script,
    encoding: "utf8",
  });
  if (hasCode(error, "ENOENT"))
    throw new GwsurError(
      "unsupported",
      "There is no sbatch on the PATH. Run this on a Slurm cluster, or add --dry-run.",
    );
  const job = /^\d+/m.exec(stdout ?? "")?.[0];
  if (status === 0 && job) return job;
  throw new GwsurError("unsupported", `Slurm refused the job: ${stderr?.trim() || error?.message}`);
}
