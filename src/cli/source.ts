/** What `generate` and `plot` make waveforms of: a model, or a simulation. */
import type { Engine } from "../api/engine.js";
import type { Model } from "../api/model.js";
import { refuse } from "../base/errors.js";
import { inWords } from "../base/text.js";
import { computedTable } from "../io/tables/computed.js";
import type { Table } from "../io/tables/table.js";
import { DEFAULTS, SPIN_NAMES, VIEW_DEFAULTS } from "../parameters/names.js";
import { randomBinaries } from "../parameters/random.js";
import type { ReadingFlags } from "./flags/reading.js";
import { hasSimulationFlags, loadSimulation, type SimulationFlags } from "./flags/simulation.js";
import { fillOf, openTableFile } from "./flags/table.js";

export interface SourceFlags extends SimulationFlags {
  model?: string;
  modelFile?: string;
  totalMass?: [number, number];
}

const VIEW = VIEW_DEFAULTS.physical;

/** The model's name, or undefined for a simulation. */
export function modelNameOf(flags: SourceFlags): string | undefined {
  if ((flags.model === undefined) === (flags.simulation === undefined) || (flags.simulation && flags.modelFile))
    refuse("Give either --model or --simulation.");
  if (flags.model !== undefined && hasSimulationFlags(flags))
    refuse("--binary, --junk, --radius and --cutoff are for a --simulation.");
  return flags.model;
}

/** A simulation has a model's calls, and takes the rows of `viewsOf`. */
export async function loadSource(engine: Engine, flags: SourceFlags): Promise<Model> {
  const name = modelNameOf(flags);
  if (name !== undefined) return engine.load(name, { file: flags.modelFile });
  return (await loadSimulation(engine, flags.simulation as string, flags)) as unknown as Model;
}

/** What the flags give of a simulation's row. */
export function viewOf(flags: SourceFlags, isDrawn = false): Record<string, number> {
  const fill = fillOf(flags);
  const fixed = Object.keys(fill).filter((name) => !(name in VIEW));
  if (fixed.length > 0)
    refuse(`A simulation has its own ${inWords(fixed)}. Give --total-mass, and --binary for what its files lack.`);
  if (isDrawn || !flags.totalMass) return fill;
  if (flags.totalMass[0] !== flags.totalMass[1]) refuse("A range of --total-mass is for --random. Give one mass.");
  return { totalMass: flags.totalMass[0], ...fill };
}

/** Any table of binaries, as views of one binary. Only the sum of its masses counts. */
function asViews(table: Table): Table {
  return {
    ...table,
    parameters: Object.keys(VIEW),
    async *batches(from, to) {
      for await (const { binaries, ...batch } of table.batches(from, to)) {
        const totalMass = binaries.mass1.map((mass, row) => mass + binaries.mass2[row]);
        const columns = Object.keys(VIEW).map((name) => [name, binaries[name] ?? totalMass]);
        yield { ...batch, binaries: Object.fromEntries(columns) };
      }
    },
  };
}

export async function viewsOf(
  file: string | undefined,
  flags: SourceFlags & ReadingFlags & { random?: number; seed: number },
): Promise<Table> {
  const { random, seed, totalMass } = flags;
  const fill = viewOf(flags, random !== undefined);
  if (file !== undefined && !random) {
    // The reader wants two masses and would speak of spins, so it gets stand-ins for both.
    const standIns = { inverted_mass_ratio: 1, fRef: 0, ...Object.fromEntries(SPIN_NAMES.map((name) => [name, 0])) };
    const table = await openTableFile(file, undefined, flags, undefined, { ...standIns, ...fill });
    const ratios =
      table.account?.inputs.filter(({ quantity = "" }) => /^(mass[12]|chirpMass|.*ratio|eta)/.test(quantity)) ?? [];
    if (ratios.length === 1 && !table.account?.inputs.some(({ quantity }) => quantity?.startsWith("totalMass"))) {
      table.close();
      refuse(`${file} gives ${ratios[0].name} alone. For a simulation, give total_mass or both masses.`);
    }
    if (ratios.length > 0 || table.given.some((name) => /^spin|fRef/.test(name)))
      console.error(
        "The simulation has its own mass ratio, spins and fRef: of the file's, only the total mass is used.",
      );
    return asViews(table);
  }
  if (file !== undefined || !totalMass)
    refuse("For a simulation, give a file of rows, or --total-mass, which --random N draws from.");
  if (!random) return computedTable(1, VIEW, fill, () => ({}));
  const region = { q: 1, spin: 0 };
  const info = { typical: region, ranges: { trained: region, allowed: [], precessing: false }, parameters: {} };
  return asViews(
    computedTable(random, DEFAULTS.physical, fill, (from, to) => randomBinaries(info, { seed, totalMass, from, to })),
  );
}
