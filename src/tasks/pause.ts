import { platform } from "#platform";

/** In milliseconds. */
const LONGEST_STRETCH = 20;

/** For long work on the calling thread. Await its result often: timers and messages are heard, and an abort throws. */
export function pauser(signal: AbortSignal | undefined): () => Promise<void> {
  let resumed = performance.now();
  return async () => {
    if (performance.now() - resumed > LONGEST_STRETCH) {
      await platform.yieldToEvents();
      resumed = performance.now();
    }
    signal?.throwIfAborted();
  };
}
