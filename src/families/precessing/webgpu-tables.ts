/** A precessing model's tables and rows, as shaders/precessing reads them. */

import type { Gpu, Words } from "../../backends/webgpu/gpu.js";
import { type Input, recordByRow } from "../../backends/webgpu/inputs.js";
import { fractionOfTurn, texels } from "../../backends/webgpu/records.js";
import { packTaps, uploadBand, uploadCells } from "../../backends/webgpu/spline.js";
import { range, roundUp } from "../../base/arrays.js";
import { lagrangeWeights } from "../../base/math/lagrange.js";
import { intervalOf, TAP_SIZE } from "../../base/math/spline.js";
import { azimuthOf } from "../../contract/layout/row.js";
import { PRECESSING, PrecessingRow } from "./layout.js";
import type { PrecessingTables } from "./tables.js";

const BATCH_TERMS = 8;

/** Every fit's terms, and where each fit's batches start. */
function packTerms({ termStarts, termCodes, termCoefficients }: PrecessingTables): { words: Words; starts: number[] } {
  const starts = [0];
  for (let fit = 1; fit < termStarts.length; fit++) {
    starts.push(starts[fit - 1] + Math.ceil((termStarts[fit] - termStarts[fit - 1]) / BATCH_TERMS));
  }
  const words = new Uint32Array(12 * starts[starts.length - 1]);
  const floats = new Float32Array(words.buffer);
  for (let fit = 0; fit + 1 < termStarts.length; fit++) {
    for (let i = 0, term = termStarts[fit]; term < termStarts[fit + 1]; i++, term++) {
      const batch = 12 * (starts[fit] + Math.floor(i / BATCH_TERMS));
      floats[batch + (i % BATCH_TERMS)] = termCoefficients[term];
      words[batch + BATCH_TERMS + (i % 4)] |= termCodes[term] << (i % BATCH_TERMS < 4 ? 0 : 16);
    }
  }
  return { words, starts };
}

/** The first of the four nodes whose slopes give the slope at a time, and their weights. */
function stencil(nodeTimes: Float64Array, time: number): { first: number; weights: number[] } {
  const first = Math.max(0, Math.min(intervalOf(nodeTimes, time) - 1, nodeTimes.length - 4));
  return {
    first,
    weights: lagrangeWeights(
      [0, 1, 2, 3].map((i) => nodeTimes[first + i]),
      time,
    ),
  };
}

function packSteps({ nodeTimes, forwardWeights, backwardWeights }: PrecessingTables): Words {
  const lists = range(nodeTimes.length).flatMap((node) => {
    const length = (nodeTimes[node + 1] ?? nodeTimes[node]) - nodeTimes[node];
    const { first, weights } = stencil(nodeTimes, nodeTimes[node] + length / 2);
    const [forward, backward] = [forwardWeights, backwardWeights].map((all) => all.subarray(4 * node, 4 * node + 4));
    return [forward, backward, weights, [first, length]];
  });
  return texels(Float32Array, lists);
}

function packBasis({ times, basisTiles, basisTimeIndices: { length: size } }: PrecessingTables): Words {
  const stride = roundUp(times.length, 4);
  const words = new Float32Array(size * stride);
  for (let time = 0; time < stride; time++) {
    const within = time % PRECESSING.timeTile;
    for (let basis = 0; basis < size; basis++) {
      words[basis * stride + time] = basisTiles[(time - within) * size + basis * PRECESSING.timeTile + within];
    }
  }
  return words;
}

export function residentModel(gpu: Gpu, tables: PrecessingTables) {
  return gpu.resident(tables.key, (upload) => {
    const { words, starts } = packTerms(tables);
    const { basisTimeIndices, timeTaps, harmonics, wigner } = tables;
    const firstBasisFit = starts.length - 1 - basisTimeIndices.length;
    const parts = range(3 * (tables.nodeTimes.length + 3)).map((part) => starts.slice(3 * part, 3 * part + 4));
    const basisFits = [...basisTimeIndices].map((time, i) => {
      return [starts[firstBasisFit + i], starts[firstBasisFit + i + 1], time, timeTaps[time * TAP_SIZE + 4]];
    });
    return {
      terms: upload(words),
      fitBatches: upload(texels(Int32Array, parts)),
      basisFits: upload(texels(Int32Array, basisFits)),
      steps: upload(packSteps(tables)),
      timeTaps: upload(packTaps(timeTaps)),
      basis: upload(packBasis(tables)),
      wigner: upload(
        texels(
          Float32Array,
          [...wigner].map((coefficient) => [coefficient]),
        ),
      ),
      harmonics: texels(
        Float32Array,
        range(harmonics.length / 3).map((mode) => harmonics.subarray(3 * mode, 3 * mode + 3)),
      ),
      nodeBand: uploadBand(tables.nodeTimes, upload),
      timeBand: uploadBand(tables.times, upload),
      cells: uploadCells(tables.times, upload),
    };
  });
}

export function rowsInput({ variables, nodeTimes }: PrecessingTables): Input {
  const { offset, scale, effective } = variables;
  return recordByRow(PrecessingRow, (out, row) => {
    const { q } = row;
    out.spin1x = row.spin1x;
    out.spin1y = row.spin1y;
    out.spin1z = row.spin1z;
    out.spin2x = row.spin2x;
    out.spin2y = row.spin2y;
    out.spin2z = row.spin2z;
    // Eq. 8 of arXiv:1905.09300, as `setMassTerms` in kernels/precessing/variables.ts.
    const etaTerm = (38 * q) / (113 * (1 + q) ** 2);
    out.massRatioVariable = offset + scale * (effective ? Math.log(q) : q);
    out.z1FromChi1 = effective ? (q / (1 + q) - etaTerm) / (1 - 2 * etaTerm) : 1;
    out.z1FromChi2 = effective ? (1 / (1 + q) - etaTerm) / (1 - 2 * etaTerm) : 0;
    out.z2FromChi1 = effective ? 0.5 : 0;
    out.z2FromChi2 = effective ? -0.5 : 1;
    const { first, weights } = stencil(nodeTimes, row.tRef);
    const step = nodeTimes[row.startNode] - row.tRef;
    out.startNode = row.startNode;
    out.eulerNode = first;
    [out.euler0, out.euler1, out.euler2, out.euler3] = weights.map((weight) => weight * step);
    out.halfInclinationTurns = fractionOfTurn(row.inclination / 2);
    out.halfAzimuthTurns = fractionOfTurn(azimuthOf(row) / 2);
  });
}
