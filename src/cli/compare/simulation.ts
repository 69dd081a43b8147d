/** `gwsur compare` of a model with a simulation. */
import type { Engine } from "../../api/engine.js";
import { SOLAR_MASS_SECONDS } from "../../base/constants.js";
import { rounded } from "../../base/errors.js";
import { scientific } from "../../base/text.js";
import { writeWhole } from "../../io/whole-file.js";
import { timesOf } from "../../tasks/compare/align.js";
import type { Noise } from "../../tasks/compare/best-match.js";
import { againstSimulation, type Comparison, simulatedTimes } from "../../tasks/compare/compare.js";
import { comparisonReport, type NoiseMismatch } from "../../tasks/compare/figure.js";
import { InNoise } from "../../tasks/compare/in-noise.js";
import { loadSimulation } from "../flags/simulation.js";
import { print } from "../stdout.js";
import { COMPARISON_VERSION, type CompareFlags, checkComparable } from "./flags.js";

const TOTAL_MASSES = [20, 40, 70, 120, 200, 300];
const INCLINATIONS = [0, Math.PI / 3, Math.PI / 2];
/** A mode with less of the power than this is mostly a simulation's noise. */
const FAINT = 1e-8;

type Seen = NoiseMismatch & { startsAt: number };

const columns = (cells: string[]): string => cells.map((cell) => cell.padStart(14)).join("");

function describe({ byMode }: Comparison, seen: Seen[], { fLow }: Noise): string[] {
  const [inclinations, masses] = (["inclination", "totalMass"] as const).map((key) => [
    ...new Set(seen.map((each) => each[key])),
  ]);
  const ofMass = (mass: number): string[] => {
    const own = seen.filter(({ totalMass }) => totalMass === mass);
    const mismatches = own.map(({ mismatch }) => (Number.isNaN(mismatch) ? "no signal" : scientific(mismatch)));
    return [String(mass), own[0].startsAt.toFixed(0), ...mismatches];
  };
  return [
    "\nBy mode, with its negative m:",
    columns(["mode", "of the power", "mismatch"]),
    ...byMode.map(({ mode, share, mismatch }) =>
      columns([`(${mode})`, scientific(share), share < FAINT ? "too faint" : scientific(mismatch)]),
    ),
    `\nIn noise from ${fLow} Hz, by inclination, at the worst azimuth. Under the second column's frequency the waveforms are tapered:`,
    columns(["total mass", "from, Hz", ...inclinations.map((angle) => angle.toFixed(2))]),
    ...masses.map((mass) => columns(ofMass(mass))),
  ];
}

/** Returns whether there was nothing to warn of. */
export async function compareWithSimulation(
  engine: Engine,
  path: string,
  noise: Noise,
  flags: CompareFlags,
): Promise<boolean> {
  const model = await engine.load(flags.model, { file: flags.modelFile });
  const simulation = await loadSimulation(engine, path, flags);
  checkComparable([simulation, model], simulatedTimes(simulation, flags.range), flags);
  const comparison = await againstSimulation(simulation, model, flags.range, flags.modes);
  const { mismatch, timeShift, rotation, byMode } = comparison;
  for (const warning of comparison.warnings) console.error(`gwsur: warning: ${warning}`);
  const inNoise = new InNoise(comparison);
  const seen = (flags.totalMass ?? TOTAL_MASSES).flatMap((totalMass) =>
    (flags.inclination ?? INCLINATIONS).map((inclination) => ({
      ...{ totalMass, inclination, mismatch: inNoise.mismatch(totalMass, inclination, noise) },
      startsAt: Math.max(noise.fLow, inNoise.fullFrom / (totalMass * SOLAR_MASS_SECONDS)),
    })),
  );
  const [range, { binary, notes }] = [timesOf(comparison.reference), simulation];
  const warnings = [...simulation.warnings, ...comparison.warnings];
  const numbers = Object.entries(binary).flatMap(([name, value]) =>
    Math.abs(value) < 1e-4 ? [] : `${name} = ${rounded(value)}`,
  );
  const captions = [
    `${model.name} against ${simulation.name}: mismatch ${scientific(mismatch)}, in white noise from ${range[0]} to ${range[1]} M`,
    `The binary has ${numbers.join(", ")}.`,
  ];
  const names = { version: COMPARISON_VERSION, simulation: simulation.name, model: model.name };
  const result = { ...names, binary, mismatch, range, timeShift, rotation, byMode, inNoise: seen, notes, warnings };
  await print(
    `${flags.json ? JSON.stringify(result, undefined, 1) : [...captions, ...describe(comparison, seen, noise)].join("\n")}\n`,
  );
  if (flags.report)
    await writeWhole(
      flags.report,
      comparisonReport(captions, [simulation.name, model.name], comparison, seen),
      flags.force,
    );
  return warnings.length === 0;
}
