import type { ModelDefinition } from "../definition.js";
import { openModelFile } from "../file.js";
import { HybridSurrogate } from "./model.js";
import { readHybrid } from "./read.js";

export const NRHybSur3dq8: ModelDefinition = {
  info: {
    name: "NRHybSur3dq8",
    description: "Hybridised numerical-relativity surrogate for aligned spins, long enough for neutron-star masses",
    domain: "time",
    modes: [
      [2, 0],
      [2, 1],
      [2, 2],
      [3, 0],
      [3, 1],
      [3, 2],
      [3, 3],
      [4, 2],
      [4, 3],
      [4, 4],
      [5, 5],
    ],
    ranges: {
      trained: { q: 8.01, spin: 0.801 },
      allowed: [
        { q: 10.1, spin: 0.81 },
        { q: 9.1, spin: 0.91 },
      ],
      precessing: false,
    },
    weights: "download",
  },
  typicalMasses: [40, 100],
  async load(location) {
    const file = await openModelFile("NRHybSur3dq8", location);
    try {
      return new HybridSurrogate(file, readHybrid(file));
    } catch (error) {
      file.close();
      throw error;
    }
  },
};
