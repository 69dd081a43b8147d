import { fluxesOf } from "../../base/math/radiation.js";
import { rowAt } from "../../contract/layout/row.js";
import type { Extent } from "../../contract/layout/selection.js";
import { firstCellWidth, type RadiationJob } from "../jobs.js";
import { familyOf, together } from "./family.js";
import { rowByRow } from "./inputs.js";
import type { Program } from "./program.js";
import { texels } from "./records.js";
import { bufferSink, tableSink } from "./sinks.js";

export function radiation(job: RadiationJob, extent: Extent): Program {
  const { pairs, combine } = fluxesOf(job.listed);
  const modes = job.listed.length;
  const firstItem = Math.min(extent.firstSample, job.length - 1) >> 1;
  const items = Math.ceil(job.length / 2) - firstItem;
  const stages = [false, true].map((slope) => familyOf(job.tables).series({ ...job, slope, firstItem }, extent));
  const firstCells = rowByRow(1, ({ rows, first }, { floats }) => {
    for (let i = 0; i < rows.count; i++) {
      const row = rowAt(rows, i);
      floats.set([row.first, firstCellWidth(job, row)], 4 * (first + i));
    }
  });
  const own = { total: 2 * modes * items, largest: modes * items };
  return {
    footprint: together(...stages.map(({ footprint }) => footprint), own),
    inputs: [...stages.flatMap(({ inputs }) => inputs), firstCells],
    widths: [4 * (pairs.length + 1)],
    keepsOutputRows: false,
    encode(pass, rows, destination) {
      const [values, slopes] = stages.map((stage) => {
        const table = pass.table(rows * modes * items);
        stage.encode(pass, rows, tableSink(table, items));
        return table;
      });
      const widths = pass.gpu.resident(`widths ${job.widths.key}`, (upload) =>
        upload(
          Float32Array.from(
            { length: 4 * (firstItem + items) },
            (_, i) => job.widths.values[2 * (i >> 2) + (i & 1)] ?? 0,
          ),
        ),
      );
      pass.run("overlap", {
        bindings: {
          parameters: { modes, items, firstItem, overlaps: pairs.length },
          slopes,
          values,
          widths,
          pairs: pass.upload(texels(Int32Array, pairs)),
          firstCells: pass.input(firstCells),
        },
        workgroups: [pairs.length + 1, rows],
        sink: bufferSink(destination, "plain"),
      });
    },
    finishing: {
      cost: pairs.length / 10,
      open:
        () =>
        (values, _, index, [{ array, width }]) =>
          combine(
            values.filter((_, i) => i % 4 < 2),
            array.subarray(index * width),
          ),
    },
  };
}
