import type { Engine } from "../../api/engine.js";
import { Remarks } from "../../io/remarks.js";
import { analyse } from "./analyse.js";
import { describe, isFixed } from "./distributions.js";
import { describeDoubt } from "./doubts.js";
import { CheckpointFiles } from "./files/checkpoints.js";
import { OutputFolder } from "./files/folder.js";
import { resultJson, samplesCsv } from "./files/result.js";
import { summaryPlot, summaryText } from "./files/summary.js";
import type { EstimateOptions, EstimateResult } from "./options.js";
import { logNoiseEvidence } from "./posterior.js";
import { type Prepared, prepare, readOptions } from "./prepare.js";
import { ownOf, type PriorSet } from "./priors.js";
import { mapValues, type Problem } from "./problem.js";
import { ofTheBestFit } from "./residual.js";

function announce({ problem, settings, doubts }: Prepared, remarks: Remarks): void {
  const { model, duration, detectors, startTime, fLow, fMax, fRef } = settings;
  const { of, constraints } = problem.priors;
  const priors = [of, constraints].flatMap(Object.entries).map(([name, prior]) => `\n  ${name} = ${describe(prior)}`);
  remarks.note(
    `${model} on ${duration} s of ${detectors.join(", ")} from GPS ${startTime}, ${fLow} to ${fMax} Hz, with spins and phase at ${fRef} Hz. Priors:${priors.join("")}`,
  );
  // These are known already, and may be reason enough to stop.
  for (const doubt of doubts) remarks.note(describeDoubt(doubt));
}

/** What a checkpoint depends on. The data are told by their power, as a digest would change with their last bit. */
async function identityOf({ problem, settings, injection }: Prepared): Promise<object> {
  const plain = (priors: PriorSet) => mapValues(priors, ({ kind, values }) => ({ kind, values }));
  return {
    settings,
    injection,
    priors: plain(problem.priors.of),
    constraints: plain(problem.priors.constraints),
    modelFile: await problem.model.fileHash(),
    logNoiseEvidence: logNoiseEvidence(problem.data),
  };
}

/** The model's own parameters that a summary shows. Tides are shown as one combination. */
function shownOwn({ model, priors }: Problem): string[] {
  return ownOf(model.info).flatMap(({ label, parameter }) =>
    parameter.partner || isFixed(priors.of[label]) ? [] : label,
  );
}

async function writeResult(
  folder: OutputFolder,
  problem: Problem,
  result: EstimateResult,
  options: EstimateOptions,
): Promise<void> {
  const { time, detectors, model } = result.settings;
  const title = `${result.injection ? "A simulated signal" : `GPS ${time}`} in ${detectors.join(", ")}: ${model}`;
  await folder.write({
    "samples.csv": samplesCsv(result),
    "corner.svg": await summaryPlot(result, shownOwn(problem), title, result.injection),
    "result.json": resultJson(problem, result, options),
  });
}

/**
 * Estimates a binary's parameters from strain, or from a simulated signal. With `output`, the same call resumes one that
 * was cancelled or killed.
 */
export async function estimate(engine: Engine, options: EstimateOptions = {}): Promise<EstimateResult> {
  const { asked, given } = await readOptions(engine, options);
  const { output, seed, runs, particles, signal, onProgress, onNote } = asked;
  signal?.throwIfAborted();
  const remarks = new Remarks(onNote);
  const folder = output === undefined ? undefined : await OutputFolder.open(output, asked);
  try {
    const prepared = await prepare(engine, asked, given, remarks);
    const { problem, settings, injection } = prepared;
    announce(prepared, remarks);
    const checkpoints = folder && new CheckpointFiles(folder, await identityOf(prepared), remarks.note);
    const analysis = await analyse(problem, {
      seed,
      runs,
      particles,
      engine: engine.info,
      signal,
      onProgress,
      onNote,
      checkpoints,
    });
    const ofResidual = await ofTheBestFit(problem, analysis.samples, prepared.psds);
    const result: EstimateResult = {
      ...analysis,
      doubts: [...analysis.doubts, ...prepared.doubts, ...ofResidual],
      warnings: remarks.warnings,
      logNoiseEvidence: logNoiseEvidence(problem.data),
      settings,
      priors: mapValues(problem.priors.of, describe),
      constraints: mapValues(problem.priors.constraints, describe),
      injection,
      summary: summaryText(analysis, shownOwn(problem)),
    };
    if (folder) await writeResult(folder, problem, result, options);
    await checkpoints?.remove();
    return result;
  } catch (error) {
    signal?.throwIfAborted();
    throw error;
  } finally {
    await folder?.release();
  }
}
