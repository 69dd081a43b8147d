/** GPU drivers have bugs, so a few rows of each model's first job of each kind are computed on the CPU too. */
import { differences } from "../backends/agreement.js";
import type { Backend, Target } from "../backends/backend.js";
import type { Job } from "../backends/jobs.js";
import { pickRows } from "../contract/layout/row.js";
import { allOf, type Selection } from "../contract/layout/selection.js";

/** Rows with more numbers than this are so slow that only one of them is checked. */
const LONG_ROW = 2 ** 20;
/** Rows with next to no signal prove nothing, so the next job is checked too, up to this many in all. */
const MOST_CHECKS = 4;
/** A comparison proves something if it would notice an error of this share of the signal. */
const TELLING = 0.1;

export class CrossCheck {
  readonly #device: Backend;
  readonly #cpu: Backend;
  readonly #checksLeft = new Map<string, number>();
  #disagreement: string | undefined;

  constructor(device: Backend, cpu: Backend) {
    this.#device = device;
    this.#cpu = cpu;
  }

  /** Describes the device's fault, if this job or an earlier one has shown any. Only the targets' widths are read. */
  async disagreement(
    job: Job,
    { rows, indices, extent }: Selection,
    targets: readonly Target[],
  ): Promise<string | undefined> {
    const key = `${job.kind} ${"tables" in job ? job.tables.key : ""}`;
    const left = this.#checksLeft.get(key) ?? MOST_CHECKS;
    if (left === 0 || this.#disagreement || indices.length === 0) return this.#disagreement;
    const places = targets.some(({ width }) => width > LONG_ROW) ? [0] : [0, indices.length >> 1, indices.length - 1];
    const sample = pickRows(rows, [...new Set(places.map((place) => indices[place]))]);
    const telling = await this.#compare(job, allOf(sample, extent), targets);
    this.#checksLeft.set(key, telling ? 0 : left - 1);
    return this.#disagreement;
  }

  /** Returns whether the rows could have shown a fault. */
  async #compare(job: Job, sample: Selection, shapes: readonly Target[]): Promise<boolean> {
    const { rows } = sample;
    const computeOn = async (backend: Backend): Promise<(row: number) => Float64Array[]> => {
      const targets = shapes.map(({ width }) => ({ array: new Float64Array(rows.count * width), width, zeroed: true }));
      await backend.run(job, sample, targets, { onRows() {} });
      return (row) => targets.map(({ array, width }) => array.subarray(row * width, (row + 1) * width));
    };
    const got = await computeOn(this.#device);
    const want = await computeOn(this.#cpu);
    let telling = false;
    for (let row = 0; row < rows.count; row++) {
      for (const { error, allowed, norm } of differences(job, rows, row, got(row), want(row))) {
        if (!Number.isFinite(norm)) continue;
        telling ||= allowed < TELLING * norm;
        if (error <= allowed) continue;
        const [found, limit] = [error, allowed].map((size) => (size / (norm || 1)).toExponential(1));
        this.#disagreement ??= `its ${job.kind} differs from the CPU's by ${found}, where rounding explains ${limit}`;
      }
    }
    return telling;
  }
}
