import { record } from "./record.js";

/** The knots of a spline in Wasm memory: the addresses of their positions and of what `factorise` gives for them. */
export const Knots = record("Knots", {
  positions: "int",
  factors: "int",
  count: "int",
  /** 1 if the values at the knots are in single precision. */ isSingle: "int",
});
