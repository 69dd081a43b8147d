/** The binaries and grids that are timed, and that the peers are timed on. */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Binaries, Engine, Model } from "gwsur";
import { type Pass, rateOf } from "./measure.js";

interface Workload {
  fLow: number;
  fRef: number;
  binaries: Record<string, number[]>;
}

const WORKLOADS: Record<string, Workload> = JSON.parse(
  readFileSync(new URL("peers/workloads.json", import.meta.url), "utf8"),
);

export const WORKLOAD_ROWS = 512;

/** "own" is the peers' grid for the surrogates. "time" has as many samples as "segment" transforms. */
export const GRIDS = {
  own: { deltaT: 1 / 4096 },
  time: { start: -1.9, deltaT: 1 / 4096, length: 8192 },
  segment: { deltaF: 0.5, fMax: 2048 },
  bins: { deltaF: 0.25, fMax: 1024 },
};
export type GridName = keyof typeof GRIDS;

/** A model to time, and its file unless it is bundled. */
export interface Subject {
  name: string;
  file?: string;
}

export function findSubjects(folder: string): Subject[] {
  const published = ["NRSur7dq4", "NRHybSur3dq8"].map((name) => ({ name, file: join(folder, `${name}.h5`) }));
  const found = published.filter(({ file }) => existsSync(file));
  return [...(found[0]?.name === "NRSur7dq4" ? [] : [{ name: "NRSur7dq2" }]), ...found, { name: "IMRPhenomD" }];
}

export function load(engine: Engine, { name, file }: Subject): Promise<Model> {
  return engine.load(name, { file });
}

export function peerGrid(model: string): GridName {
  return model === "IMRPhenomD" ? "bins" : "own";
}

let nextRow = 0;

/** The workload's rows in turn, with masses moved by parts in a billion so that no two passes are alike. */
export function freshBinaries(model: string, rows: number): Exclude<Binaries, readonly unknown[]> {
  const { binaries, fLow, fRef } = WORKLOADS[model === "NRSur7dq2" ? "NRSur7dq4" : model];
  const first = nextRow;
  nextRow += rows;
  const take = (values: number[]): Float64Array =>
    Float64Array.from({ length: rows }, (_, i) => values[(first + i) % values.length]);
  const columns = Object.fromEntries(Object.entries(binaries).map(([name, values]) => [name, take(values)]));
  const [mass1, mass2] = [columns.mass1.map((mass) => mass * (1 + 1e-9 * Math.random())), columns.mass2];
  for (let i = 0; i < rows && model === "NRSur7dq2"; i++) {
    // NRSur7dq2 borrows NRSur7dq4's workload, with mass ratios from 1 to 4 brought to 1 to 2.
    const [total, q] = [mass1[i] + mass2[i], Math.sqrt(mass1[i] / mass2[i])];
    [mass1[i], mass2[i]] = [(total * q) / (1 + q), total / (1 + q)];
  }
  return { ...columns, mass1, mass2, fLow, fRef };
}

/** Times a call from its start to numbers in the caller's arrays, which it reuses. */
export async function waveformPass(model: Model, gridName: GridName, rows: number): Promise<Pass> {
  const grid = GRIDS[gridName];
  const call = (binaries: Binaries, out?: object) =>
    "deltaF" in grid
      ? model.frequencyDomain(binaries, grid, { out, strict: true })
      : model.timeDomain(binaries, grid, { out, strict: true });
  // On LAL's own grid a batch is as long as its longest row, so the arrays are sized for the whole workload.
  const out = await call(freshBinaries(model.name, gridName === "own" ? Math.max(rows, WORKLOAD_ROWS) : rows));
  return async () => {
    const batches = Array.from({ length: Math.ceil(32 / rows) }, () => freshBinaries(model.name, rows));
    return rateOf(batches.length * rows, async () => {
      for (const binaries of batches) await call(binaries, out);
    });
  };
}
