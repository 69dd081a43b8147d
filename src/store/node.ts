import { readConfiguration } from "./configuration.js";
import type { Environment } from "./published.js";

export const environment: Environment = {
  readConfiguration,
  async fetchModel(model, settings, log, options) {
    const { ModelStore } = await import("./model-store.js");
    return (await ModelStore.open(settings, log)).fetch(model, options);
  },
};
