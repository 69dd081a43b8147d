/** Checks a task's options, which a program gives with no parser of flags before it. */
import type { Engine } from "../api/engine.js";
import type { Model } from "../api/model.js";
import { checkKeys, refuse, show } from "../base/errors.js";
import { type FileLocation, isFileLocation } from "../base/platform/source.js";

/** What an option must be, in words and as a test. */
export type Kind = readonly [expected: string, isValid: (value: unknown) => boolean];

export const numberThat = (expected: string, isValid: (value: number) => boolean): Kind => [
  expected,
  (value) => typeof value === "number" && Number.isFinite(value) && isValid(value),
];

export const atLeast = (least: number): Kind =>
  numberThat(`a whole number, ${least} or more`, (value) => Number.isSafeInteger(value) && value >= least);

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value) && !isFileLocation(value);

export const isPairOf = (isValid: Kind[1], value: unknown): value is [number, number] =>
  Array.isArray(value) && value.length === 2 && value.every(isValid);

export const recordOf = (expected: string, isValid: (value: unknown) => boolean): Kind => [
  expected,
  (value) => isRecord(value) && Object.values(value).every(isValid),
];

export const NUMBER = numberThat("a number", () => true);
export const POSITIVE = numberThat("a number above 0", (value) => value > 0);
export const NOT_NEGATIVE = numberThat("a number, 0 or more", (value) => value >= 0);
export const BOOLEAN: Kind = ["true or false", (value) => typeof value === "boolean"];
export const PATH: Kind = ["a path", (value) => typeof value === "string" && value !== ""];
export const FILE: Kind = ["a path, a URL, a Blob or a Uint8Array", isFileLocation];
export const MODEL: Kind = [
  "a model's name, or a loaded model",
  (value) => typeof value === "string" || (isRecord(value) && isRecord(value.info) && "fileHash" in value),
];
/** For what the code that takes it checks. */
export const CHECKED_LATER: Kind = ["anything", () => true];

const CALLBACK: Kind = ["a function", (value) => typeof value === "function"];
const OF_EVERY_TASK: Record<string, Kind> = {
  signal: ["an AbortSignal", (value) => value instanceof AbortSignal],
  onProgress: CALLBACK,
  onNote: CALLBACK,
};

/** `kinds` are the task's own options. One that is undefined counts as left out. */
export function checkOptions(engine: Engine, options: object, kinds: Record<string, Kind>): void {
  if (typeof engine?.load !== "function")
    refuse(`A task's first argument must be an engine, from createEngine, not ${show(engine)}.`);
  const all = { ...kinds, ...OF_EVERY_TASK };
  checkKeys("option", options, Object.keys(all));
  for (const [name, value] of Object.entries(options)) {
    const [expected, isValid] = all[name];
    if (value !== undefined && !isValid(value)) refuse(`${name} must be ${expected}, not ${show(value)}.`);
  }
}

/** A model that an option names, or that it holds already. */
export async function modelOf(
  engine: Engine,
  model: string | Model,
  file?: FileLocation,
  signal?: AbortSignal,
): Promise<Model> {
  if (typeof model === "string") return engine.load(model, { file, signal });
  if (file !== undefined) refuse(`${model.name} is loaded already, so it takes no file.`);
  return model;
}
