/** The parametrized post-Einsteinian phase, ppeBeta (pi Mc f)^(ppeB / 3): Yunes and Pretorius 2009 (arXiv:0909.3328). */

import { alignedSpins } from "../../contract/parameters/declared.js";
import { aligned, logTimesXTo, type Part, withParts, xTo } from "../../families/closed-form/ansatz.js";
import type { Form } from "../../families/closed-form/define.js";
import { PHENOM_D } from "../IMRPhenomD/ansatz.js";

/** The power differs from row to row, so it is a hook. From `later.start` on, it goes on as its tangent. */
const ppe: Part = {
  name: "PpePhase",
  folder: "ppE_IMRPhenomD_IMR",
  role: "addedPhase",
  regions: {
    power: {
      terms: {},
      hook: { name: "ppePhase", numbers: ["atPivot", "logPivot", "exponent"], variables: [logTimesXTo(0)] },
    },
    later: { terms: { offset: xTo(0), slope: xTo(1) } },
  },
};

export const FORM: Form = {
  parameters: {
    ...alignedSpins,
    ppeBeta: {
      description: "the size of the ppE term in the phase",
      default: 0,
      range: {},
      typical: [-0.01, 0.01],
      aliases: ["ppe_beta", "beta_ppe"],
    },
    ppeB: {
      description: "its power of the orbital speed: -5 is Newtonian, and -7 is dipole radiation",
      default: 0,
      range: { min: -30, max: 30 },
      typical: [-4, -1],
      aliases: ["ppe_b", "b_ppe"],
    },
  },
  carriers: [withParts(PHENOM_D, { ppe })],
  projection: aligned,
  hasRemnant: true,
};
