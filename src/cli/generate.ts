import { existsSync } from "node:fs";
import { type Command, InvalidArgumentError } from "commander";
import type { Engine } from "../api/engine.js";
import type { Model } from "../api/model.js";
import { GwsurError } from "../base/errors.js";
import { VERSION } from "../generated/version.js";
import { isIntact } from "../io/bank/checksums.js";
import {
  BANK_FORMAT,
  type BankAttributes,
  type BankShape,
  containerOf,
  differences,
  rowsOf,
  runAttributes,
} from "../io/bank/format.js";
import { datasetsFor, generateRows } from "../io/bank/generate.js";
import { rowsIn } from "../io/bank/journal.js";
import { openBank } from "../io/bank/open.js";
import { rowsOfShard, type Shard } from "../io/bank/shards.js";
import { checkOutput, claimOutput, outputError, writing } from "../io/output.js";
import { computedTable } from "../io/tables/computed.js";
import type { Table } from "../io/tables/table.js";
import { resolveModel } from "../models/resolve.js";
import { defaultsOf } from "../parameters/names.js";
import { randomBinaries } from "../parameters/random.js";
import { locksOn } from "../platform/node-lock.js";
import { bibliography } from "../store/citations.js";
import { startProgress } from "../store/progress.js";
import { command } from "./command.js";
import { addReadingFlags, type ReadingFlags } from "./flags/reading.js";
import { type SettingFlags, withEngine } from "./flags/settings.js";
import { addSimulationFlags } from "./flags/simulation.js";
import { addFillFlags, fillFor, fillOf, openTableFile } from "./flags/table.js";
import * as parse from "./flags/values.js";
import { addWaveformFlags, type WaveformFlags, waveformRequest } from "./flags/waveform.js";
import { describeBackend } from "./info.js";
import { addOutputFlags, type OutputFlags, reportStatus, writeBank } from "./output.js";
import { loadSource, modelNameOf, type SourceFlags, viewsOf } from "./source.js";

export interface GenerateFlags extends SettingFlags, WaveformFlags, OutputFlags, ReadingFlags, SourceFlags {
  random?: number;
  seed: number;
  totalMass?: [number, number];
  shard?: Shard;
}

const ELEMENT_TYPES = { time: ["float64", "float32"], frequency: ["complex128", "complex64"] } as const;

/** The binaries, and the attributes that say where they came from. */
export async function openInput(file: string | undefined, flags: GenerateFlags): Promise<[Table, BankAttributes]> {
  const { random, seed } = flags;
  const name = modelNameOf(flags);
  if (name === undefined) {
    const table = await viewsOf(file, flags);
    const rows = JSON.stringify({ ...fillOf(flags), totalMass: flags.totalMass });
    const source: BankAttributes = random ? { seed, random } : { inputSha256: table.sha256 };
    return [table, { fill: rows, ...source, ...(table.reading && { inputReading: table.reading }) }];
  }
  const { info } = await resolveModel(name, flags.modelFile);
  const [fill, defaults] = [fillFor(info, flags), defaultsOf(info.parameters)];
  const origin = { fill: JSON.stringify(fill) };
  if (file !== undefined && !random) {
    const table = await openTableFile(file, info, flags);
    return [table, { ...origin, inputSha256: table.sha256, ...(table.reading && { inputReading: table.reading }) }];
  }
  if (file === undefined && random) {
    const totalMass = flags.totalMass ?? info.typical.totalMass;
    const table = computedTable(random, defaults, fill, (from, to) =>
      randomBinaries(info, { seed, totalMass, from, to }),
    );
    return [table, { ...origin, seed, random, totalMass: totalMass.join() }];
  }
  if (file === undefined && fill.mass1 && fill.mass2) return [computedTable(1, defaults, fill, () => ({})), origin];
  throw new GwsurError("invalid-argument", "Give one of: a file of parameters, --random N, or --mass1 with --mass2.");
}

export async function shapeOf(
  engine: Engine,
  model: Model,
  [table, origin]: [Table, BankAttributes],
  flags: GenerateFlags,
): Promise<BankShape> {
  const { domain, grid, options, call } = waveformRequest(flags);
  const { length } = await call(model, []);
  const [firstRow, endRow] = flags.shard ? rowsOfShard(table.rows, flags.shard) : [0, table.rows];
  const isSingle = engine.info.precision === "single";
  const attributes = {
    ...BANK_FORMAT,
    version: VERSION,
    model: model.name,
    binary: model.info.binary && JSON.stringify(model.info.binary),
    modelSha256: (await model.fileHash()) ?? "",
    citations: bibliography(model.citations),
    backend: engine.backend,
    // A bank without this has its backend's own precision, as all of version 0.1 do.
    precision: isSingle && engine.backend === "cpu" ? "single" : undefined,
    domain,
    ...grid,
    length,
    ...options,
    modes: options.modes?.join(" "),
    ...origin,
    ...(flags.shard && { ...flags.shard, firstRow }),
  };
  return {
    attributes: Object.fromEntries(
      Object.entries(attributes).filter(([, value]) => value !== undefined),
    ) as BankAttributes,
    datasets: datasetsFor(table, endRow - firstRow, length, ELEMENT_TYPES[domain][Number(isSingle)]),
  };
}

/** A requeued job may find its work done. */
async function isFinished({ output, resume, force }: GenerateFlags, { attributes }: BankShape): Promise<boolean> {
  const bank = resume && existsSync(output) ? await openBank(output).catch(() => undefined) : undefined;
  if (!bank) return false;
  try {
    if (differences(runAttributes(bank.attributes), runAttributes(attributes))) return false;
    if (!isIntact(bank)) {
      if (force) return false;
      throw outputError(`${output} does not match its checksums. Delete it, or add --force, to make it again.`);
    }
  } finally {
    bank.close();
  }
  // A living run may be about to replace it.
  await writing(output, async () => {
    if ((await locksOn(output)).length) await (await claimOutput(output, { onNote: console.error })).release();
  });
  if (bank.attributes.version !== VERSION)
    console.error(`gwsur ${bank.attributes.version} made ${output}. To make it again, use --force without --resume.`);
  return true;
}

async function generate(engine: Engine, input: [Table, BankAttributes], flags: GenerateFlags): Promise<void> {
  const model = await loadSource(engine, flags);
  const shape = await shapeOf(engine, model, input, flags);
  const [rows, started] = [rowsOf(shape), performance.now()];
  if (await isFinished(flags, shape)) {
    console.log(`${flags.output} is already complete.`);
    return reportStatus([flags.output], flags.strict);
  }
  let resumed = 0;
  const findings = await writeBank(flags, shape, (writer, signal) => {
    resumed = rowsIn(writer.spans);
    const bar = startProgress(rows, "rows");
    return generateRows({
      table: input[0],
      shape,
      writer,
      stream: (batches, chunkRows, rowsDone) =>
        waveformRequest(flags).stream(model, batches, {
          signal,
          reuse: true,
          chunkRows,
          onProgress: ({ done }) => bar.update(rowsDone + done),
        }),
    }).finally(bar.stop);
  });
  const seconds = (performance.now() - started) / 1000;
  const rate = `${Math.round((rows - resumed) / seconds)} waveforms/s; ${describeBackend(engine.info)}`;
  console.log(`Wrote ${rows} ${model.name} waveforms to ${flags.output} in ${seconds.toFixed(2)} s (${rate}).`);
  await reportStatus([flags.output], flags.strict, findings);
}

function parseShard(text: string): Shard {
  const [shardIndex, shardCount] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
  if (shardIndex < shardCount) return { shardIndex, shardCount };
  throw new InvalidArgumentError("It must be I/N, with I from 0 to N - 1.");
}

/** What `generate` and `submit` both take. */
export function addGenerateFlags(base: Command): Command {
  base
    .argument("[file]", "a table of parameters, or - for standard input")
    .option("--model <name>", "the model")
    .option("--random <n>", "in place of a file, draw this many binaries inside the training range", parse.count)
    .option("--seed <seed>", "the seed of the draw", parse.wholeNumber, 0)
    .option(
      "--total-mass <min,max>",
      "the drawn total masses (default: depends on the model), or a simulation's one",
      parse.positiveRange,
    );
  return addSimulationFlags(addFillFlags(addReadingFlags(addOutputFlags(addWaveformFlags(base)))));
}

export function generateCommand(): Command {
  const example = "gwsur generate bank.csv --model IMRPhenomD --f-low 20 --delta-f 0.25 --f-max 1024 -o bank.h5";
  return addGenerateFlags(command("generate", "write a bank of waveforms to a file", example))
    .option("--resume", "finish an interrupted run; with none to finish, start one")
    .option("--shard <i/n>", "make only this share of the rows, counting from 0", parseShard)
    .action(async (file: string | undefined, flags: GenerateFlags) => {
      containerOf(flags.output);
      waveformRequest(flags);
      checkOutput(flags.output, flags.force || flags.resume);
      const input = await openInput(file, flags);
      await withEngine(flags, (engine) => generate(engine, input, flags)).finally(() => input[0].close());
    });
}
