/** A Newtonian inspiral with two modes, whose phase a parameter of its own can bend. */

import { alignedSpins } from "../../contract/parameters/declared.js";
import { aligned, type Carrier, xTo } from "../../families/closed-form/ansatz.js";
import type { Form } from "../../families/closed-form/define.js";

function carrier(l: number, m: number): Carrier {
  const amplitude = { terms: { size: xTo((m - 2) / 3) } };
  const phase = {
    terms: { chirp: xTo(-5 / 3), offset: xTo(0), time: xTo(1) },
    hook: m === 2 ? { name: "bend", numbers: ["height"] } : undefined,
  };
  return {
    l,
    m,
    parts: {
      [`amplitude${l}${m}`]: {
        name: `ToyAmplitude${l}${m}`,
        folder: "Toy",
        role: "amplitude",
        regions: { whole: amplitude },
      },
      [`phase${l}${m}`]: { name: `ToyPhase${l}${m}`, folder: "Toy", role: "phase", regions: { whole: phase } },
    },
  };
}

export const FORM: Form = {
  parameters: {
    ...alignedSpins,
    toyBend: {
      description: "the size of a bend in the (2,2) phase",
      default: 0,
      range: { min: -10, max: 10 },
      typical: [-1, 1],
      aliases: ["toy_bend"],
    },
  },
  carriers: [carrier(2, 2), carrier(3, 3)],
  projection: aligned,
  hasRemnant: false,
};
