/** Tests of data against its PSD: the noise's scale, gates and glitches. docs/data.md lists the codes. */
import { rounded } from "../base/errors.js";
import { median } from "../base/math/medians.js";
import { sumOf } from "../base/math/vectors.js";
import type { DetectorData, LikelihoodData } from "./data.js";
import type { StrainSeries } from "./series.js";
import { type Row, rowsOf } from "./tiles.js";

/** A reason not to trust what follows from one detector's data. `code` is stable; the message is for people. */
export interface DataWarning {
  code: "psd-misfit" | "gate" | "glitch" | "noisy-psd" | "narrow-noise" | "hardware-injection" | "data-quality";
  detector: string;
  message: string;
}

type Layout = Omit<LikelihoodData, "detectors">;

/** The logarithm of the factor by which real noise drifts from a good PSD: over the band, and in one octave. */
const DRIFT = 0.2;
const OCTAVE_DRIFT = 0.4;
/** The standard deviations that chance is allowed on top of that. */
const CHANCE = 4;
/** The share of a signal's power that whitening may spread over the whole segment. */
const RINGING = 0.05;
/** A gate leaves under this share of the usual power, in this many independent tiles in a row. Chance is 1e-12. */
const GATE_POWER = 0.2;
const GATE_TILES = 32;
/** Noise exceeds this SNR in one tile of 4e10. */
const GLITCH_SNR = 7;
/** Seconds. Where the strain ends with the segment, its window spreads the seismic wall into the band. */
const UNTESTED_ENDS = 0.4;
/** Bands from a blip's, which is short and wide, to that of scattered light. */
const GLITCH_RATIOS = [4, 2, 1.4, 1.15];

/** The mean of the noise's power, by the median, which a signal or a glitch hardly moves. */
const levelOf = (power: ArrayLike<number>): number => median(power) / Math.LN2;

/** Whether a level from so many independent tiles differs from 1 by more than drift and chance. */
const isOff = (level: number, tiles: number, drift: number): boolean =>
  Math.abs(Math.log(level)) > drift + CHANCE / (Math.LN2 * Math.sqrt(tiles));

const edgeOf = ({ deltaF }: Layout, seconds: number): number => Math.min(0.4, seconds * deltaF);

/** The GPS time at a share of a row that has lost its edges. */
const timeAt = ({ startTime, deltaF }: Layout, edge: number, share: number): number =>
  startTime + (edge + share * (1 - 2 * edge)) / deltaF;

/** Rows without the share `edge` at each end, where a window has weakened the data. */
function withoutEdges(rows: Row[], edge: number): Row[] {
  return rows.map((row) => {
    const lost = Math.ceil(edge * row.power.length);
    return { ...row, tiles: row.tiles * (1 - 2 * edge), power: row.power.subarray(lost, row.power.length - lost) };
  });
}

/** The mean of a value of each row, in which every tile counts alike. */
const overRows = (rows: Row[], value: (row: Row) => number): number =>
  sumOf(rows.map((row) => row.tiles * value(row))) / sumOf(rows.map(({ tiles }) => tiles));

/** In strain that is a signal alone, most bands have next to no power, or have their little in a few tiles. */
function isFreeOfNoise(rows: Row[]): boolean {
  const isEmpty = ({ power }: Row): boolean => {
    const level = levelOf(power);
    return level < 1e-6 || (level < 0.1 && level < sumOf(power) / power.length / 30);
  };
  return overRows(rows, (row) => Number(isEmpty(row))) > 0.5;
}

/** A row's level, less what a loud signal may have added by ringing in the notches of the lines. */
function noiseLevel({ power }: Row): number {
  const level = levelOf(power);
  const ringing = RINGING * Math.max(0, sumOf(power) / power.length - level);
  return Math.max(Math.min(1, level), level - ringing);
}

function misfit(name: string, rows: Row[]): DataWarning[] {
  const levels = new Map(rows.map((row) => [row, noiseLevel(row)]));
  const levelIn = (some: Row[]): number => Math.exp(overRows(some, (row) => Math.log(levels.get(row) as number)));
  const isAllOff = isOff(levelIn(rows), sumOf(rows.map(({ tiles }) => tiles)), DRIFT);
  const isTooLoud = (row: Row): boolean => levelIn([row]) > 1;
  const octaves = rows.filter((row) => isOff(levelIn([row]), row.tiles, OCTAVE_DRIFT));
  const off = octaves.length > 0 ? octaves.filter((row) => isTooLoud(row) === isTooLoud(octaves[0])) : rows;
  if (!isAllOff && octaves.length === 0) return [];
  const band = `${rounded(off[0].fLow)} to ${rounded(off[off.length - 1].fHigh)} Hz`;
  const factor = Number(Math.sqrt(levelIn(off)).toPrecision(2));
  const message = `From ${band}, ${name}'s noise has ${factor} times the amplitude that its PSD says, so SNRs and widths are wrong. Check that the PSD is this detector's, for this time.`;
  return [{ code: "psd-misfit", detector: name, message }];
}

/** The share of a row's length at which its power vanishes for a while, if it does. */
function holeIn({ power, tiles }: Row): number | undefined {
  const length = Math.ceil((GATE_TILES * power.length) / tiles);
  let least = GATE_POWER * levelOf(power) * length;
  let middle: number | undefined;
  let sum = 0;
  for (let i = 0; i < power.length; i++) {
    sum += power[i] - (i >= length ? power[i - length] : 0);
    if (i < length - 1 || sum >= least) continue;
    least = sum;
    middle = (i - length / 2) / power.length;
  }
  return middle;
}

function gateWarning(name: string, time: number): DataWarning {
  const message = `${name}'s strain vanishes near GPS ${time.toFixed(2)}, as under a gate. A signal there is partly lost, which biases its SNR and its parameters.`;
  return { code: "gate", detector: name, message };
}

/**
 * Tests one detector's noise, whatever signal it holds. `rise` is the seconds at each end that a window may have tapered,
 * and `zeroTime` a GPS time at which the raw strain is 0 for a while.
 */
export function testNoise(layout: Layout, detector: DetectorData, rise: number, zeroTime?: number): DataWarning[] {
  const edge = edgeOf(layout, rise);
  const whole = rowsOf(layout, detector, { ratio: 2, overlap: 1 });
  if (whole.length === 0 || isFreeOfNoise(whole)) return [];
  const rows = withoutEdges(whole, edge);
  const hole = rows.map(holeIn).findLast((share) => share !== undefined);
  const gate = hole === undefined ? zeroTime : timeAt(layout, edge, hole);
  return [...misfit(detector.name, rows), ...(gate === undefined ? [] : [gateWarning(detector.name, gate)])];
}

/** Looks for a burst of power in what a signal's best fit leaves of one detector's data. */
export function testResidual(layout: Layout, residual: DetectorData): DataWarning[] {
  const edge = edgeOf(layout, UNTESTED_ENDS);
  let loudest = { snr: 0, time: 0, frequency: 0 };
  for (const ratio of GLITCH_RATIOS) {
    for (const { power, fLow, fHigh } of withoutEdges(rowsOf(layout, residual, { ratio, overlap: 2 }), edge)) {
      const peak = power.reduce((a, b) => Math.max(a, b));
      // Noise that is louder than its PSD throughout is a misfit, and no glitch.
      const snr = Math.sqrt((2 * peak) / Math.max(1, levelOf(power)));
      const time = timeAt(layout, edge, power.indexOf(peak) / power.length);
      if (snr > loudest.snr) loudest = { snr, time, frequency: Math.sqrt(fLow * fHigh) };
    }
  }
  if (loudest.snr < GLITCH_SNR) return [];
  const where = `GPS ${loudest.time.toFixed(2)}, near ${Math.round(loudest.frequency)} Hz`;
  const message = `The best fit leaves a burst with an SNR of ${loudest.snr.toFixed(1)} in ${residual.name} at ${where}: a glitch, or a part of the signal that the model lacks. Subtract it, or leave that detector or band out.`;
  return [{ code: "glitch", detector: residual.name, message }];
}

/** Continuous waves were injected through whole observing runs. They are lines, which the PSD takes in. */
const HARMLESS_FLAG = "CW_HW_INJ";
const NAMED_SPANS = 5;

/** What GWOSC's flags say of some GPS times. */
export function flagWarnings(
  { name, flags = [] }: Pick<StrainSeries, "name" | "flags">,
  times: readonly (readonly [from: number, to: number])[],
): DataWarning[] {
  return flags.flatMap((flag): DataWarning[] => {
    const met = flag.spans.filter(([from, to]) => times.some((span) => from < span[1] && span[0] < to));
    if (met.length === 0 || flag.name === HARMLESS_FLAG) return [];
    const named = met.slice(0, NAMED_SPANS).map((span) => span.join(" to "));
    const where = `GPS ${named.join(", ")}${met.length > NAMED_SPANS ? ` and ${met.length - NAMED_SPANS} more` : ""}`;
    if (flag.kind === "injection") {
      const message = `${name}'s file flags a hardware injection (${flag.name}) in ${where}. A signal there was made by moving the mirrors.`;
      return [{ code: "hardware-injection", detector: name, message }];
    }
    const message = `${name}'s data fail the test of quality ${flag.name} in ${where}. What is found there may be the instrument's.`;
    return [{ code: "data-quality", detector: name, message }];
  });
}
