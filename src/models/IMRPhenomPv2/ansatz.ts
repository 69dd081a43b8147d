/** What IMRPhenomPv2 adds to IMRPhenomD: Hannam et al. 2014 (arXiv:1308.3271), and Bohe et al. 2016 (LIGO-T1500602). */

import { precessingSpins } from "../../contract/parameters/declared.js";
import { logTimesXTo, type Part, twisted, withParts, xTo } from "../../families/closed-form/ansatz.js";
import type { Form } from "../../families/closed-form/define.js";
import { PHENOM_D } from "../IMRPhenomD/ansatz.js";

const folder = "IMRPhenomPv2";
/** The two Euler angles alpha and epsilon differ in these terms alone. */
const LATE_TERMS = { offset: xTo(0), c3: xTo(-1 / 3), c4: logTimesXTo(0), c5: xTo(1 / 3) };

/** It is 2 (epsilon - alpha). */
const precessionPhase: Part = {
  name: "PrecessionPhase",
  folder,
  role: "addedPhase",
  regions: { whole: { terms: LATE_TERMS } },
};

export const PHENOM_P = withParts(PHENOM_D, { precessionPhase });

export const TWIST = twisted({
  alpha: {
    name: "PrecessionAngle",
    folder,
    role: "precessionAngle",
    regions: { whole: { terms: { c1: xTo(-1), c2: xTo(-2 / 3), ...LATE_TERMS } } },
  },
  // The orbital angular momentum to 2PN, plus the spin along it.
  momentum: {
    name: "AlignedMomentum",
    folder,
    role: "alignedMomentum",
    regions: { whole: { terms: { L0: xTo(-1 / 3), L2: xTo(1 / 3), L4: xTo(1), spin: xTo(0) } } },
  },
});

export const FORM: Form = {
  parameters: precessingSpins,
  carriers: [PHENOM_P],
  projection: TWIST,
  hasRemnant: true,
};
