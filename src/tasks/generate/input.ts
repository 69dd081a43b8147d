/** The rows to make: from a table, a random draw, or the options alone. */
import { refuse } from "../../base/errors.js";
import type { ModelInfo } from "../../contract/model.js";
import { defaultsOf, SPIN_NAMES, VIEW_DEFAULTS } from "../../contract/parameters/names.js";
import { randomBinaries, randomViews } from "../../contract/parameters/random.js";
import type { BankAttributes } from "../../io/bank/format.js";
import { computedTable } from "../../io/tables/computed.js";
import type { Table } from "../../io/tables/table.js";
import { fillFor, fillOf, openBinaries, type TableInput } from "../binaries.js";
import type { GenerateOptions } from "./options.js";
import { massRangeOf, modelInfoOf, viewOf } from "./source.js";

export interface Input {
  readonly table: Table;
  /** The attributes that say where the rows came from. */
  readonly origin: BankAttributes;
}

const VIEW = VIEW_DEFAULTS.physical;

const originOf = ({ sha256, reading }: Table): BankAttributes => ({
  inputSha256: sha256,
  ...(reading && { inputReading: reading }),
});

async function binariesFor(info: ModelInfo, options: GenerateOptions): Promise<Input> {
  const { binaries, random, seed = 0 } = options;
  const fill = fillFor(info, options);
  const defaults = defaultsOf(info.parameters);
  const origin = { fill: JSON.stringify(fill) };
  if (binaries !== undefined && !random) {
    const table = await openBinaries(binaries, info, options);
    return { table, origin: { ...origin, ...originOf(table) } };
  }
  if (binaries === undefined && random) {
    const totalMass = massRangeOf(options) ?? info.typical.totalMass;
    const table = computedTable(random, defaults, fill, (from, to) =>
      randomBinaries(info, { seed, totalMass, from, to }),
    );
    return { table, origin: { ...origin, seed, random, totalMass: totalMass.join() } };
  }
  if (binaries !== undefined || !fill.mass1 || !fill.mass2)
    refuse("Give one of: a file of parameters, --random N, or --mass1 with --mass2.");
  return { table: computedTable(1, defaults, fill, () => ({})), origin };
}

/** Any table of binaries, as views of a simulation's one. Only the sum of its masses counts. */
async function openViews(input: TableInput, fill: Record<string, number>, options: GenerateOptions): Promise<Table> {
  // The reader wants two masses and would speak of spins, so it gets stand-ins for both.
  const standIns = { inverted_mass_ratio: 1, fRef: 0, ...Object.fromEntries(SPIN_NAMES.map((name) => [name, 0])) };
  const table = await openBinaries(input, undefined, options, undefined, { ...standIns, ...fill });
  const inputs = table.account?.inputs ?? [];
  const ratios = inputs.filter(({ quantity = "" }) => /^(mass[12]|chirpMass|.*ratio|eta)/.test(quantity));
  if (ratios.length === 1 && !inputs.some(({ quantity }) => quantity?.startsWith("totalMass"))) {
    table.close();
    const name = typeof input === "string" ? input : "The table";
    refuse(`${name} gives ${ratios[0].name} alone. For a simulation, give total_mass or both masses.`);
  }
  if (ratios.length > 0 || table.given.some((name) => /^spin|fRef/.test(name)))
    options.onNote?.(
      "The simulation has its own mass ratio, spins and fRef: of the file's, only the total mass is used.",
    );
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

async function viewsFor(options: GenerateOptions): Promise<Input> {
  const { binaries, random, seed = 0 } = options;
  const totalMass = massRangeOf(options);
  const fill = viewOf(options, random !== undefined);
  const origin = { fill: JSON.stringify({ ...fillOf(options), totalMass }) };
  if (binaries !== undefined && !random) {
    const table = await openViews(binaries, fill, options);
    return { table, origin: { ...origin, ...originOf(table) } };
  }
  if (binaries !== undefined || !totalMass)
    refuse("For a simulation, give a file of rows, or --total-mass, which --random N draws from.");
  if (random) {
    const table = computedTable(random, VIEW, fill, (from, to) => randomViews({ seed, totalMass, from, to }));
    return { table, origin: { ...origin, seed, random } };
  }
  const table = computedTable(1, VIEW, fill, () => ({}));
  return { table, origin: { ...origin, ...originOf(table) } };
}

/** The table is the caller's to close. */
export async function openInput(options: GenerateOptions): Promise<Input> {
  const info = await modelInfoOf(options);
  return info ? binariesFor(info, options) : viewsFor(options);
}
