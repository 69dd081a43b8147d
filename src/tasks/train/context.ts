import type { Engine } from "../../api/engine.js";
import type { Fitted } from "../../families/trained/surrogate.js";
import type { Multiply } from "./dense.js";
import type { Layers } from "./layers.js";
import type { TrainingSet } from "./set.js";

/** What every step of a training has. */
export interface Training {
  readonly set: TrainingSet;
  readonly layers: readonly Layers[];
  /** On the CPU, in double precision. */
  readonly engine: Engine;
  readonly multiply: Multiply;
  /** The mean mismatch that each cut in size may add: of the knots, and of the basis and the series together. */
  readonly budget: number;
  /** Announces a step, and says how far it has got. */
  step(text: string, parts?: number): () => void;
  /** Lets the program's other work run now and then, and throws if the training is cancelled. Each product does so too. */
  pause(): Promise<void>;
  warn(message: string): void;
}

/** What the training of either kind gives. */
export interface Outcome {
  readonly fitted: Omit<Extract<Fitted, { kind: "modes" }>, "box"> | Omit<Extract<Fitted, { kind: "spectrum" }>, "box">;
  /** Of each binary, with the weights that were fitted without it. */
  readonly mismatches: Float64Array;
  /** The part of each that comes from where the set's spectra are cut off, which no fit can mend. */
  readonly ofCut?: Float64Array;
  readonly measure: string;
}
