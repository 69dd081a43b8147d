import { existsSync } from "node:fs";
import type { Command } from "commander";
import type { Engine } from "../api/engine.js";
import type { FloatArray } from "../base/arrays.js";
import { GwsurError } from "../base/errors.js";
import type { Progress } from "../engine/options.js";
import { VERSION } from "../generated/version.js";
import type { DatasetSpec } from "../hdf5/layout.js";
import { BankWriter } from "../io/bank-writer.js";
import { findModel } from "../models/catalog.js";
import { type Binaries, DEFAULTS } from "../parameters/names.js";
import { randomBinaries } from "../parameters/random.js";
import { bibliography } from "../store/citations.js";
import { startProgress } from "../store/progress.js";
import { command } from "./command.js";
import * as parse from "./flags.js";
import { describeBackend } from "./info.js";
import { type SettingFlags, withEngine } from "./settings.js";
import { addWaveformFlags, type WaveformFlags, waveformRequest } from "./waveform-flags.js";

interface Flags extends SettingFlags, WaveformFlags {
  random: number;
  seed: number;
  totalMass?: [number, number];
  fLow: number;
  fRef: number;
  output: string;
  force?: boolean;
}

const ELEMENT_TYPES = { time: ["float64", "float32"], frequency: ["complex128", "complex64"] } as const;
const CHUNK_BYTES = 2 ** 25;

async function generate(engine: Engine, flags: Flags): Promise<void> {
  const { output, random: rows, seed, fLow, fRef } = flags;
  if (!flags.force && existsSync(output))
    throw new GwsurError("output-file", `${output} exists. Add --force to replace it.`);
  const model = await engine.load(flags.model, { file: flags.modelFile });
  const totalMass = flags.totalMass ?? findModel(model.name).typicalMasses;
  const { domain, grid, options, call, stream } = waveformRequest(flags);
  const { length } = await call(model, []);

  const single = engine.backend === "webgpu";
  const type = ELEMENT_TYPES[domain][Number(single)];
  const datasets: DatasetSpec[] = [
    ...["plus", "cross"].map((path): DatasetSpec => ({ path, type, shape: [rows, length] })),
    { path: "status", type: "uint8", shape: [rows] },
    ...Object.keys(DEFAULTS.physical).map(
      (name): DatasetSpec => ({ path: `parameters/${name}`, type: "float64", shape: [rows] }),
    ),
  ];
  const writer = await BankWriter.create(output, datasets, {
    version: VERSION,
    model: model.name,
    modelSha256: (await model.fileHash()) ?? "",
    citations: bibliography(model.citations),
    backend: engine.backend,
    domain,
    ...(options.modes && { modes: options.modes.join(" ") }),
    ...grid,
    length: BigInt(length),
    seed: BigInt(seed),
  });

  const started = performance.now();
  const progress = startProgress(rows, "rows");
  const chunkRows = Math.ceil(CHUNK_BYTES / (16 * length));
  const stored = (array: FloatArray): FloatArray =>
    single && array instanceof Float64Array ? Float32Array.from(array) : array;
  async function* batches(): AsyncGenerator<Binaries> {
    for (let from = 0; from < rows; from += chunkRows) {
      const to = Math.min(from + chunkRows, rows);
      const frequencies = {
        fLow: new Float64Array(to - from).fill(fLow),
        fRef: new Float64Array(to - from).fill(fRef),
      };
      const binaries = { ...randomBinaries(model.info.ranges, { seed, totalMass, from, to }), ...frequencies };
      for (const [name, column] of Object.entries(binaries)) await writer.write(`parameters/${name}`, from, column);
      yield binaries;
    }
  }
  let failed = 0;
  try {
    const onProgress = ({ done }: Progress): void => progress.update(done);
    for await (const chunk of stream(model, batches(), { chunkRows, reuse: true, onProgress })) {
      await writer.write("plus", chunk.offset, stored(chunk.plus));
      await writer.write("cross", chunk.offset, stored(chunk.cross));
      await writer.write("status", chunk.offset, chunk.status);
      failed += chunk.problems.length;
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
  return addWaveformFlags(
    command(
      "generate",
      "write a bank of waveforms to a file",
      "gwsur generate --model NRSur7dq2 --random 2000 --seed 1 --sample-rate 2048 --duration 2 -o bank.h5",
    ),
  )
    .requiredOption("--model <name>", "the model")
    .requiredOption("--random <n>", "draw this many binaries inside the model's training range", parse.count)
    .option("--seed <s>", "the seed of the draw", parse.wholeNumber, 0)
    .option("--total-mass <min,max>", "the drawn total masses (default: depends on the model)", parse.positiveRange)
    .option("--f-low <hz>", "where the signal starts; 0 is the whole model", parse.nonNegativeNumber, 0)
    .option("--f-ref <hz>", "where spins and phase are given; 0 is --f-low", parse.nonNegativeNumber, 0)
    .requiredOption("-o, --output <file>", "the HDF5 file to write")
    .option("--force", "replace the output file if it exists")
    .action((flags: Flags) => withEngine(flags, (engine) => generate(engine, flags)));
}
