/**
 * The pipes for a likelihood at one point. All of the client's threads ask on one named pipe, and each is answered on
 * another. A message is short enough for the system to write it whole or not at all, so an interrupt cannot cut it.
 *
 * A question is doubles: its own length in doubles, a serial number, the answering pipe, the layout, and the point.
 * An answer is three doubles and a text: the serial number, the log-likelihood, the text's bytes, and the problems and
 * warnings as JSON if there are any. A length of -1 means "ask again with a frame", which can carry anything.
 */
import { constants, openSync, writeSync } from "node:fs";
import { Socket, type SocketConstructorOpts } from "node:net";
import type { Layout } from "./layout.js";

const QUESTION = { length: 0, serial: 1, pipe: 2, layout: 3, point: 4 };
const ANSWER_BYTES = 24;
/** No less than a pipe holds, so that a read never ends inside a question. */
const READ_BYTES = 2 ** 20;

export interface PointPipeNames {
  /** Given once, with the first answering pipe. */
  questions?: string;
  answers: string;
  /** The longest message that the system writes whole. */
  wholeBytes: number;
}

export class PointPipes {
  readonly #layoutOf: (handle: string) => Layout;
  #answer = Buffer.alloc(0);

  constructor(layoutOf: (handle: string) => Layout) {
    this.#layoutOf = layoutOf;
  }

  /** Returns the number by which questions name the answering pipe. */
  open({ questions, answers, wholeBytes }: PointPipeNames): number {
    this.#answer = Buffer.alloc(wholeBytes);
    if (questions !== undefined) this.#listen(questions);
    return openSync(answers, constants.O_WRONLY | constants.O_NONBLOCK);
  }

  #listen(path: string): void {
    const numbers = new Float64Array(READ_BYTES / 8);
    // Questions that are read together are asked in one moment, and so the engine runs them as one batch.
    const callback = (bytes: number): void => {
      for (let at = 0; 8 * at < bytes; at += numbers[at + QUESTION.length]) void this.#reply(numbers, at);
    };
    const fd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    const options = {
      fd,
      readable: true,
      writable: false,
      onread: { buffer: new Uint8Array(numbers.buffer), callback },
    };
    new Socket(options as SocketConstructorOpts).resume();
  }

  async #reply(numbers: Float64Array, at: number): Promise<void> {
    const serial = numbers[at + QUESTION.serial];
    const pipe = numbers[at + QUESTION.pipe];
    let value = Number.NaN;
    let textBytes = 0;
    try {
      const layout = this.#layoutOf(String(numbers[at + QUESTION.layout]));
      const { logLikelihoodRatio, problems, warnings } = await layout.point(numbers, at + QUESTION.point);
      value = logLikelihoodRatio[0];
      if (problems.length + warnings.length > 0) {
        const text = JSON.stringify({ problems, warnings });
        const fits = ANSWER_BYTES + Buffer.byteLength(text) <= this.#answer.length;
        textBytes = fits ? this.#answer.write(text, ANSWER_BYTES) : -1;
      }
    } catch {
      textBytes = -1;
    }
    this.#answer.writeDoubleLE(serial, 0);
    this.#answer.writeDoubleLE(value, 8);
    this.#answer.writeDoubleLE(textBytes, 16);
    try {
      writeSync(pipe, this.#answer, 0, ANSWER_BYTES + Math.max(textBytes, 0));
    } catch {
      // Nobody reads the pipe any more: the client has gone.
    }
  }
}
