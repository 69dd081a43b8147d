/** Makes spectra for a family that is built in time, by transforming its series. */

import { rowAt } from "../../contract/layout/row.js";
import type { Extent } from "../../contract/layout/selection.js";
import type { Tables } from "../../contract/model.js";
import { segmentSampling } from "../jobs.js";
import { type GpuFamily, type SpectraRequest, together } from "./family.js";
import { transform, transformFootprint } from "./fft.js";
import { rowByRow } from "./inputs.js";
import type { Stage } from "./program.js";
import { putTurnStep } from "./records.js";
import { tableSink } from "./sinks.js";

export function spectraFromSeries<T extends Tables>(
  this: GpuFamily<T>,
  request: SpectraRequest<T>,
  extent: Extent,
): Stage {
  const sampling = segmentSampling(request);
  const half = sampling.length / 2;
  const bins = request.axis.length;
  const series = this.series({ ...sampling, unscaled: true }, extent);
  const shifts = rowByRow(1, ({ rows, outputRows }, table) => {
    for (let i = 0; i < rows.count; i++) {
      const row = rowAt(rows, i);
      putTurnStep(table, 4 * outputRows[i], -(row.skipped % sampling.length) / sampling.length);
      table.floats[4 * outputRows[i] + 2] = request.unscaled ? row.step : sampling.deltaT * row.strainScale;
    }
  });
  return {
    footprint: together(series.footprint, transformFootprint(half)),
    inputs: [...series.inputs, shifts],
    encode(pass, rows, sink) {
      const samples = pass.table(rows * half);
      series.encode(pass, rows, tableSink(samples, half));
      pass.run("unpack-spectrum", {
        bindings: {
          parameters: { half, bins },
          shifts: pass.input(shifts),
          source: transform(pass, samples, rows, half),
        },
        workgroups: [Math.min(bins, half / 2 + 1) / 64, rows],
        sink,
      });
    },
  };
}
