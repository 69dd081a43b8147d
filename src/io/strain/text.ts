/** Strain as text: GWOSC's one column under three comments, or a column of times beside the values. */

import type { ByteSource } from "../../base/platform/platform.js";
import { shellWord } from "../../base/text.js";
import { detectorIn, detectorOfLabel, namesDetector } from "../detector-names.js";
import { doublesFor } from "../memory.js";
import { badFile, listed, quote } from "../tables/raw.js";
import { openSeries, type SeriesTable } from "../tables/series.js";
import { READ_LESS, TIME_SLACK } from "./join.js";
import type { Span, StrainFile, StrainFileOptions } from "./types.js";

const TIME = /^(t|(gps|sample)?[ _]?times?(_s)?|gps|time_array)$/i;
/** A later time is in milliseconds or less. */
const LATEST = 1e11;
const FORMATS = "it is not an HDF5 file, nor GWOSC's text, nor two columns of GPS times and strain";

/** The samples of a file that lie in the wanted times. */
class Excerpt {
  /** Of all the samples that were offered. */
  count = 0;
  #first = 0;
  #kept = 0;
  #values: Float64Array = new Float64Array(2 ** 12);
  readonly #file: string;
  readonly #wanted: Span;

  constructor(file: string, [from, to]: Span) {
    this.#file = file;
    this.#wanted = [from - 4 * TIME_SLACK, to + 4 * TIME_SLACK];
  }

  offer(time: number, value: () => number): void {
    this.count++;
    if (time < this.#wanted[0]) this.#first = this.count;
    else if (time < this.#wanted[1]) this.#keep(value());
  }

  #keep(value: number): void {
    if (this.#kept === this.#values.length) {
      const larger = doublesFor(2 * this.#kept, `The strain in ${this.#file}`, READ_LESS);
      larger.set(this.#values);
      this.#values = larger;
    }
    this.#values[this.#kept++] = value;
  }

  readonly read = (target: Float64Array, first: number): void =>
    target.set(this.#values.subarray(first - this.#first, first - this.#first + target.length));
}

type Samples = Omit<StrainFile, "name" | "flags">;

function fromGwosc(file: string, table: SeriesTable, wanted: Span): Samples | undefined {
  const patterns = [/([\d.]+)\s+samples\s+per\s+second/i, /starting\s+GPS\s+([\d.]+)/i, /duration\s+([\d.]+)/i];
  const [rate, startTime, duration] = patterns.map((pattern) => Number(pattern.exec(table.preamble)?.[1]));
  if (!(rate > 0 && startTime >= 0)) return undefined;
  if (table.names.length !== 1)
    throw badFile(file, `GWOSC's text has one number on each line, but this has ${table.names.length}`);
  const excerpt = new Excerpt(file, wanted);
  table.forEachRow((row) => excerpt.offer(startTime + excerpt.count / rate, () => table.numberAt(row, 0)));
  if (Math.abs(excerpt.count - rate * duration) > 0.5)
    throw badFile(file, `its header promises ${rate * duration} samples, but it holds ${excerpt.count}`);
  return { startTime, deltaT: 1 / rate, length: excerpt.count, read: excerpt.read };
}

function withTimes(file: string, table: SeriesTable, column: number, wanted: Span): Samples {
  const { axis, axisUnit = "s" } = table;
  if (!/^(s|secs?|seconds?|gps.*)$/i.test(axisUnit))
    throw badFile(file, `its times are in ${quote(axisUnit)}, not in seconds`);
  const excerpt = new Excerpt(file, wanted);
  let startTime = 0;
  // The steps that fit every time so far.
  let least = Number.MIN_VALUE;
  let most = Number.POSITIVE_INFINITY;
  table.forEachRow((row) => {
    const time = table.numberAt(row, axis);
    const steps = excerpt.count;
    if (steps === 0) startTime = time;
    else {
      least = Math.max(least, (time - startTime - TIME_SLACK) / steps);
      most = Math.min(most, (time - startTime + TIME_SLACK) / steps);
    }
    if (!(least <= most && most > 2 * TIME_SLACK))
      throw badFile(table.placeOf(row), `its times do not rise evenly, to a microsecond: see ${time}`);
    excerpt.offer(time, () => table.numberAt(row, column));
  });
  if (excerpt.count < 2) throw badFile(file, FORMATS);
  if (startTime > LATEST) throw badFile(file, `its first time, ${startTime}, is not in GPS seconds`);
  // Rounded times would give a rate such as 4096.0001 Hz. Of the rates that fit, the usual ones are powers of two.
  const step = (least + most) / 2;
  const steps = [2 ** Math.round(Math.log2(step)), 1 / Math.round(1 / step)];
  const deltaT = steps.find((one) => least <= one && one <= most) ?? step;
  return { startTime, deltaT, length: excerpt.count, read: excerpt.read };
}

function chooseColumn(file: string, { names, values }: SeriesTable, { detector, channel }: StrainFileOptions): number {
  if (values.length === 1) return values[0];
  const fits = (column: number): boolean =>
    channel === undefined
      ? namesDetector(names[column], detector ?? "?")
      : [names[column], String(column + 1)].includes(channel);
  const [chosen, ...others] = values.filter(fits);
  if (chosen !== undefined && others.length === 0) return chosen;
  const held = values.map((column) => names[column] || String(column + 1));
  const flag = `--channel ${shellWord(`${detector ?? "H1"}=${held[0]}`)}`;
  throw badFile(file, `beside its times it has the columns ${listed(held)}: choose one, as with ${flag}`);
}

export function strainInText(source: ByteSource, options: StrainFileOptions, wanted: Span): StrainFile {
  const file = source.name;
  const table = openSeries(source, TIME);
  if (!table) throw badFile(file, FORMATS);
  const gwosc = fromGwosc(file, table, wanted);
  if (gwosc) return { ...gwosc, name: detectorIn(table.preamble), flags: [] };
  if (table.values.length === 0)
    throw badFile(file, `${FORMATS}. GWOSC's starts with the samples per second and the starting GPS time`);
  const column = chooseColumn(file, table, options);
  const inPreamble = table.values.length === 1 ? detectorIn(table.preamble) : undefined;
  const name = detectorOfLabel(table.names[column]) ?? inPreamble;
  return { ...withTimes(file, table, column, wanted), name, flags: [] };
}
