/** Lays a trained surrogate of the spectrum out for src/models/TrainedSpectrum, which is a closed form. */
import { sharedCopy } from "../../base/arrays.js";
import { type KeyedArray, uniqueKey } from "../../base/keyed.js";
import { factorise, secondDerivatives } from "../../base/math/spline.js";
import { encode } from "../../contract/layout/record.js";
import { SpectrumHeader } from "./layout.js";
import { NumberList, packSeries } from "./pack.js";
import type { FittedSpectrum } from "./surrogate.js";

/** The B-spline coefficients of the natural spline through values at unit steps. They are two more than the values. */
function bSplineCoefficients(values: Float64Array): number[] {
  const second = secondDerivatives(factorise(values.map((_, j) => j)), values);
  const inner = Array.from(values, (value, j) => value - second[j] / 6);
  const last = inner.length - 1;
  return [2 * inner[0] - inner[1], ...inner, 2 * inner[last] - inner[last - 1]];
}

export function packSpectrum({ band, box, knots, pieces, ending, weights }: FittedSpectrum): KeyedArray {
  const list = new NumberList(SpectrumHeader.size);
  const header = encode(SpectrumHeader, {
    ...band,
    hasTides: Number("lambda1" in box),
    intervals: knots.length - 1,
    amplitudeCount: pieces[0].basis.length,
    phaseCount: pieces[1].basis.length,
    endingAt: list.add(packSeries(ending)),
    weightsAt: list.add(packSeries(weights)),
    basisAt: list.add(pieces.flatMap(({ basis }) => basis.flatMap(bSplineCoefficients))),
  });
  return { key: uniqueKey("spectrum"), values: sharedCopy(Float64Array, list.withHeader(header)) };
}
