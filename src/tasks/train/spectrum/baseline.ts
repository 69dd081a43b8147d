import type { Model } from "../../../api/model.js";
import { surrogateBytes } from "../../../families/trained/format.js";
import type { Series } from "../../../families/trained/surrogate.js";
import type { Training } from "../context.js";
import { boxOf } from "../coverage.js";

const KNOTS = Float64Array.from({ length: 8 }, (_, k) => k / 7);

const constant = (value: number): Series => ({
  variables: [{ kind: "logQ", shift: 0, centre: 0, halfWidth: 1 }],
  degrees: [[0]],
  coefficients: [Float64Array.of(value)],
});

/** The post-Newtonian waveform, as a surrogate whose splines add nothing. So it is just what the finished one adds back. */
export async function loadBaseline({ engine, set }: Training): Promise<Model> {
  const [lowest, highest, name] = [set.grid[0], set.grid[set.grid.length - 1], "Baseline"];
  const file = await surrogateBytes({
    kind: "spectrum",
    box: boxOf(set.binaries, set.hasTides),
    band: { lowest, highest, perLogX: 1 / Math.log(highest / lowest), mergerShare: 1 },
    knots: KNOTS,
    pieces: [
      { name: "amplitude", basis: [KNOTS.map(() => 1)] },
      { name: "phase", basis: [] },
    ],
    weights: constant(1),
    ending: constant(Math.log(highest)),
    about: {
      ...{ name, source: "", citations: "", trainedBy: "", setSha256: "", measure: "", warnings: "" },
      ...{ rows: 0, tolerance: 0, medianMismatch: 0, mismatch95: 0, worstMismatch: 0 },
    },
  });
  return engine.load(name, { file });
}
