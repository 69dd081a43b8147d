import { precessingSpins, tides } from "../../contract/parameters/declared.js";
import { withParts } from "../../families/closed-form/ansatz.js";
import type { Form } from "../../families/closed-form/define.js";
import { TIDAL_PARTS } from "../IMRPhenomD_NRTidalv2/ansatz.js";
import { PHENOM_P, TWIST } from "../IMRPhenomPv2/ansatz.js";

export const FORM: Form = {
  parameters: { ...precessingSpins, ...tides },
  carriers: [withParts(PHENOM_P, TIDAL_PARTS)],
  projection: TWIST,
  hasRemnant: true,
};
