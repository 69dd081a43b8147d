/** Some programs fill a gap with zeros. In noise, the jump at its edge would ring like a loud signal. */
import { range } from "../../base/arrays.js";
import { describeSpans } from "./spans.js";
import type { RecordedStrain } from "./types.js";

type Run = [from: number, to: number];

/** Samples: the shortest run that is no chance, and the stretch that is judged at a time. */
const SHORTEST = 16;
const BLOCK = 64;
const FEWEST_BLOCKS = 8;
const MOST_BLOCKS = 1024;
/** Seconds. A gate, which cuts out a glitch with tapered edges, is no longer than this. */
export const LONGEST_GATE = 4;
/** The eighth difference, scaled to keep white noise's size. It passes under 1e-8 of a wave below 1/40 of the rate. */
const ROUGHNESS = [1, -8, 28, -56, 70, -56, 28, -8, 1].map((weight) => weight / Math.sqrt(12870));
/** Recorded strain is over 1e-4 rough, in spite of its seismic noise. */
const LEAST_ROUGHNESS = 1e-5;
/** The ratio of the eighth difference's quartiles over time is about 1.4 in noise, and over 30 in a chirp. */
const MOST_UNSTEADINESS = 6;

function zeroRuns(strain: Float64Array): Run[] {
  const runs: Run[] = [];
  for (let from = strain.indexOf(0), to = from; from >= 0; from = strain.indexOf(0, to)) {
    for (to = from; strain[to] === 0; ) to++;
    if (to - from >= SHORTEST) runs.push([from, to]);
  }
  return runs;
}

const sizeOf = (values: ArrayLike<number>): number => Math.hypot(...Array.from(values)) / Math.sqrt(values.length);
const quantile = (values: number[], share: number): number =>
  Float64Array.from(values).sort()[Math.floor(share * values.length)];

const roughSize = (block: Float64Array): number =>
  sizeOf(range(BLOCK - 8).map((at) => ROUGHNESS.reduce((sum, weight, i) => sum + weight * block[at + i], 0)));

/** The usual size of the strain away from zeros, if it is noise: rough, and steady. A signal lacks one or the other. */
function noiseSize(strain: Float64Array): number | undefined {
  const blockAt = (i: number): Float64Array => strain.subarray(i * BLOCK, (i + 1) * BLOCK);
  const filled = range(Math.floor(strain.length / BLOCK)).filter((i) => blockAt(i).every((one) => Math.abs(one) > 0));
  if (filled.length < FEWEST_BLOCKS) return undefined;
  const blocks = filled.filter((_, i) => i % Math.ceil(filled.length / MOST_BLOCKS) === 0).map(blockAt);
  const size = quantile(blocks.map(sizeOf), 0.5);
  const rough = blocks.map(roughSize);
  const isRough = quantile(rough, 0.5) > LEAST_ROUGHNESS * size;
  const isSteady = quantile(rough, 0.75) < MOST_UNSTEADINESS * quantile(rough, 0.25);
  return isRough && isSteady ? size : undefined;
}

/** Marks the runs of zeros that are gaps with NaN, as GWOSC does, and says what it made of each. */
export function markGaps({ name, strain, startTime, deltaT }: RecordedStrain): string[] {
  const runs = zeroRuns(strain);
  if (runs.length === 0) return [];
  const size = noiseSize(strain);
  const isFaint = (from: number): boolean =>
    sizeOf(strain.subarray(Math.max(0, from), from + SHORTEST)) < (size ?? 0) / 100;
  const isGate = ([from, to]: Run): boolean =>
    (to - from) * deltaT <= LONGEST_GATE && isFaint(from - SHORTEST) && isFaint(to);
  const isAllZero = runs[0][1] - runs[0][0] === strain.length;
  const isGap = (run: Run): boolean => isAllZero || (size !== undefined && !isGate(run));
  const gaps = runs.filter(isGap);
  const kept = runs.filter((run) => !isGap(run));
  for (const [from, to] of gaps) strain.fill(Number.NaN, from, to);
  const note = (some: Run[], taken: string): string[] =>
    some.length
      ? [
          `${name} is zero in ${describeSpans(some.map(([from, to]) => [startTime + from * deltaT, startTime + to * deltaT]))}, ${taken}.`,
        ]
      : [];
  return [
    ...note(gaps, "which is taken for a gap"),
    ...note(kept, `which is kept as data, since ${size ? "the edges are tapered" : "the rest looks free of noise"}`),
  ];
}
