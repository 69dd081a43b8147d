import { rounded } from "../../base/errors.js";
import { checkMemory } from "../../io/memory.js";
import type { Mode } from "../../parameters/modes.js";
import { bytesToCompare, type Source, type TimeRange } from "../../tasks/compare/compare.js";
import type { CurveFlags } from "../flags/noise.js";
import type { ReadingFlags } from "../flags/reading.js";
import type { SettingFlags } from "../flags/settings.js";
import type { SimulationFlags } from "../flags/simulation.js";

export interface CompareFlags extends SettingFlags, SimulationFlags, CurveFlags, ReadingFlags {
  model: string;
  modelFile?: string;
  against?: string;
  againstFile?: string;
  fRef?: number;
  modes?: Mode[];
  range?: [number, number];
  totalMass?: number[];
  inclination?: number[];
  report?: string;
  force?: boolean;
  json?: boolean;
  strict?: boolean;
}

/** The version of both JSON results. */
export const COMPARISON_VERSION = 1;

/** Refuses, before the work, times that do not fit in memory and modes that the two do not share. */
export function checkComparable(sources: readonly Source[], times: TimeRange, { modes }: CompareFlags): void {
  const what = `Comparing from ${rounded(times[0])} to ${rounded(times[1])} M`;
  checkMemory(bytesToCompare(sources, times, modes), what, "Give a shorter --range, or fewer --modes.");
}
