import { closedForm } from "../../families/closed-form/define.js";
import { IMRPhenomD_NRTidalv2 } from "../IMRPhenomD_NRTidalv2/index.js";
import { IMRPhenomPv2 } from "../IMRPhenomPv2/index.js";
import { FORM } from "./ansatz.js";

const { ranges, typical, span } = IMRPhenomD_NRTidalv2.info;

export const IMRPhenomPv2_NRTidalv2 = closedForm({
  name: "IMRPhenomPv2_NRTidalv2",
  description: "IMRPhenomPv2 with tides, for precessing neutron stars up to their merger",
  form: FORM,
  trained: ranges.trained,
  trainedUpTo: IMRPhenomD_NRTidalv2.info.ranges.trainedUpTo,
  allowed: ranges.allowed,
  typical,
  span,
  givesRemnant: false,
  isEvenInMassDifference: false,
  citations: { ...IMRPhenomPv2.citations, ...IMRPhenomD_NRTidalv2.citations },
});
