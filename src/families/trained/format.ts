/** The file of a trained surrogate; docs/training.md describes it. It holds numbers and text, and no code. */
import { platform } from "#platform";
import { layOutHdf5 } from "../../base/hdf5/layout.js";
import type { NumberArray } from "../../base/hdf5/reader.js";
import { bytesSource } from "../../base/platform/platform.js";
import type { Series, TrainedSurrogate } from "./surrogate.js";

export const SURROGATE_FORMAT = { format: "gwsur-surrogate", formatVersion: 1 } as const;

/** A name must be safe in a path, a flag and a message. */
export const isModelName = (name: string): boolean => /^[A-Za-z][\w.+-]{0,63}$/.test(name);

const list = (values: ArrayLike<number>): NumberArray => ({
  shape: [values.length],
  values: Float64Array.from(values),
});
const scalar = (value: number): NumberArray => ({ shape: [], values: Float64Array.of(value) });

function matrix(rows: readonly ArrayLike<number>[], width: number): NumberArray {
  const values = new Float64Array(rows.length * width);
  for (const [i, row] of rows.entries()) values.set(row, i * width);
  return { shape: [rows.length, width], values };
}

type Dataset = [path: string, array: NumberArray];

function seriesDatasets(group: string, { variables, degrees, coefficients }: Series): Dataset[] {
  return [
    ...variables.map(
      ({ kind, shift, centre, halfWidth }): Dataset => [`${group}/variables/${kind}`, list([shift, centre, halfWidth])],
    ),
    [`${group}/degrees`, matrix(degrees, variables.length)],
    [`${group}/coefficients`, matrix(coefficients, degrees.length)],
  ];
}

function datasetsOf(surrogate: TrainedSurrogate): Dataset[] {
  const { box, knots, pieces, weights } = surrogate;
  const common: Dataset[] = [
    ...Object.entries(box).map(([name, limits]): Dataset => [`ranges/${name}`, list(limits)]),
    ["knots", list(knots)],
    ...pieces.map(({ name, basis }): Dataset => [`basis/${name}`, matrix(basis, knots.length)]),
    ...seriesDatasets("weights", weights),
  ];
  if (surrogate.kind === "spectrum") {
    const band = Object.entries(surrogate.band).map(([name, value]): Dataset => [`band/${name}`, scalar(value)]);
    return [...common, ...band, ...seriesDatasets("ending", surrogate.ending)];
  }
  return [
    ...common,
    ["modes", matrix(surrogate.modes, 2)],
    ["taylorT3Time", scalar(surrogate.taylorT3Time)],
    ["latestStart", scalar(surrogate.latestStart)],
    ["ringsDown", scalar(Number(surrogate.ringsDown))],
  ];
}

const byName = ([a]: [string, unknown], [b]: [string, unknown]): number => (a < b ? -1 : 1);

/** Of the content and not of the bytes, so a file that h5repack has compressed keeps it. */
export async function checksumOf(surrogate: TrainedSurrogate): Promise<string> {
  const datasets = datasetsOf(surrogate).sort(byName);
  const index = [Object.entries(surrogate.about).sort(byName), datasets.map(([path, { shape }]) => [path, shape])];
  const blob = new Blob([JSON.stringify(index), ...datasets.map(([, { values }]) => values.slice())]);
  return platform.sha256(bytesSource("the surrogate", new Uint8Array(await blob.arrayBuffer())));
}

export async function surrogateBytes(surrogate: TrainedSurrogate): Promise<Uint8Array> {
  const datasets = datasetsOf(surrogate);
  const { header, offsets, size } = layOutHdf5(
    datasets.map(([path, { shape }]) => ({ path, shape, type: "float64" })),
    { ...SURROGATE_FORMAT, kind: surrogate.kind, ...surrogate.about, checksum: await checksumOf(surrogate) },
  );
  const bytes = new Uint8Array(size);
  bytes.set(header);
  for (const [path, { values }] of datasets) bytes.set(new Uint8Array(values.buffer), offsets.get(path));
  return bytes;
}
