import type { Control } from "../backends/backend.js";
import { checkKeys, GwsurError, show } from "../base/errors.js";

export interface Progress {
  /** Rows finished so far. */
  done: number;
  total: number;
}

/** What every call takes. */
export interface CallOptions<Out = object> {
  /** Arrays to fill in place of new ones, such as those of an earlier result. They may be longer than needed. */
  out?: Out;
  /** Throw at the first failed row. */
  strict?: boolean;
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

const COMMON = ["out", "strict", "signal", "onProgress"];

export function checkOptions(options: CallOptions, others: readonly string[] = []): void {
  checkKeys("option", options, [...others, ...COMMON]);
  const { out, strict, signal, onProgress } = options;
  const expect = (name: string, value: unknown, valid: boolean, kind: string): void => {
    if (value !== undefined && !valid)
      throw new GwsurError("invalid-argument", `${name} must be ${kind}, not ${show(value)}.`);
  };
  expect("out", out, typeof out === "object" && out !== null, "an object of arrays");
  expect("strict", strict, typeof strict === "boolean", "true or false");
  expect("signal", signal, typeof signal?.throwIfAborted === "function", "an AbortSignal");
  expect("onProgress", onProgress, typeof onProgress === "function", "a function");
}

export function checkTaper(taper: unknown, fallback: number): number {
  if (taper === undefined) return fallback;
  if (typeof taper === "number" && taper >= 0 && taper <= 1) return taper;
  throw new GwsurError("invalid-argument", `taper must be a fraction from 0 to 1, not ${show(taper)}.`);
}

/** Counts finished rows toward the caller's `onProgress`. */
export function controlFor({ signal, onProgress }: CallOptions, total: number): Control {
  let done = 0;
  return {
    signal,
    onRows(count) {
      done += count;
      if (count > 0) onProgress?.({ done, total });
    },
  };
}
