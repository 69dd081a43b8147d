/** The bank that a run will make, before any row of it. */
import type { Engine } from "../../api/engine.js";
import { bibliography } from "../../api/store/citations.js";
import { refuse } from "../../base/errors.js";
import { VERSION } from "../../generated/version.js";
import { BANK_FORMAT, type BankAttributes, type BankShape, datasetsFor } from "../../io/bank/format.js";
import type { Input } from "./input.js";
import type { GenerateOptions } from "./options.js";
import { samplingOf } from "./sampling.js";
import type { Source } from "./source.js";

export async function shapeOf(
  engine: Engine,
  source: Source,
  { table, origin }: Input,
  options: GenerateOptions,
): Promise<BankShape> {
  const sampling = samplingOf(options);
  const { domain } = sampling;
  const noRows = Object.fromEntries(table.parameters.map((name) => [name, []]));
  const { length, plus } = await sampling.call(source, noRows);
  const { precision } = engine.info;
  if (plus instanceof Float32Array !== (precision === "single"))
    refuse(`${source.name} was loaded by an engine of another precision. Load it with the one that the task is given.`);
  // A shard is a run of consecutive rows.
  const [shardIndex, shardCount] = options.shard ?? [0, 1];
  const firstRow = Math.floor((table.rows * shardIndex) / shardCount);
  const rows = Math.floor((table.rows * (shardIndex + 1)) / shardCount) - firstRow;
  const attributes = {
    ...BANK_FORMAT,
    version: VERSION,
    model: source.name,
    binary: source.info.binary && JSON.stringify(source.info.binary),
    modelSha256: (await source.fileHash()) ?? "",
    citations: bibliography(source.citations),
    backend: engine.backend,
    // A bank without this has its backend's own precision, as all of version 0.1 do.
    precision: precision === "single" && engine.backend === "cpu" ? precision : undefined,
    domain,
    ...sampling.grid,
    length,
    ...sampling.options,
    modes: sampling.options.modes?.join(" "),
    ...origin,
    ...(options.shard && { shardIndex, shardCount, firstRow }),
  };
  const given = Object.entries(attributes).filter(([, value]) => value !== undefined);
  return {
    attributes: Object.fromEntries(given) as BankAttributes,
    datasets: datasetsFor({ rows, length, domain, precision, parameters: table.parameters, carried: table.carried }),
  };
}
