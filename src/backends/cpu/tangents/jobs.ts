/** The jobs that need derivatives. */
import { RESPONSE } from "../../../contract/layout/network.js";
import { SKY_NAMES } from "../../../contract/parameters/directions.js";
import type { DerivativeJob, FisherJob, SeriesJacobianJob, SpectrumJacobianJob } from "../../jobs.js";
import type { Batch, Context } from "../context.js";
import { NUMBER_BYTES, type Pointer, REAL_BYTES } from "../heap.js";
import { residentNetwork } from "../network.js";
import type { Output } from "../output.js";
import { residentFrequencies, seriesTangents, spectrumTangents } from "./chain-rule.js";
import type { Differentiation, Pair } from "./family.js";
import { Seeds } from "./seeds.js";

export function seriesJacobian(work: Differentiation, job: SeriesJacobianJob, output: Output): void {
  const { context, batch } = work;
  const planes = [0, 1].map(() => context.scratch.numbers(batch.longest()));
  seriesTangents(work, job, (i, p, tangent) => {
    const { first, end } = batch.row(i);
    context.kernels.splitPairs(tangent, end - first, planes[0], planes[1]);
    for (const target of [0, 1])
      output.write(target, i, context.heap.view(planes[target], end - first), first, p, job.wrt.length);
  });
}

export function spectrumJacobian(work: Differentiation, job: SpectrumJacobianJob, output: Output): void {
  spectrumTangents(work, job, (i, { tangent }) => {
    const { firstBin, endBin } = work.batch.row(i);
    for (const p of job.wrt.keys()) {
      for (const [target, bins] of tangent(p).entries()) {
        output.write(target, i, work.context.heap.view(bins, 2 * (endBin - firstBin)), 2 * firstBin, p, job.wrt.length);
      }
    }
  });
}

/** Projects the spectra and their derivatives onto each detector. The phasor of the arrival time cancels in their products. */
export function fisher(work: Differentiation, job: FisherJob, output: Output): void {
  const { context, batch } = work;
  const { kernels, scratch, heap } = context;
  const { network, wrt, axis } = job;
  const detectors = residentNetwork(context, network);
  const frequencies = residentFrequencies(context, job);
  /** [detector][the strain, then each derivative] */
  const strains = detectors.map(() => [0, ...wrt].map(() => scratch.reals(axis.length)));
  const sums = scratch.numbers(4);
  const responseSize = RESPONSE.size * (1 + SKY_NAMES.length);

  spectrumTangents(work, job, (i, { spectra, tangent }) => {
    const row = batch.row(i);
    const from = Math.max(row.firstBin, network.firstBin);
    const count = Math.max(0, Math.min(row.endBin, network.endBin) - from);
    const responses = batch.tail(i, detectors.length * responseSize);
    const project = ([plus, cross]: Pair, at: number, out: Pointer): void => {
      const skipped = (from - row.firstBin) * REAL_BYTES;
      kernels.addScaled(0, plus + skipped, count, responses[at + RESPONSE.plus], out);
      kernels.addScaled(out, cross + skipped, count, responses[at + RESPONSE.cross], out);
    };
    for (const [d, [strain]] of strains.entries()) project(spectra, d * responseSize, strain);
    for (const [p, name] of wrt.entries()) {
      const sky = 1 + (SKY_NAMES as readonly string[]).indexOf(name);
      const source = sky ? spectra : tangent(p);
      for (const [d, own] of strains.entries()) {
        const at = d * responseSize + sky * RESPONSE.size;
        project(source, at, own[p + 1]);
        if (sky)
          kernels.addDelay(own[0], frequencies + from * NUMBER_BYTES, count, responses[at + RESPONSE.time], own[p + 1]);
      }
    }

    const products = output.row(0, i).fill(0);
    const totals = heap.view(sums, 2);
    for (const [d, own] of strains.entries()) {
      for (const [a, strain] of own.entries()) {
        for (let b = 0; b <= a; b++) {
          kernels.overlap(strain, own[b], detectors[d].weights + from * NUMBER_BYTES, count, sums);
          products[b * own.length + a] += totals[0];
        }
      }
    }
  });
}

/** Gives a job's handler the tangents build and the seeds. */
export function differentiating<J extends DerivativeJob>(
  handler: (work: Differentiation, job: J, output: Output) => void,
) {
  return (context: Context, job: J, batch: Batch, output: Output): void =>
    handler(
      {
        context,
        batch,
        dual: context.tangentKernels(job.module as WebAssembly.Module),
        formModule: job.formModule,
        seeds: new Seeds(context, job),
      },
      job,
      output,
    );
}
