import { PRECESSING } from "../../layout/precessing.js";
import { modesUpTo } from "../../parameters/modes.js";
import type { FileLocation } from "../../platform/source.js";
import { type LoadedModel, type ModelDefinition, withFixedTables } from "../definition.js";
import { openModelFile } from "../file.js";
import { readPrecessing } from "./read.js";
import { buildTables, type FitVariables } from "./tables.js";

async function load(
  name: string,
  location: FileLocation | undefined,
  variables: FitVariables,
  storesVectorFits: boolean,
): Promise<LoadedModel> {
  const file = await openModelFile(name, location);
  try {
    const weights = readPrecessing(file, storesVectorFits);
    const tables = buildTables(weights, variables);
    return { ...withFixedTables(tables, modesUpTo(weights.maxDegree), 0), knots: tables.times };
  } finally {
    file.close();
  }
}

export const NRSur7dq4: ModelDefinition = {
  info: {
    name: "NRSur7dq4",
    description: "Numerical-relativity surrogate for precessing binaries, about 20 orbits long",
    domain: "time",
    modes: modesUpTo(PRECESSING.maxDegree),
    ranges: { trained: { q: 4.01, spin: 0.81 }, allowed: [{ q: 6.01, spin: 1 }], precessing: true },
    weights: "download",
  },
  typicalMasses: [70, 120],
  load: (file) =>
    load("NRSur7dq4", file, { offset: -0.9857019407834238, scale: 1.4298059216576398, effective: true }, false),
};

export const NRSur7dq2: ModelDefinition = {
  info: {
    name: "NRSur7dq2",
    description: "The predecessor of NRSur7dq4, for mass ratios up to 2",
    domain: "time",
    modes: modesUpTo(PRECESSING.maxDegree),
    ranges: { trained: { q: 2.01, spin: 0.81 }, allowed: [{ q: 3.01, spin: 1 }], precessing: true },
    weights: "bundled",
  },
  typicalMasses: [70, 120],
  load: (file) =>
    load("NRSur7dq2", file, { offset: -2.9411764705882355, scale: 1.9607843137254901, effective: false }, true),
};
