import { uniqueKey } from "../../base/keyed.js";
import type { FileLocation } from "../../base/platform/source.js";
import { type LoadedModel, type TableKeeper, withFixedTables } from "../../contract/model.js";
import { modesUpTo } from "../../contract/parameters/modes.js";
import { openModelFile } from "../model-file.js";
import { readPrecessing } from "./read.js";
import { buildTables, type FitVariables } from "./tables.js";

export interface FileLayout {
  readonly variables: FitVariables;
  /** Whether the file has one fit for a whole vector, in place of one for each component. */
  readonly storesVectorFits: boolean;
}

async function prepare(name: string, location: FileLocation | undefined, layout: FileLayout) {
  const file = await openModelFile(name, location);
  try {
    const weights = readPrecessing(file, layout.storesVectorFits);
    return { tables: buildTables(weights, layout.variables), maxDegree: weights.maxDegree };
  } finally {
    file.close();
  }
}

export async function loadPrecessing(
  name: string,
  location: FileLocation | undefined,
  layout: FileLayout,
  keep: TableKeeper = (make) => make(),
): Promise<LoadedModel> {
  const { tables, maxDegree } = await keep(() => prepare(name, location, layout));
  const { times: knots, nodeTimes } = tables;
  return { ...withFixedTables({ ...tables, key: uniqueKey("precessing") }, modesUpTo(maxDegree), 0), knots, nodeTimes };
}
