import { closedForm } from "../../families/closed-form/define.js";
import { IMRPhenomD } from "../IMRPhenomD/index.js";
import { FORM } from "./ansatz.js";

export const IMRPhenomD_NRTidalv2 = closedForm({
  name: "IMRPhenomD_NRTidalv2",
  description: "IMRPhenomD with tides, for aligned-spin neutron stars up to their merger",
  form: FORM,
  trained: { q: 3, spin: 0.6 },
  trainedUpTo: { lambda1: 1e4, lambda2: 1e4 },
  allowed: [{ q: Number.POSITIVE_INFINITY, spin: 1 }],
  typical: { totalMass: [2.4, 4], q: 1.5, spin: 0.4, fLow: 30 },
  span: { ...IMRPhenomD.info.span, ringsDown: false },
  givesRemnant: false,
  isEvenInMassDifference: false,
  citations: {
    ...IMRPhenomD.citations,
    "Dietrich:2019kaq": {
      author:
        "Dietrich, Tim and Samajdar, Anuradha and Khan, Sebastian and Johnson-McDaniel, Nathan K. and Dudi, Reetika and Tichy, Wolfgang",
      title: "Improving the NRTidal model for binary neutron star systems",
      journal: "Phys. Rev. D",
      volume: "100",
      pages: "044003",
      year: "2019",
      doi: "10.1103/PhysRevD.100.044003",
      eprint: "1905.06011",
    },
  },
});
