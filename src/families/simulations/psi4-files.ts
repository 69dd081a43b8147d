/** The output of the Einstein Toolkit's thorn Multipole, in HDF5 or as text, joined across restarts. */
import { platform } from "#platform";
import { rounded } from "../../base/errors.js";
import { Hdf5Reader } from "../../base/hdf5/reader.js";
import { quantile } from "../../base/math/vectors.js";
import { readAll } from "../../base/platform/platform.js";
import { type FileLocation, openSource } from "../../base/platform/source.js";
import { decodeText } from "../../base/text.js";
import type { Mode } from "../../contract/parameters/modes.js";
import { badSimulation, checkSize, LEAST_SAMPLES } from "./recording.js";

export const PSI4_FILE = /(^|[/\\])mp_psi4(\.h5|_l\d+_m-?\d+_r[\d.]+\.asc)(\.gz)?$/i;
const SERIES_NAME = /(?:^|_)l(\d+)_m(-?\d+)_r(\d+(?:\.\d+)?)(?:\.asc(?:\.gz)?)?$/;
/** A step this many times the usual one is a gap. */
const GAP = 1.5;

/** One restart's samples of one mode at one radius. */
interface Piece {
  readonly file: string;
  /** (time, re, im) for each sample. */
  read(): Float64Array;
}

export interface Psi4Series {
  readonly mode: Mode;
  readonly radius: number;
  readonly pieces: Piece[];
}

export const holdsPsi4 = (file: Hdf5Reader): boolean => file.children("/").some((name) => SERIES_NAME.test(name));

function numbersInText(name: string, bytes: Uint8Array): Float64Array {
  const text = decodeText(bytes);
  // A number that is cut short is still a number.
  if (!/\n\s*$/.test(text) && text.trim() !== "")
    throw badSimulation(name, "it is truncated, for its last line does not end");
  const lines = text.split("\n").map((line) => line.trim());
  const rows = lines.flatMap((line, index) => {
    if (line === "" || line.startsWith("#")) return [];
    const cells = line.split(/\s+/).map(Number);
    if (cells.length !== 3 || !cells.every(Number.isFinite))
      throw badSimulation(name, `line ${index + 1} should be three finite numbers: the time, and psi4's two parts`);
    return cells;
  });
  return Float64Array.from(rows);
}

/** Lends `use` every series of l >= 2 that the files hold. */
export async function withPsi4<T>(
  locations: readonly FileLocation[],
  use: (series: Psi4Series[], hashes: string[]) => T,
): Promise<T> {
  const found = new Map<string, Psi4Series>();
  const opened = [] as Hdf5Reader[];
  const hashes = [] as string[];
  const add = (name: string, piece: Piece): void => {
    const [l, m, radius] = SERIES_NAME.exec(name)?.slice(1).map(Number) ?? [];
    if (!(l >= 2 && Math.abs(m) <= l)) return;
    const series = found.get(`${[l, m, radius]}`) ?? { mode: [l, m], radius, pieces: [] };
    series.pieces.push(piece);
    found.set(`${[l, m, radius]}`, series);
  };
  try {
    for (const location of locations) {
      const source = await openSource(location, "input-file");
      const { name } = source;
      hashes.push(await platform.sha256(source));
      if (/\.asc(\.gz)?$/.test(name)) {
        const bytes = readAll(source);
        source.close();
        add(name, { file: name, read: () => numbersInText(name, bytes) });
        continue;
      }
      const file = await Hdf5Reader.open(source, "input-file", "a simulation");
      opened.push(file);
      const read = (dataset: string): Float64Array => {
        const shape = file.shape(dataset);
        if (shape.length !== 2 || shape[1] !== 3) throw file.error(`"${dataset}" should have three columns`);
        checkSize(name, shape[0], found.size);
        return file.finite(dataset).values;
      };
      for (const dataset of file.children("/")) add(dataset, { file: name, read: () => read(dataset) });
    }
    return use([...found.values()], hashes);
  } finally {
    for (const file of opened) file.close();
  }
}

/** A restart goes back to its checkpoint, so where samples overlap the later ones replace the earlier. */
export function joinRestarts({ mode, radius, pieces }: Psi4Series): { times: Float64Array; values: Float64Array } {
  const [times, values, files]: [number[], number[], string[]] = [[], [], []];
  const runs = pieces.map(({ file, read }) => ({ file, rows: read() })).filter(({ rows }) => rows.length > 0);
  const endOf = (rows: Float64Array): number => rows[rows.length - 3];
  for (const { file, rows } of runs.sort((a, b) => a.rows[0] - b.rows[0])) {
    // One that died before it caught up adds nothing.
    if (endOf(rows) < times[times.length - 1]) continue;
    for (let at = 0; at < rows.length; at += 3) {
      let kept = times.length;
      while (kept > 0 && times[kept - 1] > rows[at] - 1e-6) kept--;
      [times.length, files.length, values.length] = [kept, kept, 2 * kept];
      times.push(rows[at]);
      files.push(file);
      values.push(rows[at + 1], rows[at + 2]);
    }
  }
  const what = `the (${mode}) mode at r = ${radius}`;
  if (times.length < LEAST_SAMPLES) throw badSimulation(pieces[0].file, `${what} has only ${times.length} samples`);
  const steps = times.slice(1).map((time, j) => time - times[j]);
  // A restart may write less often, so a step is held against those on both its sides.
  const usual = quantile(steps, 0.5);
  const gap = steps.findIndex((step, j) => step > GAP * Math.max(steps[j - 1] ?? usual, steps[j + 1] ?? usual));
  if (gap >= 0) {
    const where = files[gap] === files[gap + 1] ? "" : `, between the restarts ${files[gap]} and this one`;
    throw badSimulation(
      files[gap + 1],
      `${what} has a gap from t = ${rounded(times[gap])} to ${rounded(times[gap + 1])}${where}`,
    );
  }
  return { times: Float64Array.from(times), values: Float64Array.from(values) };
}
