import { extname } from "node:path";
import { fileURLToPath } from "node:url";
import { Command } from "commander";
import { GwsurError, messageOf, refuse } from "../base/errors.js";
import { shellWord } from "../base/text.js";
import { checkCsvSize } from "../io/bank/csv.js";
import { containerOf } from "../io/bank/format.js";
import { checkBankOutput } from "../tasks/bank-output.js";
import { openInput } from "../tasks/generate/input.js";
import { samplingOf } from "../tasks/generate/sampling.js";
import { shapeOf } from "../tasks/generate/shape.js";
import { loadSource } from "../tasks/generate/source.js";
import { command } from "./command.js";
import { configure, withEngine } from "./flags/settings.js";
import { count } from "./flags/values.js";
import { addGenerateFlags, type GenerateFlags } from "./generate.js";
import { jobScript, sbatch } from "./slurm.js";
import { addSlurmFlags, requestsOf, SLURM_FLAGS, type SlurmFlags } from "./slurm-requests.js";

interface Flags extends GenerateFlags, SlurmFlags {
  dryRun?: boolean;
}

/** What was typed, as --name=value, for the jobs to read again. */
type Typed = [name: string, word: string][];

/** Nodes that chose their own backends could write shards of different precisions. */
async function backendFlags(flags: Flags, gpu: boolean): Promise<string[]> {
  const { settings, sources } = await configure(flags);
  const isDouble = settings.precision === "double";
  if (isDouble && (settings.backend === "webgpu" || gpu) && settings.backend !== "cpu")
    throw new GwsurError(
      "configuration",
      `The shards would run on WebGPU, which has only single precision, but ${sources.precision} sets precision to double.`,
    );
  const words = settings.backend === "auto" ? [`--backend=${gpu ? "webgpu" : "cpu"}`] : [];
  if (gpu && settings.backend === "cpu")
    console.error(`The shards ask for GPUs and will not use them: ${sources.backend} sets the backend to cpu.`);
  // A node without a working driver would spend its GPU's hours on a software adapter.
  else if (gpu && sources.requireHardware === "default") words.push("--require-hardware");
  return words;
}

async function scriptsFor(
  file: string | undefined,
  flags: Flags,
  typed: Typed,
  requests: ReturnType<typeof requestsOf>,
): Promise<[array: string, merge: string]> {
  const among = (names: readonly string[]): string[] =>
    typed.flatMap(([name, word]) => (names.includes(name) ? [word] : []));
  const notForShards = [...SLURM_FLAGS, "dry-run", "output", "strict"];
  const words = typed.flatMap(([name, word]) => (notForShards.includes(name) ? [] : [word]));
  words.push(...(await backendFlags(flags, requests.gpu)));
  if (flags.cpusPerTask && !flags.threads) words.push(`--threads=${flags.cpusPerTask}`);

  const gwsur = [process.execPath, fileURLToPath(new URL("main.js", import.meta.url))].map(shellWord);
  // A shard's name has its index between these.
  const before = shellWord(`${flags.output.slice(0, -extname(flags.output).length)}.shard-`);
  const after = `-of-${flags.shards}.h5`;
  const task = '"$SLURM_ARRAY_TASK_ID"';
  const generate = [
    ...words.map(shellWord),
    "--resume",
    `--shard=${task}/${flags.shards}`,
    `--output=${before}${task}${after}`,
  ];
  const shards = `${before}${flags.shards > 1 ? `{0..${flags.shards - 1}}` : 0}${after}`;
  return [
    jobScript(requests.shards, [...gwsur, "generate", ...generate, ...(file ? ["--", shellWord(file)] : [])]),
    jobScript(requests.merge, [
      ...gwsur,
      "merge",
      ...among(["output", "force", "strict"]).map(shellWord),
      "--",
      shards,
    ]),
  ];
}

async function submit(file: string | undefined, flags: Flags, typed: Typed): Promise<void> {
  if (file === "-") refuse("Jobs cannot read standard input. Save the table to a file first.");
  const options = { ...flags, binaries: file, onNote: console.error };
  samplingOf(options);
  checkBankOutput(options);
  const input = await openInput(options);
  input.table.close();
  const requests = requestsOf(
    flags,
    typed.map(([, word]) => word.slice(2)),
  );
  const [array, merge] = await scriptsFor(file, flags, typed, requests);
  const variables = Object.keys(process.env).filter((name) => name.startsWith("SBATCH_") && process.env[name]);
  if (variables.length > 0) {
    const rank = flags.dryRun ? "If you submit this script yourself, they beat its lines" : "Your flags beat them";
    console.error(`sbatch also reads these variables: ${variables.join(", ")}. ${rank}.`);
  }
  if (flags.dryRun) {
    const commented = merge
      .trimEnd()
      .split("\n")
      .map((line) => `#   ${line}`);
    return console.log([array, "# Then, with --dependency=afterok:JOB:", ...commented].join("\n"));
  }
  // Mistakes show now, and the model is fetched here, where there is a network.
  await withEngine({ ...flags, backend: "cpu", threads: "1" }, async (engine) => {
    const shape = await shapeOf(engine, await loadSource(engine, options), input, options);
    if (containerOf(flags.output) === "csv") checkCsvSize(shape);
  });
  const job = sbatch(array, requests.shards);
  console.log(`Submitted job ${job}: ${flags.shards} shards.`);
  try {
    const waiting = [`dependency=afterok:${job}`, ...requests.merge.options];
    console.log(
      `Submitted job ${sbatch(merge, { ...requests.merge, options: waiting })}: it merges them into ${flags.output}.`,
    );
  } catch (error) {
    throw new GwsurError(
      "unsupported",
      `${messageOf(error)}. The shards will still be made: join them with gwsur merge. --merge-partition and --merge-sbatch set what the merge asks for.`,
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
    .option("--dry-run", "print the job script, and submit nothing");
  addSlurmFlags(slurm);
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
