import { record } from "./record.js";

/** Where one row's samples lie. Times count from an anchor sample near the peak, where f32 must be most precise. */
export const SampledRow = record("SampledRow", {
  first: "int",
  end: "int",
  anchorSample: "int",
  anchorTime: "float",
  step: "float",
  /** The taper's argument at the anchor sample, or 1 if there is no taper. */
  taperAtAnchor: "float",
  taperRate: "float",
  scale: "float",
  /** The row's place in the output. */
  outputRow: "int",
});

/** Items (pairs of samples) that one workgroup of a sampling kernel fills. */
export const SAMPLING = { block: 4096 } as const;
