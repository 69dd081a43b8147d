/** Slurm's job scripts, and their submission. */
import { spawnSync } from "node:child_process";
import { InvalidArgumentError } from "commander";
import { GwsurError, hasCode } from "../base/errors.js";
import { shellWord } from "../base/text.js";

/** Slurm's names, counts and times are single words. */
export function plainValue(text: string): string {
  if (/^[\w.,:+=@%&|*/[\]-]+$/.test(text)) return text;
  throw new InvalidArgumentError("It must be one word, without quotes or spaces.");
}

export interface JobRequest {
  readonly name: string;
  /** As NAME or NAME=VALUE. */
  readonly options: readonly string[];
  readonly env: NodeJS.ProcessEnv;
}

/** To the shell this line is a comment. sbatch splits it at spaces, and knows quotes and backslashes. */
function directive(option: string): string {
  return `#SBATCH --${/[\s"'\\#]/.test(option) ? option.replace(/["\\]/g, "\\$&").replace(/=(.*)/s, '="$1"') : option}`;
}

/** `words` are quoted already. */
export function jobScript({ name, options }: JobRequest, words: readonly string[]): string {
  const lines = [`job-name=${name}`, ...options].map(directive);
  return [
    "#!/bin/bash",
    ...lines,
    "set -euo pipefail",
    `cd ${shellWord(process.cwd())}`,
    `exec ${words.join(" ")}`,
    "",
  ].join("\n");
}

/** Returns the job's number. SBATCH_* variables beat a script's lines, so the options go on the command line too. */
export function sbatch(script: string, { options, env }: JobRequest): string {
  const { stdout, stderr, status, error } = spawnSync(
    "sbatch",
    ["--parsable", ...options.map((option) => `--${option}`)],
    {
      env,
      input: script,
      encoding: "utf8",
    },
  );
  if (hasCode(error, "ENOENT"))
    throw new GwsurError(
      "unsupported",
      "There is no sbatch on the PATH. Run this on a Slurm cluster, or add --dry-run.",
    );
  const job = /^\d+/m.exec(stdout ?? "")?.[0];
  if (status === 0 && job) return job;
  throw new GwsurError("unsupported", `Slurm refused the job: ${stderr?.trim() || error?.message}`);
}
