/** Says where a surrogate is worst, and what would mend it. */
import { range } from "../../base/arrays.js";
import { quantile } from "../../base/math/vectors.js";
import { inWords, scientific } from "../../base/text.js";
import type { Box } from "../../contract/parameters/ranges.js";
import type { About } from "../../families/trained/surrogate.js";
import type { AlignedBinary } from "../../families/trained/variables.js";
import { holesIn, varyingIn } from "./coverage.js";
import type { Layers } from "./layers.js";

/** The worst rows that are looked at for a pattern. */
const WORST = { share: 0.03, least: 8 };
/** They cluster at an end of a range if this many of them lie in this outer share of it. */
const CLUSTER = { many: 0.6, outer: 0.25 };
const MOST_HOLES = 0.05;

export function describeMismatches(found: Pick<About, "medianMismatch" | "mismatch95" | "worstMismatch">): string {
  return `median ${scientific(found.medianMismatch)}, 95% ${scientific(found.mismatch95)}, worst ${scientific(found.worstMismatch)}`;
}

const short = (value: number): number => Number(value.toPrecision(3));

export function describeBinary(box: Box, binary: AlignedBinary): string {
  return varyingIn(box)
    .map((name) => `${name} = ${short(binary[name])}`)
    .join(", ");
}

export function worstFirst(mismatches: Float64Array): number[] {
  return range(mismatches.length).sort((a, b) => mismatches[b] - mismatches[a]);
}

/** Such as "q over 6.25 and spin1z over 0.4". Undefined if the worst rows have nothing in common. */
export function whereWorst(box: Box, binaries: readonly AlignedBinary[], mismatches: Float64Array): string | undefined {
  const worst = worstFirst(mismatches).slice(0, Math.max(WORST.least, WORST.share * binaries.length));
  const ends = varyingIn(box).flatMap((name) => {
    const [min, max] = box[name];
    const values = worst.map((i) => binaries[i][name]);
    const [low, high] = [CLUSTER.outer, 1 - CLUSTER.outer].map((share) => min + share * (max - min));
    if (quantile(values, CLUSTER.many) < low) return `${name} under ${short(low)}`;
    return quantile(values, 1 - CLUSTER.many) > high ? `${name} over ${short(high)}` : [];
  });
  return ends.length > 0 ? inWords(ends) : undefined;
}

/** Such as "3 values of q and 8 values of spin1z". */
export function describeLayers(layers: readonly Layers[]): string {
  return inWords(layers.map(({ count, coordinate }) => `${count} values of ${coordinate}`));
}

function remedyFor(layers: readonly Layers[], where: string | undefined): string {
  if (layers.length > 0)
    return `The rows lie at only ${describeLayers(layers)}. The error between those is measured by leaving out whole layers, which tends to overstate it. Scattered rows, as gwsur.training.sample makes, fit better and measure it closely.`;
  return where
    ? `More rows would help most at ${where}.`
    : "More rows throughout the ranges would help, or narrower ranges, unless the source itself is that rough.";
}

export function doubtsOf(
  box: Box,
  binaries: readonly AlignedBinary[],
  layers: readonly Layers[],
  mismatches: Float64Array,
  tolerance: number,
): string[] {
  const doubts: string[] = [];
  const missed = mismatches.filter((mismatch) => !(mismatch <= tolerance)).length;
  if (missed > 0) {
    const where = missed < binaries.length / 2 ? whereWorst(box, binaries, mismatches) : undefined;
    doubts.push(
      `The tolerance of ${scientific(tolerance)} is missed by ${missed} of ${binaries.length} rows, by up to ${scientific(quantile(mismatches, 1))}. ${remedyFor(layers, where)}`,
    );
  }
  const { share, emptiest } = holesIn(box, binaries);
  if (share > MOST_HOLES) {
    doubts.push(
      `About ${Math.round(100 * share)}% of the ranges' box has no rows nearby, such as ${describeBinary(box, emptiest)}. The measured error does not hold there: add rows, or use the model only where they lie.`,
    );
  }
  return doubts;
}
