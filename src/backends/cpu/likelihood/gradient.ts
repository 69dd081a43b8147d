/**
 * The likelihood's gradient. The chain rule runs backward from the log-likelihood to a weight on each frequency of plus and
 * cross, once a row. A parameter of the waveform then costs one dot product, and those of the sky and the calibration none.
 */

import { TAPS } from "../../../base/math/marginal/time-window.js";
import { RESPONSE } from "../../../contract/layout/network.js";
import { SKY_NAMES } from "../../../contract/parameters/directions.js";
import type { LikelihoodGradientJob } from "../../jobs.js";
import { type Calibration, type Finisher, finisherFor, OUTCOME, responseAt, TAIL } from "../../likelihood.js";
import { NUMBER_BYTES, REAL_BYTES } from "../heap.js";
import type { Output } from "../output.js";
import { spectrumTangents } from "../tangents/chain-rule.js";
import type { Differentiation } from "../tangents/family.js";
import { OverlapSeries, TransposedSeries } from "./series.js";
import { clipRun, DetectorSums, type Run, residentPlaces } from "./sums.js";

/** With derivatives, each RESPONSE is followed by one for each of SKY_NAMES. */
const RESPONSE_STRIDE = RESPONSE.size * (1 + SKY_NAMES.length);

/** The log-likelihood changes by Re(weight dz) for a change dz of the complex overlap. */
function weightOn(
  finisher: Finisher,
  re: number,
  im: number,
  power: number,
  distance: number,
): [re: number, im: number] {
  const overlap = finisher.overlapOf(re, im);
  const { byOverlap } = finisher.amplitude.evaluate(overlap, power, distance);
  return finisher.amplitude.overPhase && overlap > 0
    ? [(byOverlap * re) / overlap, (-byOverlap * im) / overlap]
    : [byOverlap, 0];
}

/** Fills the weight on each frequency's term of <d|h>, and returns the derivative by <h|h>. */
function weighTerms(
  finisher: Finisher,
  outcome: Float64Array,
  distance: number,
  series: OverlapSeries | undefined,
  transposed: TransposedSeries | undefined,
  run: Run,
  onTerms: Float64Array,
): number {
  const { time, amplitude } = finisher;
  const power = outcome[OUTCOME.power];
  const end = run.from + run.count;
  if (!time || !series || !transposed) {
    const total = (part: number): number =>
      outcome.subarray(OUTCOME.detectors).reduce((sum, value, k) => (k % 3 === part ? sum + value : sum), 0);
    const [re, im] = weightOn(finisher, total(0), total(1), power, distance);
    for (let k = run.from; k < end; k++) {
      onTerms[2 * k] = re;
      onTerms[2 * k + 1] = im;
    }
    return amplitude.byPower;
  }
  const onSamples = new Float64Array(series.values.length);
  const { positions, shares } = time.points(outcome[OUTCOME.logLikelihood]);
  let byPower = 0;
  for (const [j, position] of positions.entries()) {
    const z = time.interpolator.evaluate(series.values, position);
    const [re, im] = weightOn(finisher, z.re, z.im, power, distance);
    const taps = time.interpolator.tapsAt(position % 1);
    for (let i = 0, at = 2 * Math.floor(position) + 2; i < 2 * TAPS; i += 2, at += 2) {
      onSamples[at] += shares[j] * (re * taps[i] - im * taps[i + 1]);
      onSamples[at + 1] += shares[j] * (re * taps[i + 1] + im * taps[i]);
    }
    byPower += shares[j] * amplitude.byPower;
  }
  transposed.apply(onSamples, run.from, end, onTerms);
  return byPower;
}

/** Takes the derivatives by ln(1 + dA) and by the error's angle at each frequency back to the spline's nodes. */
function addCalibration(
  spline: Calibration,
  places: ReturnType<typeof residentPlaces>,
  cubics: Float64Array,
  run: Run,
  byError: Float64Array,
  out: Float64Array,
): void {
  const byCubic = new Float64Array(cubics.length);
  for (let k = run.from; k < run.from + run.count; k++) {
    const at = 8 * places.intervals[k];
    const t = places.positions[k];
    const dA = cubics[at] + t * (cubics[at + 2] + t * (cubics[at + 4] + t * cubics[at + 6]));
    const dPhi = cubics[at + 1] + t * (cubics[at + 3] + t * (cubics[at + 5] + t * cubics[at + 7]));
    for (let power = 0, weight = 1; power < 4; power++, weight *= t) {
      byCubic[at + 2 * power] += (weight * byError[2 * k]) / (1 + dA);
      byCubic[at + 2 * power + 1] += (weight * 4 * byError[2 * k + 1]) / (4 + dPhi * dPhi);
    }
  }
  for (let i = 0; i < byCubic.length; i++)
    for (let node = 0; node < spline.nodes; node++)
      out[spline.at + 2 * node + (i & 1)] += byCubic[i] * spline.cubics[(i >> 1) * spline.nodes + node];
}

/** Fills the OUTCOME, the derivatives by `wrt`, and those by each number of the row's tail. */
export function likelihoodGradient(work: Differentiation, job: LikelihoodGradientJob, output: Output): void {
  const { context, batch } = work;
  const { heap, scratch } = context;
  const { weights, marginal, axis } = job;
  const finisher = finisherFor(marginal);
  const sums = new DetectorSums(context, job, true);
  const series = marginal.window && new OverlapSeries(context, marginal.key, marginal.window);
  const transposed = marginal.window && new TransposedSeries(context, marginal.window);
  const totals = scratch.numbers(3);
  const ones = scratch.reals(axis.length + 1);
  const ofUnitStrain = scratch.reals(axis.length + 1);
  const [onTerms, onPlus, onCross, byError] = [0, 1, 2, 3].map(() => new Float64Array(2 * axis.length));
  const outcome = new Float64Array(OUTCOME.detectors + 3 * weights.detectors.length);
  const run: Run = { plus: 0, cross: 0, from: 0, count: 0, totals, terms: series?.terms ?? 0 };

  /** Adds one detector's part of `onPlus` and `onCross`, and fills its part of the derivatives by the tail. */
  function weighDetector(d: number, tail: Float64Array, byPower: number, byTail: Float64Array): void {
    const response = responseAt(d, RESPONSE_STRIDE);
    const { from, count } = run;
    const spline = job.calibration[d];
    const fPlus = tail[response + RESPONSE.plus];
    const fCross = tail[response + RESPONSE.cross];
    // The terms of a strain of 1 are the weights, with the delay and the calibration in them.
    const unit = tail.slice();
    [unit[response + RESPONSE.plus], unit[response + RESPONSE.cross]] = [1, 0];
    const n = heap.numbers;
    for (let k = 0, at = ones / NUMBER_BYTES; k < 2 * count; k++) n[at + k] = 1 - (k & 1);
    heap.clear(ofUnitStrain + from * REAL_BYTES, count * REAL_BYTES);
    sums.add(d, { plus: ones, cross: ones, from, count, totals, terms: ofUnitStrain }, unit, response);

    const [plus, cross, factors, terms] = [run.plus, run.cross, sums.factors, ofUnitStrain].map(
      (pointer) => pointer / NUMBER_BYTES,
    );
    const { power } = weights.detectors[d];
    let byPlus = 0;
    let byCross = 0;
    let byDelay = 0;
    for (let i = 0, k = from; i < count; i++, k++) {
      const re = fPlus * n[plus + 2 * i] + fCross * n[cross + 2 * i];
      const im = fPlus * n[plus + 2 * i + 1] + fCross * n[cross + 2 * i + 1];
      const linearRe = onTerms[2 * k] * n[terms + 2 * k] - onTerms[2 * k + 1] * n[terms + 2 * k + 1];
      const linearIm = onTerms[2 * k] * n[terms + 2 * k + 1] + onTerms[2 * k + 1] * n[terms + 2 * k];
      const factor = factors + 2 * i - (i & 1);
      const quadratic = 2 * byPower * power[k] * (spline ? n[factor] ** 2 + n[factor + 2] ** 2 : 1);
      const onRe = linearRe + quadratic * re;
      const onIm = linearIm - quadratic * im;
      onPlus[2 * k] += fPlus * onRe;
      onPlus[2 * k + 1] += fPlus * onIm;
      onCross[2 * k] += fCross * onRe;
      onCross[2 * k + 1] += fCross * onIm;
      byPlus += onRe * n[plus + 2 * i] - onIm * n[plus + 2 * i + 1];
      byCross += onRe * n[cross + 2 * i] - onIm * n[cross + 2 * i + 1];
      byError[2 * k] = onRe * re - onIm * im;
      byError[2 * k + 1] = -(linearRe * im + linearIm * re);
      byDelay -= byError[2 * k + 1] * (weights.bins ? weights.bins[k] : k);
    }
    byTail[response + RESPONSE.plus] = byPlus;
    byTail[response + RESPONSE.cross] = byCross;
    byTail[response + RESPONSE.time] = 2 * Math.PI * weights.deltaF * byDelay;
    if (spline)
      addCalibration(
        spline,
        residentPlaces(context, weights, spline),
        heap.view(sums.cubics, 8 * (spline.nodes - 1)),
        run,
        byError,
        byTail,
      );
  }

  spectrumTangents(work, job, (i, { spectra, tangent }) => {
    const { firstBin, endBin } = batch.row(i);
    const tail = batch.tail(i, job.tail);
    clipRun(run, weights, spectra, firstBin, endBin);
    const { from, count } = run;
    for (const d of weights.detectors.keys()) {
      heap.view(totals, 3).fill(0);
      if (count > 0) sums.add(d, run, tail, responseAt(d, RESPONSE_STRIDE));
      outcome.set(heap.view(totals, 3), OUTCOME.detectors + 3 * d);
    }
    finisher.finish(outcome, tail, series?.transform(from, from + count) ?? onTerms, undefined);
    output.put(0, i, outcome, 0);

    const gradient = output.row(1, i).fill(0);
    const byTail = new Float64Array(job.tail);
    if (count === 0) return;
    const byPower = weighTerms(finisher, outcome, tail[TAIL.distance], series, transposed, run, onTerms);
    for (const weight of [onPlus, onCross]) weight.fill(0, 2 * from, 2 * (from + count));
    for (const d of weights.detectors.keys()) weighDetector(d, tail, byPower, byTail);

    for (const [p, name] of job.wrt.entries()) {
      const sky = 1 + (SKY_NAMES as readonly string[]).indexOf(name);
      if (name in job.tailPlaces) gradient[p] = byTail[job.tailPlaces[name]];
      else if (sky) {
        for (const d of weights.detectors.keys())
          for (let at = responseAt(d, RESPONSE_STRIDE), k = 0; k < RESPONSE.size; k++)
            gradient[p] += byTail[at + k] * tail[at + sky * RESPONSE.size + k];
      } else {
        const [plus, cross] = tangent(p).map((pointer) => pointer / NUMBER_BYTES - 2 * firstBin);
        const n = heap.numbers;
        let sum = 0;
        for (let at = 2 * from; at < 2 * (from + count); at += 2)
          sum +=
            onPlus[at] * n[plus + at] -
            onPlus[at + 1] * n[plus + at + 1] +
            onCross[at] * n[cross + at] -
            onCross[at + 1] * n[cross + at + 1];
        gradient[p] = sum;
      }
    }
  });
}
