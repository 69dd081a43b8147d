/** The host's side of shaders/sampling.wgsl. */
import { firstWhere } from "../../base/arrays.js";
import type { KeyedArray } from "../../base/keyed.js";
import { sampleTime } from "../../contract/layout/row.js";
import { SAMPLING, SampledRow } from "../../contract/layout/sampling.js";
import type { SeriesRequest } from "./family.js";
import type { Gpu, Table } from "./gpu.js";
import { type Input, recordByRow } from "./inputs.js";
import type { Dispatch, Pass } from "./pass.js";
import type { Sink } from "./sinks.js";

function timesTable(gpu: Gpu, { key, values }: KeyedArray): Table {
  return gpu.resident(`times ${key}`, (upload) => {
    const words = new Float32Array(4 * values.length);
    for (let i = 0; i < values.length; i++) {
      words[4 * i] = values[i];
      words[4 * i + 1] = values[i] - words[4 * i];
    }
    return upload(words);
  });
}

/** The last kernel of a family's series. Its other bindings are the family's own. */
export interface Sampler {
  readonly input: Input;
  run(pass: Pass, file: string, rows: number, sink: Sink, own: Pick<Dispatch, "bindings" | "constants">): void;
}

export function samplerFor(request: SeriesRequest): Sampler {
  const times = request.times?.values;
  const nearestZero = times ? firstWhere(0, times.length - 1, (n) => times[n] + times[n + 1] >= 0) : 0;
  const input = recordByRow(SampledRow, (out, row, outputRow) => {
    out.first = row.first;
    out.end = row.end;
    out.anchorSample = Math.max(
      row.first,
      Math.min(row.end - 1, times ? nearestZero : Math.round(-row.origin / row.step - row.skipped)),
    );
    out.anchorTime = sampleTime(row, out.anchorSample, times);
    out.step = row.step;
    out.taperAtAnchor = row.taperRate === 0 ? 1 : (out.anchorTime - row.taperStart) * row.taperRate;
    out.taperRate = row.taperRate;
    out.scale = request.unscaled ? 1 : row.strainScale;
    out.outputRow = outputRow;
  });
  const sampling = {
    firstItem: request.firstItem ?? 0,
    items: Math.ceil(request.length / 2),
    parts: request.listed?.length ?? 1,
  };
  return {
    input,
    run(pass, file, rows, sink, { bindings, constants }) {
      const sampledRows = pass.input(input);
      const sampleTimes = request.times ? timesTable(pass.gpu, request.times) : sampledRows;
      pass.run(file, {
        bindings: { ...bindings, sampling, sampledRows, sampleTimes },
        constants: { ...constants, LISTED_TIMES: Number(Boolean(request.times)) },
        workgroups: [(sampling.items - sampling.firstItem) / SAMPLING.block, rows, sampling.parts],
        sink,
      });
    },
  };
}
