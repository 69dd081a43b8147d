import { GwsurError, show } from "../errors.js";
import { widthsOf } from "./batch.js";
import type { Target } from "./types.js";

/** A likelihood that runs in this thread starves timers and signal handlers, unless they get a turn this often. */
const TURN_MS = 200;

/** The caller's likelihood, timed, with its answers counted. */
export class WatchedLikelihood {
  /** With at least one call in flight. */
  seconds = 0;
  #inFlight = 0;
  #busySince = 0;
  #lastTurn = performance.now();
  #stopped = false;

  constructor(
    readonly target: Target,
    readonly signal: AbortSignal | undefined,
  ) {}

  /** Ends the other runs once one has failed. */
  stop(): void {
    this.#stopped = true;
  }

  #checkRunning(): void {
    this.signal?.throwIfAborted();
    if (this.#stopped) throw new GwsurError("closed", "The sampler has stopped.");
  }

  async evaluate(inputs: Float64Array[]): Promise<ArrayLike<number>> {
    if (performance.now() - this.#lastTurn > TURN_MS) {
      await new Promise((resolve) => setTimeout(resolve));
      this.#lastTurn = performance.now();
    }
    this.#checkRunning();
    if (this.#inFlight++ === 0) this.#busySince = performance.now();
    let values: ArrayLike<number>;
    try {
      values = await this.target.logLikelihood(...inputs);
    } finally {
      if (--this.#inFlight === 0) this.seconds += (performance.now() - this.#busySince) / 1000;
    }
    this.#checkRunning();
    if (values?.length === undefined)
      throw new GwsurError(
        "invalid-data",
        `The likelihood must give an array, with a value for each point, not ${show(values)}.`,
      );
    const count = inputs[0].length / widthsOf(this.target)[0];
    if (values.length !== count)
      throw new GwsurError("invalid-data", `The likelihood gave ${values.length} values for ${count} points.`);
    return values;
  }
}
