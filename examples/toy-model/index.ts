import { closedForm } from "../../families/closed-form/define.js";
import { FORM } from "./ansatz.js";

const RANGE = { q: 10, spin: 1 };

export const Toy = closedForm({
  name: "Toy",
  description: "Newtonian inspiral with the (2,2) and (3,3) modes",
  form: FORM,
  trained: RANGE,
  allowed: [RANGE],
  typical: { totalMass: [10, 20], q: 4, spin: 0, fLow: 30 },
  span: { ringsDown: false, defaultReference: "fLow", bins: "inclusive" },
  givesRemnant: false,
  isEvenInMassDifference: false,
  citations: {},
});
