import { SingleBar } from "cli-progress";

export interface ProgressBar {
  update(done: number): void;
  stop(): void;
}

/** A bar on standard error, if that is a terminal. The rate counts from the first update, since work may be resumed. */
export function startProgress(total: number, unit: string, title = ""): ProgressBar {
  const format = `${title}{bar} {value}/{total} ${unit}, {rate} ${unit}/s, {eta_formatted} left`;
  const bar = new SingleBar({ format, clearOnComplete: true, barsize: 30, etaBuffer: 50 });
  let first: { done: number; time: number } | undefined;
  bar.start(Math.round(total), 0, { rate: 0 });
  return {
    update(done) {
      first ??= { done, time: performance.now() };
      bar.update(Math.round(done), {
        rate: Math.round((1000 * (done - first.done)) / (performance.now() - first.time + 1)),
      });
    },
    stop: () => bar.stop(),
  };
}
