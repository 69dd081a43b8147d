/** TaylorF2 has one region: the Newtonian amplitude, and a post-Newtonian phase with tides. */

import { alignedSpins, tides } from "../../contract/parameters/declared.js";
import { aligned, type Part, POST_NEWTONIAN_PHASE, xTo } from "../../families/closed-form/ansatz.js";
import type { Form } from "../../families/closed-form/define.js";

const folder = "TaylorF2";
const TIDAL_PHASE = { phi10: xTo(5 / 3), phi12: xTo(7 / 3), phi13: xTo(8 / 3), phi14: xTo(3) };

const amplitude: Part = {
  name: "TaylorF2Amplitude",
  folder,
  role: "amplitude",
  regions: { inspiral: { terms: { A0: xTo(0) } } },
};

export const phase: Part = {
  name: "TaylorF2Phase",
  folder,
  role: "phase",
  regions: { inspiral: { terms: { ...POST_NEWTONIAN_PHASE, tC: xTo(1), ...TIDAL_PHASE } } },
};

export const FORM: Form = {
  parameters: { ...alignedSpins, ...tides },
  carriers: [{ l: 2, m: 2, parts: { amplitude, phase } }],
  projection: aligned,
  hasRemnant: false,
};
