import { GwsurError } from "../../base/errors.js";
import { PHENOM } from "../../layout/phenomd.js";
import { type ModelDefinition, withFixedTables } from "../definition.js";

export const IMRPhenomD: ModelDefinition = {
  info: {
    name: "IMRPhenomD",
    description: "Closed-form (2,2) mode of aligned-spin binaries, of any length",
    domain: "frequency",
    modes: [[2, 2]],
    ranges: { trained: { q: 18, spin: 0.98 }, allowed: [{ q: Number.POSITIVE_INFINITY, spin: 1 }], precessing: false },
    weights: "none",
  },
  typicalMasses: [30, 100],
  async load(file) {
    if (file !== undefined) throw new GwsurError("model-file", "IMRPhenomD is a closed-form model, and takes no file.");
    const { buildTables } = await import("./tables.js");
    return withFixedTables(buildTables(), IMRPhenomD.info.modes, PHENOM.size);
  },
};
