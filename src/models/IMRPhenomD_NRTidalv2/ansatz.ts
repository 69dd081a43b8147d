/** What NRTidalv2 adds to a model of black holes: Dietrich et al. 2019 (arXiv:1905.06011). */

import { alignedSpins, tides } from "../../contract/parameters/declared.js";
import { aligned, type Parts, withParts, xTo } from "../../families/closed-form/ansatz.js";
import type { Form } from "../../families/closed-form/define.js";
import { PHENOM_D } from "../IMRPhenomD/ansatz.js";

const folder = "IMRPhenomD_NRTidalv2";

export const TIDAL_PARTS: Parts = {
  tidalAmplitude: {
    name: "TidalAmplitude",
    folder,
    role: "addedAmplitude",
    regions: {
      whole: {
        terms: {},
        hook: { name: "tidalAmplitude", numbers: ["size"], variables: [xTo(1 / 3), xTo((2 / 3) * 2.89)] },
      },
    },
  },
  taper: {
    name: "MergerTaper",
    folder,
    role: "taper",
    regions: {
      inspiral: { terms: {} },
      merger: { terms: {}, hook: { name: "planckTaper", numbers: ["inverseWidth"] } },
    },
  },
  tidalPhase: {
    name: "TidalPhase",
    folder,
    role: "addedPhase",
    // phi7 is what the stars' spin-induced quadrupoles and octupoles change at 3.5PN.
    regions: {
      whole: { terms: { phi7: xTo(2 / 3) }, hook: { name: "tidalPhase", numbers: ["size"], variables: [xTo(1 / 3)] } },
    },
  },
};

export const FORM: Form = {
  parameters: { ...alignedSpins, ...tides },
  carriers: [withParts(PHENOM_D, TIDAL_PARTS)],
  projection: aligned,
  hasRemnant: true,
};
