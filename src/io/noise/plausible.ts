/** Tells a power spectrum from an amplitude spectrum by its size. */
import type { PsdTable } from "../../detectors/psd.js";

/** The least PSDs of real and planned detectors lie between 1e-51 and 1e-36 per Hz, and so their ASDs above 1e-26. */
const LIKE_A_SQUARE = 1e-62;
const LIKE_A_ROOT = 1e-30;
const LIKE_NO_STRAIN = 1e-15;

export interface SizeDoubt {
  /** What the values look like, if that is the other kind. */
  readonly looksLike?: "psd" | "asd";
  readonly problem: string;
}

export function sizeDoubt({ psd }: PsdTable<Float64Array>, kind: "psd" | "asd"): SizeDoubt | undefined {
  const least = psd.reduce((low, value) => (value > 0 && value < low ? value : low), Number.POSITIVE_INFINITY);
  if (least === Number.POSITIVE_INFINITY || (least > LIKE_A_SQUARE && least < LIKE_A_ROOT)) return undefined;
  const start = `its least value is ${(kind === "psd" ? least : Math.sqrt(least)).toExponential(1)}`;
  if (kind === "asd" && least <= LIKE_A_SQUARE)
    return {
      looksLike: "psd",
      problem: `${start}, which looks like a power spectrum (PSD), not an amplitude spectrum`,
    };
  if (kind === "psd" && least >= LIKE_A_ROOT && least < LIKE_NO_STRAIN)
    return {
      looksLike: "asd",
      problem: `${start}, which looks like an amplitude spectrum (ASD), not a power spectrum`,
    };
  return { problem: `${start}, far from any detector's ${kind === "psd" ? "1e-46 per Hz" : "1e-23 per root Hz"}` };
}
