import { fileURLToPath } from "node:url";
import { GwsurError } from "../../base/errors.js";

import { readConfiguration } from "./configuration.js";
import type { Environment } from "./published.js";

export const environment: Environment = {
  readConfiguration,
  async fetchModel(model, settings, log, options) {
    const { ModelStore } = await import("./model-store.js");
    return (await ModelStore.open(settings, log)).fetch(model, options);
  },
  keeperOf:
    (model, file, { home }, log) =>
    async (prepare) =>
      (await import("./prepared.js")).keepTables({ home, model, file, log }, prepare),
  async importModel(source, settings, log) {
    if (source instanceof Blob || /^https?:/i.test(String(source)))
      throw new GwsurError("unsupported", "In Node, importModel takes a path. For a server of your own, set mirror.");
    const { ModelStore } = await import("./model-store.js");
    return (await (await ModelStore.open(settings, log)).import(source instanceof URL ? fileURLToPath(source) : source))
      .model;
  },
};
