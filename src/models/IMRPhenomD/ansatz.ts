/** The forms of IMRPhenomD's amplitude and phase. Equation numbers are those of Khan et al. 2016 (arXiv:1508.07253). */

import { alignedSpins } from "../../contract/parameters/declared.js";
import {
  aligned,
  type Carrier,
  logTimesXTo,
  type Part,
  POST_NEWTONIAN_PHASE,
  xTo,
} from "../../families/closed-form/ansatz.js";
import type { Form } from "../../families/closed-form/define.js";

const amplitude: Part = {
  name: "PhenomDAmplitude",
  folder: "IMRPhenomD",
  role: "amplitude",
  regions: {
    // Equations 29 and 30.
    inspiral: {
      terms: {
        A0: xTo(0),
        A2: xTo(2 / 3),
        A3: xTo(1),
        A4: xTo(4 / 3),
        A5: xTo(5 / 3),
        A6: xTo(2),
        rho1: xTo(7 / 3),
        rho2: xTo(8 / 3),
        rho3: xTo(3),
      },
    },
    // Equation 21.
    intermediate: { terms: { delta0: xTo(0), delta1: xTo(1), delta2: xTo(2), delta3: xTo(3), delta4: xTo(4) } },
    // Equation 19.
    mergerRingdown: {
      terms: {},
      hook: { name: "dampedLorentzian", numbers: ["height", "fRD", "inverseWidth", "gamma2"] },
    },
  },
};

const phase: Part = {
  name: "PhenomDPhase",
  folder: "IMRPhenomD",
  role: "phase",
  regions: {
    // Equations 27 and 28. The constant sigma0 is part of phi5.
    inspiral: {
      terms: { ...POST_NEWTONIAN_PHASE, sigma1: xTo(1), sigma2: xTo(4 / 3), sigma3: xTo(5 / 3), sigma4: xTo(2) },
    },
    // Equation 16.
    intermediate: { terms: { beta0: xTo(0), beta1: xTo(1), beta2: logTimesXTo(0), beta3: xTo(-3) } },
    // Equation 14.
    mergerRingdown: {
      terms: { alpha0: xTo(0), alpha1: xTo(1), alpha2: xTo(-1), alpha3: xTo(3 / 4) },
      hook: { name: "ringdownPhase", numbers: ["alpha4", "centre", "inverseWidth"] },
    },
  },
};

export const PHENOM_D: Carrier = { l: 2, m: 2, parts: { amplitude, phase } };

export const FORM: Form = { parameters: alignedSpins, carriers: [PHENOM_D], projection: aligned, hasRemnant: true };
