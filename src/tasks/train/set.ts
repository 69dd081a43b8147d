/** Reads a training set; docs/training.md describes it. Rows count from 0, as in NumPy. */
import { range } from "../../base/arrays.js";
import { type GwsurError, show } from "../../base/errors.js";
import type { Hdf5Reader } from "../../base/hdf5/reader.js";
import { inWords } from "../../base/text.js";
import { byDegreeThenOrder, type Mode } from "../../contract/parameters/modes.js";
import { HYBRID } from "../../families/hybrid/layout.js";
import { type AlignedBinary, TRAINED_PARAMETERS, type TrainedParameter } from "../../families/trained/variables.js";

const POSSIBLE: Record<TrainedParameter, [least: number, most: number, rule: string]> = {
  q: [1, 1e3, "from 1 to 1000, the heavier mass over the lighter"],
  spin1z: [-1, 1, "from -1 to 1"],
  spin2z: [-1, 1, "from -1 to 1"],
  lambda1: [0, 1e7, "from 0 to 1e7"],
  lambda2: [0, 1e7, "from 0 to 1e7"],
};
const ROWS = { least: 12, perParameter: 5 };
const LEAST_SAMPLES = 32;
/** Training keeps every sample in memory, as 16 bytes. */
const MOST_SAMPLES_IN_ALL = 2 ** 28;
const SAMPLES_A_READ = 2 ** 18;

export const modePath = ([l, m]: Mode): string => `modes/${l}_${m}`;

export interface SetSize {
  readonly rows: number;
  /** Of a row, in all its modes. */
  readonly samples: number;
}

/** What a set is read from: its HDF5 file, or arrays that stand for one. */
export type SetFile = Pick<
  Hdf5Reader,
  "typeOf" | "children" | "shape" | "isNumeric" | "numbers" | "complexNumbers" | "attributes" | "error" | "close"
>;

export class TrainingSet {
  readonly binaries: readonly AlignedBinary[];
  /** Each binary's row in the file, since repeated ones are left out. */
  readonly rows: readonly number[];
  readonly hasTides: boolean;
  /** With (2,2) first. None if the set holds spectra. */
  readonly modes: readonly Mode[];
  /** The times or the frequencies. */
  readonly grid: Float64Array;
  /** What of the file is not used. */
  readonly notes: string[] = [];
  readonly #file: SetFile;
  readonly #rowsInFile: number;

  /** `checkSize` may refuse the set before any of its numbers is read. */
  constructor(file: SetFile, checkSize: (size: SetSize) => void) {
    this.#file = file;
    this.#rowsInFile = this.#lengthOf("parameters/q");
    this.hasTides = ["lambda1", "lambda2"].some((name) => file.typeOf(`parameters/${name}`));
    const [inTime, inFrequency] = [
      ["times", "modes"],
      ["frequencies", "spectrum"],
    ].map((paths) => paths.some((path) => file.typeOf(path)));
    if (inTime === inFrequency)
      throw this.error(`it should have either "times" and "modes", or "frequencies" and "spectrum"`);
    const gridPath = inTime ? "times" : "frequencies";
    const gridLength = this.#lengthOf(gridPath);
    this.modes = inTime ? this.#findModes() : [];
    const paths = inTime ? this.modes.map(modePath) : ["spectrum"];
    const size = { rows: this.#rowsInFile, samples: paths.length * gridLength };
    if (Math.max(1, size.rows) * Math.max(1, size.samples) > MOST_SAMPLES_IN_ALL)
      throw this.error(`it has over ${MOST_SAMPLES_IN_ALL} samples in all. Use fewer ${gridPath}, or fewer rows`);
    checkSize(size);
    const all = this.#readBinaries();
    this.grid = this.#readGrid(gridPath);
    for (const path of paths) this.#checkShape(path, gridPath);
    this.rows = this.#distinctRows(all);
    this.binaries = this.rows.map((row) => all[row]);
    const varying = TRAINED_PARAMETERS.filter((name) => all.some((binary) => binary[name] !== all[0][name])).length;
    const least = Math.max(ROWS.least, ROWS.perParameter * varying + 1);
    if (this.rows.length < least) {
      throw this.error(
        `"parameters/q" has too few rows: ${this.rows.length} different binaries, and it needs at least ${least}. A good surrogate takes hundreds`,
      );
    }
  }

  error(problem: string): GwsurError {
    return this.#file.error(problem);
  }

  /** An error of one binary's waveform. */
  errorAt(path: string, index: number, problem: string): GwsurError {
    return this.error(`row ${this.rows[index]} of "${path}" ${problem}`);
  }

  /** A text that the set gives as an attribute. */
  text(name: string): string | undefined {
    const value = this.#file.attributes("/")[name];
    return typeof value === "string" ? value : undefined;
  }

  #require(path: string, type = "dataset"): void {
    if (this.#file.typeOf(path) !== type) throw this.error(`the ${type} "${path}" is missing`);
  }

  #lengthOf(path: string): number {
    this.#require(path);
    const shape = this.#file.shape(path);
    if (shape.length !== 1) throw this.error(`"${path}" should be a list, but has shape (${shape.join(", ")})`);
    return shape[0];
  }

  #readBinaries(): AlignedBinary[] {
    const count = this.#rowsInFile;
    const columns = TRAINED_PARAMETERS.map((name) => {
      const path = `parameters/${name}`;
      if (name.startsWith("lambda") && !this.#file.typeOf(path)) return new Float64Array(count);
      const length = this.#lengthOf(path);
      if (length !== count) throw this.error(`"${path}" has ${length} rows, but "parameters/q" has ${count}`);
      const { values } = this.#file.numbers(path);
      const [least, most, rule] = POSSIBLE[name];
      const bad = values.findIndex((value) => !(value >= least && value <= most));
      if (bad >= 0) throw this.error(`row ${bad} of "${path}" is ${values[bad]}, but must be ${rule}`);
      return values;
    });
    for (const name of this.#file.children("parameters")) if (!Object.hasOwn(POSSIBLE, name)) this.#passOver(name);
    return range(count).map(
      (row) => Object.fromEntries(TRAINED_PARAMETERS.map((name, k) => [name, columns[k][row]])) as AlignedBinary,
    );
  }

  /** If the waveforms depended on another parameter, the fit would average over it. */
  #passOver(name: string): void {
    const path = `parameters/${name}`;
    const isNumbers = this.#file.typeOf(path) === "dataset" && this.#file.isNumeric(path);
    if (isNumbers && new Set(this.#file.numbers(path).values).size > 1) {
      throw this.error(
        `${show(path)} varies, but a surrogate can depend only on ${inWords(TRAINED_PARAMETERS)}. If the waveforms do not depend on it, move it out of "parameters"`,
      );
    }
    this.notes.push(`${show(path)} is not used.`);
  }

  #readGrid(path: string): Float64Array {
    const grid = this.#file.numbers(path).values;
    if (grid.length < LEAST_SAMPLES)
      throw this.error(`"${path}" has ${grid.length} values, and needs at least ${LEAST_SAMPLES}`);
    const bad = grid.findIndex((value, j) => !Number.isFinite(value) || value <= grid[j - 1]);
    if (bad >= 0) throw this.error(`"${path}" must rise, but its value ${bad} is ${grid[bad]}`);
    if (path === "frequencies" && !(grid[0] > 0 && grid[0] < 0.05))
      throw this.error(`"frequencies" starts at ${grid[0]}, but must be M f, and start in the inspiral above 0`);
    return grid;
  }

  #findModes(): Mode[] {
    this.#require("modes/2_2");
    const unused: string[] = [];
    const others = this.#file.children("modes").flatMap((name): Mode[] => {
      const [l, m] = /^([1-9]\d*)_(0|-?[1-9]\d*)$/.exec(name)?.slice(1).map(Number) ?? [];
      if (!(l >= 2 && l <= HYBRID.maxOrder && Math.abs(m) <= l))
        throw this.error(`${show(`modes/${name}`)} should be named L_M, with L from 2 to ${HYBRID.maxOrder}`);
      if (m < 0) {
        this.#require(modePath([l, -m]));
        unused.push(name);
      }
      return m < 0 || name === "2_2" ? [] : [[l, m]];
    });
    if (others.length >= HYBRID.maxModes) throw this.error(`"modes" has more than ${HYBRID.maxModes} modes`);
    if (unused.length > 0)
      this.notes.push(`The modes ${inWords(unused)} are not used: with aligned spins they follow from those of m > 0.`);
    return [[2, 2], ...others.sort(byDegreeThenOrder)];
  }

  #checkShape(path: string, gridPath: string): void {
    this.#require(path);
    const shape = this.#file.shape(path);
    const wanted = [this.#rowsInFile, this.grid.length];
    if (`${shape}` === `${wanted}`) return;
    throw this.error(
      `"${path}" has shape (${shape.join(", ")}), but "parameters/q" and "${gridPath}" call for (${wanted.join(", ")})`,
    );
  }

  /** A repeat would be left in the fit that is tested on its twin, and flatter the measured error. */
  #distinctRows(binaries: readonly AlignedBinary[]): number[] {
    const first = new Map<string, number>();
    for (const [row, binary] of binaries.entries()) {
      const key = Object.values(binary).join();
      if (!first.has(key)) first.set(key, row);
    }
    const repeats = binaries.length - first.size;
    if (repeats > 0) this.notes.push(`Rows that repeat an earlier row's parameters are not used: ${repeats} of them.`);
    return [...first.values()];
  }

  /** Each binary's index, and its samples as (re, im) pairs. */
  *waveforms(path: string): Generator<[number, Float64Array]> {
    const samples = this.grid.length;
    const step = Math.ceil(SAMPLES_A_READ / samples);
    for (let index = 0; index < this.rows.length; ) {
      const from = this.rows[index];
      const to = Math.min(from + step, this.#rowsInFile);
      const { values } = this.#file.complexNumbers(path, [
        [from, to],
        [0, samples],
      ]);
      for (; this.rows[index] < to; index++) {
        const start = 2 * (this.rows[index] - from) * samples;
        const row = values.subarray(start, start + 2 * samples);
        for (let i = 0; i < row.length; i++)
          if (!Number.isFinite(row[i])) throw this.errorAt(path, index, `is ${row[i]} at sample ${i >> 1}`);
        yield [index, row];
      }
    }
  }
}
