/** Runs that go in step, so that one call of the likelihood serves them all. */
import { type Batch, type Rows, widthsOf } from "./batch.js";
import { carver, joined } from "./cube.js";
import type { Target } from "./types.js";

interface WaitingRows {
  batch: Batch;
  parts: readonly Rows[];
  answer(call: Promise<void>): void;
}

export class Team {
  readonly #target: Target;
  readonly #waiting: WaitingRows[] = [];
  #members = 0;

  constructor(target: Target) {
    this.#target = target;
  }

  join(): void {
    this.#members++;
  }

  leave(): void {
    this.#members--;
    this.#callIfAllWait();
  }

  /** Fills these rows of `batch.values`, once every other member has rows too. */
  evaluate(batch: Batch, parts: readonly Rows[]): Promise<void> {
    return new Promise((answer) => {
      this.#waiting.push({ batch, parts, answer });
      this.#callIfAllWait();
    });
  }

  #callIfAllWait(): void {
    if (this.#waiting.length < this.#members) return;
    const requests = this.#waiting.splice(0);
    const call = this.#call(requests);
    for (const { answer } of requests) answer(call);
  }

  async #call(requests: readonly WaitingRows[]): Promise<void> {
    const pieces = requests.flatMap(({ batch, parts }) => parts.map(({ from, to }) => ({ batch, from, to })));
    if (pieces.every(({ from, to }) => from === to)) return;
    const inputs = widthsOf(this.#target).map((width, i) =>
      joined(pieces.map(({ batch, from, to }) => batch.inputs[i].subarray(from * width, to * width))),
    );
    const take = carver(new Float64Array(await this.#target.logLikelihood(...inputs)));
    for (const { batch, from, to } of pieces) batch.values.set(take(to - from), from);
  }
}
