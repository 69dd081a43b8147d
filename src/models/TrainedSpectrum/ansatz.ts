/** What every trained surrogate of the spectrum runs as: TaylorF2, with a spline for its amplitude and one added to its phase. */
import { aligned, type Hook, type Part } from "../../families/closed-form/ansatz.js";
import { LOGARITHM } from "../../families/closed-form/coefficient-layout.js";
import type { Form } from "../../families/closed-form/define.js";
import { TRAINED } from "../../families/trained/layout.js";
import { phase, FORM as TAYLOR_F2 } from "../TaylorF2/ansatz.js";

export const folder = "TrainedSpectrum";

/** Its table has the coefficients of even B-splines in s = offset + perLogX ln x + perX x, which runs from 0 to `intervals`. */
const spline = (name: string): Hook => ({
  name,
  numbers: ["offset", "perLogX", "perX", "intervals"],
  tableLength: TRAINED.slots,
  variables: [LOGARITHM],
});

const amplitude: Part = {
  name: "FittedAmplitude",
  folder,
  role: "amplitude",
  regions: { whole: { terms: {}, hook: spline("fittedAmplitude") } },
};

const residual: Part = {
  name: "FittedPhase",
  folder,
  role: "addedPhase",
  regions: { whole: { terms: {}, hook: spline("fittedPhase") } },
};

export const FORM: Form = {
  parameters: TAYLOR_F2.parameters,
  carriers: [{ l: 2, m: 2, parts: { amplitude, phase, residual } }],
  projection: aligned,
  hasRemnant: false,
};
