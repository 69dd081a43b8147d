/** How much of a signal is lost where a given noise curve ends inside the band. */
import { rounded } from "../base/errors.js";
import { median } from "../base/math/medians.js";
import { type Band, type DetectorData, firstBinOf } from "./data.js";
import type { DataWarning } from "./data-checks.js";
import { measuredBand, type PsdTable } from "./psd.js";
import { isMeasured } from "./stop-bands.js";

/** A curve may miss this share of a signal's squared SNR. */
const MOST_MISSED = 0.05;
/** Beyond its ends a curve is continued from its last bins: level above, and below by this power of the frequency. */
const END_BINS = 16;
const WALL_POWER = -6;

const inspiralPowerAt = (bin: number): number => Math.max(1, bin) ** (-7 / 3);

/** `powerAt` is the signal's squared modulus, in any unit. By default it is an inspiral's. */
export function narrowNoise(
  data: Band,
  { name, psd }: DetectorData,
  curve: PsdTable,
  powerAt = inspiralPowerAt,
): DataWarning[] {
  const [low, high] = measuredBand(curve, `The PSD of ${name}`, data);
  if (low === data.fLow && high === data.fMax) return [];
  const firstBin = firstBinOf(data);
  const inBand = Array.from(psd).slice(firstBin);
  const measured = inBand.filter(isMeasured);
  const atLow = median(measured.slice(0, END_BINS));
  const atHigh = median(measured.slice(-END_BINS));
  let kept = 0;
  let missed = 0;
  inBand.forEach((noise, i) => {
    const bin = firstBin + i;
    const frequency = bin * data.deltaF;
    const power = powerAt(bin);
    if (frequency < low) missed += power / (atLow * (frequency / low) ** WALL_POWER);
    else if (frequency > high) missed += power / atHigh;
    else kept += power / noise;
  });
  const share = missed / (kept + missed);
  const message = `${name}'s noise curve covers only ${rounded(low)} to ${rounded(high)} Hz, which leaves out about ${Math.round(100 * share)}% of a signal's squared SNR there. Give a curve for the whole band, or narrow the band.`;
  return share > MOST_MISSED ? [{ code: "narrow-noise", detector: name, message }] : [];
}
