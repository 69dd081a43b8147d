import type { Environment } from "./published.js";
import { resolveLayers } from "./settings.js";

export const environment: Environment = {
  readConfiguration: async (highest) => resolveLayers([highest]),
  fetchModel: async (...request) => (await import("./browser-cache.js")).fetchModel(...request),
  importModel: async (...request) => (await import("./browser-cache.js")).importModel(...request),
};
