import type { ModelDefinition } from "../../contract/model.js";
import { alignedSpins } from "../../contract/parameters/declared.js";
import { HybridSurrogate } from "../../families/hybrid/model.js";
import { readHybrid } from "../../families/hybrid/read.js";
import { openModelFile } from "../../families/model-file.js";
import { SURROGATE_DATA } from "../zenodo.js";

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
    parameters: alignedSpins,
    typical: { totalMass: [40, 100], q: 8, spin: 0.8, fLow: 20 },
    span: { length: 5.4e8, ringsDown: true, defaultReference: "fLow", bins: "inclusive" },
    calls: ["radiation"],
    phaseIsOverall: false,
    isOneCarrier: false,
    isEvenInMassDifference: false,
    hasKinkAtZeroSpin: false,
    weights: "download",
  },
  citations: {
    "Varma:2018mmi": {
      author:
        "Varma, Vijay and Field, Scott E. and Scheel, Mark A. and Blackman, Jonathan and Kidder, Lawrence E. and Pfeiffer, Harald P.",
      title: "Surrogate model of hybridized numerical relativity binary black hole waveforms",
      journal: "Phys. Rev. D",
      volume: "99",
      pages: "064045",
      year: "2019",
      doi: "10.1103/PhysRevD.99.064045",
      eprint: "1812.07865",
    },
    ...SURROGATE_DATA,
  },
  async load(location) {
    const file = await openModelFile("NRHybSur3dq8", location);
    try {
      return new HybridSurrogate(file, readHybrid(file), this.info.ranges.allowed);
    } catch (error) {
      file.close();
      throw error;
    }
  },
};
