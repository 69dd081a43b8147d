import { fluxesOf } from "../../base/math/radiation.js";
import { firstCellWidth, type RadiationJob } from "../jobs.js";
import type { Batch, Context } from "./context.js";
import { familyOf } from "./family.js";
import { NUMBER_BYTES, REAL_BYTES } from "./heap.js";
import type { Output } from "./output.js";

export function radiation(context: Context, job: RadiationJob, batch: Batch, output: Output): void {
  const { kernels, heap, scratch } = context;
  const count = job.listed.length;
  const { pairs, combine } = fluxesOf(job.listed);
  const stride = batch.longest();
  // A family may alternate between two neighbouring rows as it delivers their modes.
  const stores = [0, 1].slice(0, batch.count).map(() => scratch.reals(2 * count * stride));
  const weights = scratch.numbers(stride);
  const overlaps = scratch.numbers(2 * pairs.length + 1);
  familyOf(job.tables).modes(context, { ...job, slopes: true }, batch, (i, series, _, mode, slope) => {
    const row = batch.row(i);
    const samples = row.end - row.first;
    const at = (index: number): number => stores[i % 2] + index * stride * REAL_BYTES;
    heap.move(slope, at(mode), samples * REAL_BYTES);
    heap.move(series, at(count + mode), samples * REAL_BYTES);
    if (mode < count - 1) return;
    heap.view(weights, samples).set(job.widths.values.subarray(row.first, row.end));
    heap.view(weights, 1)[0] = firstCellWidth(job, row);
    for (const [k, [a, b]] of pairs.entries())
      kernels.overlap(at(a), at(b), weights, samples, overlaps + 2 * k * NUMBER_BYTES);
    const sums = heap.view(overlaps, 2 * pairs.length + 1);
    sums[2 * pairs.length] = kernels.peakPower(at(0), count, stride, samples);
    combine(sums, output.row(0, i));
  });
}
