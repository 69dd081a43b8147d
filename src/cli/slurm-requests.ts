/** What the shards and the merge ask of Slurm, from the flags and from sbatch's own variables. */
import { type Command, InvalidArgumentError } from "commander";
import { count } from "./flags/values.js";
import { type JobRequest, plainValue } from "./slurm.js";

export interface SlurmFlags {
  shards: number;
  maxRunning?: number;
  mergePartition?: string;
  sbatch?: string[];
  mergeSbatch?: string[];
  cpusPerTask?: string;
}

/** Slurm's own options, and when the merge takes them too. A GPU partition or QOS often runs no job without a GPU. */
const OPTIONS = [
  ["partition", "the partition", "without GPUs"],
  ["time", "each job's time limit", "always"],
  ["account", "the account to charge", "always"],
  ["qos", "the quality of service", "without GPUs"],
  ["mem", "each job's memory", "always"],
  ["cpus-per-task", "each shard's cores", "never"],
  ["gpus", "each shard's GPUs, as COUNT or TYPE:COUNT", "never"],
  ["gres", "each shard's other resources", "never"],
  ["constraint", "the features that a shard's node needs", "never"],
] as const;
const NAMES = OPTIONS.map(([name]) => name);

/** The flags that mean nothing to `generate`. */
export const SLURM_FLAGS = [...NAMES, "shards", "max-running", "merge-partition", "sbatch", "merge-sbatch"];

/** These would change which jobs run, or hide their numbers. */
const RESERVED = ["array", "wrap", "parsable", "test-only", "quiet", "help", "usage", "version"];
/** The variables that would make the merge an array, or ask for a shard's hardware. */
const SHARD_VARIABLES = /^SBATCH_(ARRAY_INX|CONSTRAINT|GRES.*|.*GPU.*)$/;

const nameOf = (option: string): string => option.split("=")[0];

function otherOption(reserved: readonly string[]): (text: string, before?: string[]) => string[] {
  return (text, before = []) => {
    const option = text.replace(/^--/, "");
    if (!/^[a-z][a-z0-9-]+(=[^\p{Cc}]*)?$/u.test(option))
      throw new InvalidArgumentError("It must be one long option of sbatch, as NAME or NAME=VALUE, on one line.");
    // sbatch takes any start of a name for the name.
    const taken = reserved.find((name) => name.startsWith(nameOf(option)));
    if (taken) throw new InvalidArgumentError(`gwsur needs --${taken} for itself.`);
    return [...before, option];
  };
}

export function addSlurmFlags(command: Command): Command {
  command.optionsGroup("Passed on to Slurm:");
  for (const [name, help] of OPTIONS) command.option(`--${name} <value>`, help, plainValue);
  return command
    .option("--max-running <n>", "the most shards that may run at once", count)
    .option(
      "--merge-partition <value>",
      "the merge's partition (default: the shards', or the cluster's default if they ask for GPUs)",
      plainValue,
    )
    .option("--sbatch <name=value>", "any other option of sbatch for the shards; repeat it", otherOption(RESERVED))
    .option("--merge-sbatch <name=value>", "the same for the merge", otherOption([...RESERVED, "dependency"]));
}

/** The last of each name counts. */
function lastOfEach(options: string[]): string[] {
  return [...new Map(options.map((option) => [nameOf(option), option])).values()];
}

function asksForGpu(options: string[]): boolean {
  const inherited = Object.entries(process.env).flatMap(([name, value]) =>
    name.startsWith("SBATCH_") && value ? [`${name.slice("SBATCH_".length).toLowerCase()}=${value}`] : [],
  );
  const all = lastOfEach([...inherited, ...options].map((option) => option.replaceAll("_", "-")));
  return all.some((option) =>
    /^(gpus(-per-\w+)?=(?!(.*:)?0$)|(gres|tres-per-task)=(.*[,:/])?gpu(?![^,]*[:=]0(,|$)))/.test(option),
  );
}

/** `typed` holds every flag as it was typed, without its dashes. */
export function requestsOf(
  flags: SlurmFlags,
  typed: string[],
): { shards: JobRequest; merge: JobRequest; gpu: boolean } {
  const given = (names: readonly string[]): string[] => typed.filter((option) => names.includes(nameOf(option)));
  const array = `array=0-${flags.shards - 1}${flags.maxRunning ? `%${flags.maxRunning}` : ""}`;
  const shards = lastOfEach([array, ...given(NAMES), ...(flags.sbatch ?? [])]);
  const gpu = asksForGpu(shards);
  const shared = OPTIONS.flatMap(([name, , when]) => (when === "always" || (when !== "never" && !gpu) ? [name] : []));
  const merge = lastOfEach([
    "kill-on-invalid-dep=yes",
    ...shards.filter((option) => shared.some((name) => name === nameOf(option))),
    ...(flags.mergePartition ? [`partition=${flags.mergePartition}`] : []),
    ...(flags.mergeSbatch ?? []),
  ]);
  const forShardsAlone = (name: string): boolean =>
    SHARD_VARIABLES.test(name) || (gpu && /^SBATCH_(PARTITION|QOS)$/.test(name));
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !forShardsAlone(name)));
  return {
    shards: { name: "gwsur", options: shards, env: process.env },
    merge: { name: "gwsur-merge", options: merge, env },
    gpu,
  };
}
