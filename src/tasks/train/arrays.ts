/** A training set in memory, shown as the file that would hold it, so that one reader checks both. */
import { createHash } from "node:crypto";
import { isNumberList } from "../../base/arrays.js";
import { checkKeys, GwsurError, refuse, show } from "../../base/errors.js";
import type { Box, NumberArray } from "../../base/hdf5/reader.js";
import { isRecord } from "../options.js";
import type { TrainingArrays } from "./options.js";
import type { SetFile } from "./set.js";

const GROUPS = ["parameters", "modes"] as const;
const LISTS = ["times", "frequencies", "spectrum"] as const;
const TEXTS = ["source", "citations"] as const;
const NUMBERS_A_HASH = 2 ** 20;

/** The path of the times or frequencies, if this is the path of waveforms. */
function gridPathOf(path: string): string | undefined {
  if (path === "spectrum") return "frequencies";
  return path.startsWith("modes/") ? "times" : undefined;
}

function asDoubles(path: string, values: unknown): Float64Array {
  if (values instanceof Float64Array) return values;
  if (!isNumberList(values)) refuse(`The set's "${path}" must be an array of numbers, not ${show(values)}.`);
  const bad = Array.isArray(values) ? values.findIndex((value) => typeof value !== "number") : -1;
  if (bad >= 0) refuse(`The set's "${path}" must be a flat array of numbers, but holds ${show(values[bad])}.`);
  return Float64Array.from(values);
}

export class SetInMemory implements SetFile {
  readonly #arrays: TrainingArrays;
  readonly #datasets = new Map<string, Float64Array>();

  constructor(arrays: TrainingArrays) {
    checkKeys("field of the set", arrays, [...GROUPS, ...LISTS, ...TEXTS]);
    this.#arrays = arrays;
    const add = (path: string, values: unknown): void => {
      if (values !== undefined) this.#datasets.set(path, asDoubles(path, values));
    };
    for (const group of GROUPS) {
      const members = arrays[group] ?? {};
      if (!isRecord(members) || isNumberList(members))
        refuse(`The set's "${group}" must be an object of arrays, not ${show(members)}.`);
      for (const [name, values] of Object.entries(members)) add(`${group}/${name}`, values);
    }
    for (const name of LISTS) add(name, arrays[name]);
    for (const name of TEXTS)
      if (arrays[name] !== undefined && typeof arrays[name] !== "string")
        refuse(`The set's "${name}" must be text, not ${show(arrays[name])}.`);
  }

  error(problem: string): GwsurError {
    return new GwsurError("invalid-data", `Cannot take the given arrays as a training set: ${problem}.`);
  }

  #values(path: string): Float64Array {
    const values = this.#datasets.get(path);
    if (!values) throw this.error(`"${path}" is missing`);
    return values;
  }

  typeOf(path: string): "group" | "dataset" | undefined {
    if (this.#datasets.has(path)) return "dataset";
    return this.children(path).length > 0 ? "group" : undefined;
  }

  /** In HDF5's order. */
  children(group: string): string[] {
    const paths = [...this.#datasets.keys()].filter((path) => path.startsWith(`${group}/`));
    return paths.map((path) => path.slice(group.length + 1)).sort();
  }

  shape(path: string): number[] {
    const { length } = this.#values(path);
    const gridPath = gridPathOf(path);
    if (gridPath === undefined) return [length];
    const rows = this.#values("parameters/q").length;
    const samples = this.#values(gridPath).length;
    if (length === 2 * rows * samples) return [rows, samples];
    throw this.error(
      `"${path}" has ${length} numbers, but ${rows} rows at ${samples} ${gridPath} call for ${2 * rows * samples}, as (re, im) pairs`,
    );
  }

  isNumeric(): boolean {
    return true;
  }

  numbers(path: string): NumberArray {
    return { shape: this.shape(path), values: this.#values(path).slice() };
  }

  /** Whole rows, as a view. */
  complexNumbers(path: string, box?: Box): NumberArray {
    const [rows, samples] = this.shape(path);
    const [from, to] = box?.[0] ?? [0, rows];
    return { shape: [to - from, samples], values: this.#values(path).subarray(2 * from * samples, 2 * to * samples) };
  }

  attributes(): Record<string, unknown> {
    return Object.fromEntries(TEXTS.map((name) => [name, this.#arrays[name]]));
  }

  /** Of the paths in order, each with its length and its numbers. */
  async sha256(pause: () => Promise<void>): Promise<string> {
    const hash = createHash("sha256");
    for (const path of [...this.#datasets.keys()].sort()) {
      const values = this.#values(path);
      hash.update(`${path} ${values.length}\n`);
      for (let from = 0; from < values.length; from += NUMBERS_A_HASH) {
        await pause();
        hash.update(values.subarray(from, from + NUMBERS_A_HASH));
      }
    }
    return hash.digest("hex");
  }

  close(): void {}
}
