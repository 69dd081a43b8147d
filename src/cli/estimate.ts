import { createHash } from "node:crypto";
import type { Command } from "commander";
import type { Engine } from "../api/engine.js";
import { refuse } from "../base/errors.js";
import { csvLines } from "../io/csv-text.js";
import * as catalog from "../models/catalog.js";
import { resolveModel } from "../models/resolve.js";
import { analyse } from "../tasks/estimate/analyse.js";
import { describe, isFixed } from "../tasks/estimate/distributions.js";
import type { Doubt } from "../tasks/estimate/doubts.js";
import { OutputFolder } from "../tasks/estimate/files/folder.js";
import { readPriorFile } from "../tasks/estimate/files/prior-file.js";
import { resultJson } from "../tasks/estimate/files/result.js";
import { checkRoomForData, checkRoomForSamples } from "../tasks/estimate/files/room.js";
import { summaryPlot, summaryText } from "../tasks/estimate/files/summary.js";
import { described } from "../tasks/estimate/posterior.js";
import { ownOf, type PriorSet, priorsFor } from "../tasks/estimate/priors.js";
import { canGuide, type Problem } from "../tasks/estimate/problem.js";
import { ofTheBestFit } from "../tasks/estimate/residual.js";
import { command, EXIT } from "./command.js";
import { DETECTORS, layoutOf, recordedData, simulatedBinary, simulatedData } from "./estimate-data.js";
import { addEstimateFlags, type EstimateFlags } from "./estimate-flags.js";
import { withEngine } from "./flags/settings.js";
import { Interrupted } from "./output.js";

const SIMULATED_TIME = 1126259462.4;
/** The precessing surrogates reach this for most heavy binaries. */
const USUAL_F_REF = 25;
/** A model built in time costs some thirty times as much as a binned one. */
const PARTICLES = { frequency: 4000, time: 2000 };
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

function inBilbyNames(binary: Record<string, number>): Record<string, number> {
  const columns = described(
    Object.fromEntries(Object.entries(binary).map(([name, value]) => [name, Float64Array.of(value)])),
  );
  return Object.fromEntries(Object.entries(columns).map(([name, [value]]) => [name, value]));
}

async function prepare(engine: Engine, flags: EstimateFlags, given: PriorSet) {
  const model = await engine.load(flags.model, { file: flags.modelFile });
  const { time = SIMULATED_TIME, fRef = Math.max(USUAL_F_REF, flags.fLow), minChirpMass, maxChirpMass } = flags;
  const binary = flags.strain ? undefined : simulatedBinary(model, flags, time, fRef);
  const priorsNow = () => {
    const truth = binary && inBilbyNames(binary);
    const simulated = truth && {
      chirpMass: truth.chirp_mass,
      massRatio: Math.min(truth.mass_ratio, 1 / truth.mass_ratio),
      distance: truth.luminosity_distance,
    };
    return priorsFor(model.info, { time, minChirpMass, maxChirpMass, simulated }, given);
  };
  const layout = layoutOf(flags, time, priorsNow());
  checkRoomForData(layout, (flags.strain ?? flags.detectors ?? DETECTORS).length);
  const { data, psds, doubts } = await (binary
    ? simulatedData(model, flags, binary, layout)
    : recordedData(flags, layout));
  const guide = Object.values(catalog).find(({ info }) => canGuide(info));
  // A simulated signal's distance may have followed from its SNR only now.
  const problem: Problem = {
    model,
    data,
    priors: priorsNow(),
    fRef,
    guide: guide && (await engine.load(guide.info.name)),
  };
  return { problem, layout, time, psds, doubts, truth: binary && inBilbyNames(binary) };
}

function describePriors({ priors }: Problem): string[] {
  return [priors.of, priors.constraints].flatMap((set) =>
    Object.entries(set).map(([name, prior]) => `  ${name} = ${describe(prior)}`),
  );
}

/** The release whose checkpoints still resume. The sampler itself refuses one whose likelihood has changed. */
const CHECKPOINTS_SINCE = "0.2.0-dev";

/** All that a checkpoint depends on. */
async function fingerprintOf(problem: Problem, settings: object): Promise<string> {
  const hash = createHash("sha256").update(
    JSON.stringify([CHECKPOINTS_SINCE, settings, describePriors(problem), await problem.model.fileHash()]),
  );
  for (const { strain, psd } of problem.data.detectors)
    hash.update(Float64Array.from(strain)).update(Float64Array.from(psd));
  return hash.digest("hex");
}

interface Job {
  flags: EstimateFlags;
  given: PriorSet;
  particles: number;
  folder: OutputFolder;
  signal: AbortSignal;
}

function printDoubts(doubts: readonly Doubt[]): void {
  for (const { code, message } of doubts) console.error(`gwsur: doubt (${code}): ${message}`);
}

async function estimate(engine: Engine, { flags, given, particles, folder, signal }: Job): Promise<void> {
  const { problem, layout, time, psds, doubts, truth } = await prepare(engine, flags, given);
  const { model, data, fRef, priors } = problem;
  const detectors = data.detectors.map(({ name }) => name);
  const { seed, runs } = flags;
  if (flags.steps) console.error("--steps is not needed: particles move until they have forgotten where they were.");
  const sampling = { seed, runs, particles };
  const settings = { model: model.name, detectors, time, ...layout, fRef, ...sampling };
  console.error(
    `${model.name} on ${layout.duration} s of ${detectors.join(", ")} from GPS ${layout.startTime}, ${layout.fLow} to ${layout.fMax} Hz, with spins and phase at ${fRef} Hz. Priors:`,
  );
  console.error(describePriors(problem).join("\n"));
  // These are known already, and may be reason enough to stop.
  printDoubts(doubts);
  const fingerprint = await fingerprintOf(problem, settings);
  const checkpoints = { checkpointFor: folder.checkpointFor.bind(folder, fingerprint) };
  const analysis = await analyse(problem, {
    ...sampling,
    engine: engine.info,
    signal,
    note: console.error,
    checkpoints,
  });
  analysis.doubts.push(...doubts, ...(await ofTheBestFit(problem, analysis.samples, psds)));
  const own = ownOf(model.info).flatMap(({ label, parameter }) =>
    parameter.partner || isFixed(priors.of[label]) ? [] : label,
  );
  const title = `${flags.strain ? `GPS ${time}` : "A simulated signal"} in ${detectors.join(", ")}: ${model.name}`;
  const columns = Object.values(analysis.samples);
  const rows = Array.from(columns[0], (_, row) => columns.map((column) => column[row]));
  const { strain, psd, asd, channel, psdColumn } = flags;
  await folder.finish({
    "samples.csv": csvLines([Object.keys(analysis.samples), ...rows]),
    "corner.svg": summaryPlot(analysis, own, title, truth),
    "result.json": resultJson(problem, analysis, {
      folder: flags.output,
      settings: { ...settings, strain, psd, asd, channel, psdColumn },
      truth,
    }),
  });
  console.log(summaryText(analysis, own));
  printDoubts(analysis.doubts);
  console.log(`Wrote ${rows.length} samples to samples.csv and result.json, and corner.svg, in ${flags.output}.`);
  const share = Math.round((100 * analysis.likelihoodSeconds) / analysis.seconds);
  console.log(
    `${analysis.calls} likelihoods on the ${engine.backend} backend, ${analysis.seconds.toFixed(1)} s in all, ${share}% of it in the likelihood.`,
  );
  if (flags.strict && analysis.doubts.length) process.exitCode = EXIT.failedRows;
}

/** Owns the output folder while the analysis runs. A signal stops it, and leaves its checkpoint. */
async function estimateInFolder(flags: EstimateFlags, given: PriorSet, particles: number): Promise<void> {
  const folder = await OutputFolder.open(flags.output, flags.force, console.error);
  const stop = new AbortController();
  const interrupt = (signal: NodeJS.Signals): void => stop.abort(new Interrupted(signal));
  // A second signal finds no handler, and ends the process at once.
  for (const signal of SIGNALS) process.once(signal, interrupt);
  try {
    await withEngine(flags, (engine) => estimate(engine, { flags, given, particles, folder, signal: stop.signal }));
  } catch (caught) {
    const error = stop.signal.reason ?? caught;
    if (error instanceof Interrupted && folder.hasCheckpoint)
      error.message += " Run the same command to go on from its checkpoint.";
    throw error;
  } finally {
    for (const signal of SIGNALS) process.off(signal, interrupt);
    await folder.release();
  }
}

export function estimateCommand(): Command {
  const example = "gwsur estimate --time 1126259462.4 --strain H1=H-H1_LOSC.hdf5 --strain L1=L-L1_LOSC.hdf5";
  return addEstimateFlags(
    command("estimate", "estimate a binary's parameters from strain, or from a simulated signal", example),
  ).action(async (flags: EstimateFlags) => {
    if (flags.strain && flags.time === undefined) refuse("--strain needs --time, the event's GPS time.");
    if (flags.fLow >= flags.fMax) refuse(`--f-low, ${flags.fLow}, must be under --f-max, ${flags.fMax}.`);
    const { info } = await resolveModel(flags.model, flags.modelFile);
    const given = { ...(flags.priorFile === undefined ? {} : await readPriorFile(flags.priorFile)), ...flags.prior };
    const particles = flags.walkers ? 2 * flags.walkers : (flags.particles ?? PARTICLES[info.domain]);
    checkRoomForSamples(flags.runs, particles);
    await estimateInFolder(flags, given, particles);
  });
}
