import { SingleBar } from "cli-progress";

export interface ProgressBar {
  update(done: number): void;
  stop(): void;
}

/** A bar on standard error, if that is a terminal. */
export function startProgress(total: number): ProgressBar {
  const format = "{bar} {value}/{total} rows, {rate}/s, {eta_formatted} left";
  const bar = new SingleBar({ format, clearOnComplete: true, barsize: 30, etaBuffer: 50 });
  const started = performance.now();
  bar.start(total, 0, { rate: 0 });
  return {
    update: (done) => bar.update(done, { rate: Math.round((1000 * done) / (performance.now() - started)) }),
    stop: () => bar.stop(),
  };
}
