/** A surrogate of aligned-spin modes on the device: the weights, their product with the basis, and the sum of the modes. */

import { spectraFromSeries } from "../../backends/webgpu/domains.js";
import type { GpuFamily, SeriesRequest } from "../../backends/webgpu/family.js";
import { type Blank, type Part, rowByRow } from "../../backends/webgpu/inputs.js";
import { multiply } from "../../backends/webgpu/matmul.js";
import { fixedPoint } from "../../backends/webgpu/records.js";
import { samplerFor } from "../../backends/webgpu/sampling.js";
import { tableSink } from "../../backends/webgpu/sinks.js";
import { firstWhere } from "../../base/arrays.js";
import type { KeyedArray } from "../../base/keyed.js";
import { intervalOf } from "../../base/math/spline.js";
import { polarizationProjection } from "../../base/math/wigner.js";
import { type RowView, rowAt, sampleTime } from "../../contract/layout/row.js";
import type { Extent } from "../../contract/layout/selection.js";
import { type Mode, sameMode } from "../../contract/parameters/modes.js";
import { HYBRID } from "./layout.js";
import { PAGE_INTERVALS } from "./pages.js";
import { modeProjection, phaseOffsetOf } from "./projection.js";
import type { HybridTables } from "./tables.js";
import { loadedWindow, pieceColumns, residentWindow, SEGMENT } from "./webgpu-tables.js";
import { type DeviceTables, weightsFor, withHostWeights } from "./webgpu-weights.js";

type HybridRequest = SeriesRequest<HybridTables>;

/** The segments that hold a row's first and last sample. */
function endSegmentsOf({ tables, times }: HybridRequest, row: RowView): [from: number, to: number] {
  const segmentOf = (n: number): number =>
    intervalOf(tables.knots, sampleTime(row, n, times?.values)) >> HYBRID.segmentBits;
  return [segmentOf(row.first), segmentOf(row.end - 1)];
}

/** The segments that the rows touch. */
function segmentsOf(tables: HybridTables, { earliest, latest }: Extent): { first: number; count: number } {
  if (earliest > latest) return { first: loadedWindow(tables).firstInterval / SEGMENT, count: 1 };
  const [first, last] = [earliest, latest].map((time) => intervalOf(tables.knots, time) >> HYBRID.segmentBits);
  return { first, count: last + 1 - first };
}

/** The first phase coefficient of a segment, or with `next` of the one after, which may lie in the page's overlap. */
function phaseAt(tables: HybridTables, segment: number, next: 0 | 1, data: Float64Array, weights: number): number {
  const width = 2 * tables.mode22Pairs;
  const { values } = tables.mode22Pages[(segment * SEGMENT) >> HYBRID.pageBits] as KeyedArray;
  const at = (((segment * SEGMENT) % PAGE_INTERVALS) + next * SEGMENT) * width;
  let phase = 0;
  for (let k = 1; k < width; k += 2) phase += values[at + k] * data[weights + k];
  return phase;
}

/** The table `segments` of sum.wgsl: the times and phases that need double precision. */
function packSegments(
  request: HybridRequest,
  { first, count }: ReturnType<typeof segmentsOf>,
  part: Part,
  { words, floats }: Blank,
): void {
  const { tables, times } = request;
  const { rows } = part;
  const listed = times?.values;
  for (let i = 0; i < rows.count; i++) {
    const row = rowAt(rows, i);
    const [from, to] = row.first < row.end ? endSegmentsOf(request, row) : [0, -1];
    const { origin, skipped, step, end } = row;
    const weights = i * rows.stride + tables.weightsAt;
    const offset = phaseOffsetOf(row);
    let n = row.first;
    let phase = from <= to ? phaseAt(tables, from, 0, rows.data, weights) : 0;
    for (let segment = first, at = 4 * (part.first + i) * count; segment < first + count; segment++, at += 4) {
      words[at] = segment > to ? end : -1;
      if (segment < from || segment > to) continue;
      const start = tables.knots[segment * SEGMENT];
      if (segment > from)
        n = listed
          ? firstWhere(n, end, (k) => listed[k] * step >= start)
          : Math.ceil((start - origin) / step - skipped);
      const next = phaseAt(tables, segment, 1, rows.data, weights);
      words[at] = n;
      floats[at + 1] = (listed ? sampleTime(row, n, listed) : origin + (skipped + n) * step) - start;
      words[at + 2] = fixedPoint((phase - offset) / (4 * Math.PI));
      floats[at + 3] = next - phase;
      phase = next;
    }
  }
}

/** The table `terms` of sum.wgsl. A term is one mode of the sum. */
function packTerms(
  { listed }: HybridRequest,
  terms: readonly Mode[],
  pieces: number[],
  { rows, first }: Part,
  { words, floats }: Blank,
): void {
  const factors = Float64Array.from(terms.flatMap(modeProjection));
  const project = listed ? undefined : polarizationProjection(terms);
  for (let i = 0, at = 4 * first * terms.length; i < rows.count; i++) {
    project?.(rowAt(rows, i).inclination, factors);
    for (let k = 0; k < factors.length; k += 2, at += 4) {
      floats[at] = factors[k];
      floats[at + 1] = factors[k + 1];
      words[at + 2] = pieces[k / 2];
      words[at + 3] = Math.abs(terms[k / 2][1]);
    }
  }
}

export const hybridOnGpu: GpuFamily<DeviceTables> = {
  forDevice: withHostWeights,
  spectra: spectraFromSeries,

  series(request, extent) {
    const { tables, listed, modes } = request;
    const segments = segmentsOf(tables, extent);
    const quads = (segments.count * SEGMENT) / 4 + 1;

    const all = pieceColumns(tables);
    let columns = 0;
    const chosen = all
      .map((piece) => {
        columns += piece.columns.length;
        return { ...piece, range: [columns - piece.columns.length, piece.columns.length] };
      })
      .filter(({ mode }, i) => i === 0 || modes.some((other) => sameMode(other, tables.modes[mode].mode)));
    const terms = listed ?? modes.toSorted((a, b) => a[1] - b[1]);
    const pieceOf = (term: Mode, wantedLane: number): number =>
      chosen.findIndex(({ mode, lane }, i) => i > 0 && lane === wantedLane && sameMode(term, tables.modes[mode].mode));
    const termPieces = terms.map((term) => (pieceOf(term, 0) + 1) | ((pieceOf(term, 1) + 1) << 16));

    const weights = weightsFor(tables);
    const segmentsInput = rowByRow(segments.count, (part, table) => packSegments(request, segments, part, table));
    const termsInput = rowByRow(terms.length, (part, table) => packTerms(request, terms, termPieces, part, table));
    const sampler = samplerFor(request);
    const products = all.length * quads;
    return {
      footprint: { total: products, largest: products, fixed: columns * loadedWindow(tables).quads },
      inputs: [weights.input, segmentsInput, termsInput, sampler.input],
      encode(pass, rows, sink) {
        const window = residentWindow(pass.gpu, tables);
        const firstInterval = segments.first * SEGMENT - window.firstInterval;
        const pieces = pass.table(chosen.length * rows * quads);
        const product = {
          left: weights.make(pass, rows),
          right: window.basis,
          ranges: chosen.flatMap(({ range }) => range),
          rows,
          rightStride: window.quads,
          rightStart: firstInterval / 4,
          columnQuads: quads,
        };
        multiply(pass, product, tableSink(pieces, quads));
        const counts = { termsPerPart: listed ? 1 : terms.length, terms: terms.length };
        sampler.run(pass, "hybrid/sum", rows, sink, {
          bindings: {
            parameters: { rows, quads, segments: segments.count, firstInterval, ...counts },
            pieces,
            intervals: window.intervalTable,
            segments: pass.input(segmentsInput),
            terms: pass.input(termsInput),
          },
          constants: { SLOPE: Number(Boolean(request.slope)) },
        });
      },
    };
  },
};
