import { fileURLToPath } from "node:url";
import { Command } from "commander";
import { GwsurError, messageOf } from "../base/errors.js";
import { checkCsvSize } from "../io/bank/csv.js";
import { containerOf } from "../io/bank/format.js";
import { shardName } from "../io/bank/shards.js";
import { checkFree } from "../io/bank/writer.js";
import { command } from "./command.js";
import { configure, withEngine } from "./flags/settings.js";
import { count } from "./flags/values.js";
import { waveformRequest } from "./flags/waveform.js";
import { addGenerateFlags, type GenerateFlags, openInput, shapeOf } from "./generate.js";
import { jobScript, plainValue, quote, sbatch } from "./slurm.js";

interface Flags extends GenerateFlags {
  shards: number;
  dryRun?: boolean;
  gpus?: string;
  cpusPerTask?: string;
}

/** Slurm's own options, and whether the merge needs them too. */
const REQUESTS = [
  ["partition", "the partition", true],
  ["time", "each job's time limit", true],
  ["account", "the account to charge", true],
  ["qos", "the quality of service", true],
  ["mem", "each job's memory", true],
  ["cpus-per-task", "each shard's cores", false],
  ["gpus", "each shard's GPUs, as COUNT or TYPE:COUNT", false],
  ["gres", "each shard's other resources", false],
  ["constraint", "the features that a shard's node needs", false],
] as const;

/** What was typed, as --name=value, for the jobs to read again. */
type Typed = [name: string, word: string][];

async function scriptsFor(
  file: string | undefined,
  flags: Flags,
  typed: Typed,
): Promise<[array: string, merge: string]> {
  const among = (names: readonly string[]): string[] =>
    typed.flatMap(([name, word]) => (names.includes(name) ? [word] : []));
  const directives = (all: boolean): string[] =>
    among(REQUESTS.flatMap(([name, , both]) => (all || both ? [name] : []))).map((word) => word.slice(2));
  const notForShards = [...REQUESTS.map(([name]) => name), "shards", "dry-run", "output", "strict"];
  const words = typed.flatMap(([name, word]) => (notForShards.includes(name) ? [] : [word]));
  // Nodes that chose their own backends could write shards of different precisions.
  const wantsGpu = among(["gpus", "gres"]).some((word) => word.includes("gpu"));
  if ((await configure(flags)).settings.backend === "auto") words.push(`--backend=${wantsGpu ? "webgpu" : "cpu"}`);
  if (flags.cpusPerTask && !flags.threads) words.push(`--threads=${flags.cpusPerTask}`);

  const gwsur = [process.execPath, fileURLToPath(new URL("main.js", import.meta.url))].map(quote);
  const [before, after] = shardName(flags.output, flags.shards).map(quote);
  const task = '"$SLURM_ARRAY_TASK_ID"';
  const generate = [
    ...words.map(quote),
    "--resume",
    `--shard=${task}/${flags.shards}`,
    `--output=${before}${task}${after}`,
  ];
  const shards = `${before}${flags.shards > 1 ? `{0..${flags.shards - 1}}` : 0}${after}`;
  return [
    jobScript(
      ["job-name=gwsur", `array=0-${flags.shards - 1}`, ...directives(true)],
      [...gwsur, "generate", ...generate, ...(file ? ["--", quote(file)] : [])],
    ),
    jobScript(
      ["job-name=gwsur-merge", "kill-on-invalid-dep=yes", ...directives(false)],
      [...gwsur, "merge", ...among(["output", "force", "strict"]).map(quote), "--", shards],
    ),
  ];
}

async function submit(file: string | undefined, flags: Flags, typed: Typed): Promise<void> {
  if (file === "-")
    throw new GwsurError("invalid-argument", "Jobs cannot read standard input. Save the table to a file first.");
  waveformRequest(flags);
  const container = containerOf(flags.output);
  checkFree(flags.output, flags.force);
  const input = await openInput(file, flags);
  input[0].close();
  const [array, merge] = await scriptsFor(file, flags, typed);
  if (flags.dryRun) {
    const commented = merge
      .trimEnd()
      .split("\n")
      .map((line) => `#   ${line}`);
    return console.log([array, "# Then, with --dependency=afterok:JOB:", ...commented].join("\n"));
  }
  // Mistakes show now, and the model is fetched here, where there is a network.
  await withEngine({ ...flags, backend: "cpu", threads: "1" }, async (engine) => {
    const shape = await shapeOf(engine, await engine.load(flags.model, { file: flags.modelFile }), input, flags);
    if (container === "csv") checkCsvSize(shape);
  });
  const job = sbatch(array);
  console.log(`Submitted job ${job}: ${flags.shards} shards.`);
  try {
    console.log(
      `Submitted job ${sbatch(merge, [`--dependency=afterok:${job}`])}: it merges them into ${flags.output}.`,
    );
  } catch (error) {
    throw new GwsurError(
      "unsupported",
      `${messageOf(error)}. The shards will still be made: join them with gwsur merge.`,
    );
  }
}

export function submitCommand(): Command {
  const example =
    "gwsur submit slurm bank.hdf --model IMRPhenomD --f-low 20 --delta-f 0.25 --f-max 1024 -o bank.h5 --shards 16 --time 30";
  const slurm = addGenerateFlags(
    command("slurm", "submit generate as a job array, and a merge that waits for it", example),
  )
    .requiredOption("--shards <n>", "the number of jobs", count)
    .option("--dry-run", "print the job script, and submit nothing")
    .optionsGroup("Passed on to Slurm:");
  for (const [name, help] of REQUESTS) slurm.option(`--${name} <value>`, help, plainValue);
  const typed: Typed = [];
  for (const option of slurm.options) {
    const name = option.name();
    slurm.on(`option:${name}`, (value?: string) =>
      typed.push([name, value === undefined ? `--${name}` : `--${name}=${value}`]),
    );
  }
  slurm.action((file: string | undefined, flags: Flags) => submit(file, flags, typed));
  return new Command("submit")
    .description("run generate on a cluster")
    .addHelpText("after", `\nExample:\n  ${example}`)
    .exitOverride()
    .addCommand(slurm);
}
