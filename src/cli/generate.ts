import { existsSync } from "node:fs";
import { Command } from "commander";
import type { Engine } from "../api/engine.js";
import type { FloatArray } from "../base/arrays.js";
import { GwsurError } from "../base/errors.js";
import { Status } from "../engine/status.js";
import { VERSION } from "../generated/version.js";
import type { DatasetSpec } from "../hdf5/layout.js";
import { BankWriter } from "../io/bank-writer.js";
import { findModel } from "../models/catalog.js";
import { DEFAULTS } from "../parameters/names.js";
import { randomBinaries } from "../parameters/random.js";
import * as parse from "./flags.js";
import { describeBackend } from "./info.js";
import { startProgress } from "./progress.js";

interface Flags extends parse.EngineFlags {
  model: string;
  modelFile?: string;
  random: number;
  seed: number;
  totalMass?: [number, number];
  sampleRate: number;
  duration: number;
  start?: number;
  fLow: number;
  fRef: number;
  output: string;
  force?: boolean;
}

const CHUNK_BYTES = 2 ** 25;

/** By default the grid ends 0.1 s after the peak, or a tenth of a duration under 1 s. */
function timeGrid({ sampleRate, duration, start }: Flags): { start: number; deltaT: number; length: number } {
  const length = Math.round(duration * sampleRate);
  const afterPeak = Math.ceil(Math.min(0.1, duration / 10) * sampleRate);
  return { start: start ?? (afterPeak - length) / sampleRate, deltaT: 1 / sampleRate, length };
}

async function generate(engine: Engine, flags: Flags): Promise<void> {
  const { output, random: rows, seed, fLow, fRef } = flags;
  if (!flags.force && existsSync(output))
    throw new GwsurError("output-file", `${output} exists. Add --force to replace it.`);
  const model = await engine.load(flags.model, { file: flags.modelFile });
  const totalMass = flags.totalMass ?? findModel(model.name).typicalMasses;
  const grid = timeGrid(flags);
  await model.timeDomain([], grid);

  const single = engine.backend === "webgpu";
  const datasets: DatasetSpec[] = [
    ...["plus", "cross"].map(
      (path): DatasetSpec => ({ path, type: single ? "float32" : "float64", shape: [rows, grid.length] }),
    ),
    { path: "status", type: "uint8", shape: [rows] },
    ...Object.keys(DEFAULTS.physical).map(
      (name): DatasetSpec => ({ path: `parameters/${name}`, type: "float64", shape: [rows] }),
    ),
  ];
  const writer = await BankWriter.create(output, datasets, {
    version: VERSION,
    model: model.name,
    modelSha256: (await model.fileHash()) ?? "",
    backend: engine.backend,
    domain: "time",
    ...grid,
    length: BigInt(grid.length),
    seed: BigInt(seed),
  });

  const started = performance.now();
  const progress = startProgress(rows);
  const chunkRows = Math.ceil(CHUNK_BYTES / (16 * grid.length));
  const stored = (array: FloatArray): FloatArray =>
    single && array instanceof Float64Array ? Float32Array.from(array) : array;
  let failed = 0;
  try {
    for (let from = 0; from < rows; from += chunkRows) {
      const to = Math.min(from + chunkRows, rows);
      const frequencies = {
        fLow: new Float64Array(to - from).fill(fLow),
        fRef: new Float64Array(to - from).fill(fRef),
      };
      const binaries = { ...randomBinaries(model.info.ranges, { seed, totalMass, from, to }), ...frequencies };
      const result = await model.timeDomain(binaries, grid, { onProgress: ({ done }) => progress.update(from + done) });
      await writer.write("plus", from, stored(result.plus));
      await writer.write("cross", from, stored(result.cross));
      await writer.write("status", from, result.status);
      for (const [name, column] of Object.entries(binaries)) await writer.write(`parameters/${name}`, from, column);
      failed += result.status.filter((status) => status & Status.Failed).length;
    }
    await writer.finish();
  } catch (error) {
    await writer.discard();
    throw error;
  } finally {
    progress.stop();
  }
  const seconds = (performance.now() - started) / 1000;
  const rate = `${seconds.toFixed(2)} s (${Math.round(rows / seconds)} waveforms/s; ${describeBackend(engine.info)})`;
  console.log(`Wrote ${rows} ${model.name} waveforms to ${output} in ${rate}${failed ? `; ${failed} failed` : ""}.`);
}

export function generateCommand(): Command {
  return parse
    .addEngineFlags(new Command("generate"))
    .description("write a bank of waveforms to a file")
    .requiredOption("--model <name>", "the model")
    .option("--model-file <file>", "the model's HDF5 file")
    .requiredOption("--random <n>", "draw this many binaries inside the model's training range", parse.count)
    .option("--seed <s>", "the seed of the draw", parse.wholeNumber, 0)
    .option("--total-mass <min,max>", "the drawn total masses (default: depends on the model)", parse.positiveRange)
    .requiredOption("--sample-rate <hz>", "samples a second", parse.positiveNumber)
    .requiredOption("--duration <s>", "the length of each waveform", parse.positiveNumber)
    .option(
      "--start <s>",
      "the first sample's time from the peak (default: so as to end 0.1 s after it)",
      parse.anyNumber,
    )
    .option("--f-low <hz>", "where the signal starts; 0 is the whole model", parse.nonNegativeNumber, 0)
    .option("--f-ref <hz>", "where spins and phase are given; 0 is --f-low", parse.nonNegativeNumber, 0)
    .requiredOption("-o, --output <file>", "the HDF5 file to write")
    .option("--force", "replace the output file if it exists")
    .addHelpText(
      "after",
      "\nExample:\n  gwsur generate --model NRSur7dq2 --random 2000 --seed 1 --sample-rate 2048 --duration 2 -o bank.h5",
    )
    .action((flags: Flags) => parse.withEngine(flags, (engine) => generate(engine, flags)));
}
