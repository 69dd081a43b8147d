/** Turns Ctrl-C, and a scheduler's signals, into a task's cancelling. */
import { constants } from "node:os";

export class Interrupted extends Error {
  readonly exitCode: number;

  constructor(signal: NodeJS.Signals) {
    super(`Stopped by ${signal}.`);
    this.exitCode = 128 + constants.signals[signal];
  }
}

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

export interface Interruption {
  readonly signal: AbortSignal;
  /** Prints a note. One that comes after a signal, to say what is kept, ends the command's last line. */
  readonly onNote: (message: string) => void;
  /** Call it once there is work to save. Until then a signal ends the process at once, as a second signal does. */
  listen(): void;
}

export async function interruptibly<T>(work: (interruption: Interruption) => Promise<T>): Promise<T> {
  const stop = new AbortController();
  const { signal } = stop;
  const interrupt = (name: NodeJS.Signals): void => stop.abort(new Interrupted(name));
  let isListening = false;
  try {
    return await work({
      signal,
      onNote(message) {
        if (signal.aborted) signal.reason.message += ` ${message}`;
        else console.error(message);
      },
      listen() {
        if (!isListening) for (const name of SIGNALS) process.once(name, interrupt);
        isListening = true;
      },
    });
  } finally {
    for (const name of SIGNALS) process.off(name, interrupt);
  }
}
