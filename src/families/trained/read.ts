/** Reads a trained surrogate. The kernels trust its sizes, so each is checked here, whatever the checksum says. */
import { range } from "../../base/arrays.js";
import type { Hdf5Reader } from "../../base/hdf5/reader.js";
import type { Mode } from "../../contract/parameters/modes.js";
import type { Box } from "../../contract/parameters/ranges.js";
import { HYBRID } from "../hybrid/layout.js";
import { readTimes } from "../model-file.js";
import { checksumOf, isModelName, SURROGATE_FORMAT } from "./format.js";
import { TRAINED } from "./layout.js";
import { earlierTerms } from "./pack.js";
import {
  type About,
  type Fitted,
  type Piece,
  pieceNames,
  type Series,
  SPECTRUM_PIECES,
  type TrainedSurrogate,
} from "./surrogate.js";
import { isTidal, TRAINED_PARAMETERS, VARIABLE_KINDS } from "./variables.js";

const ABOUT: Record<keyof About, "string" | "number"> = {
  name: "string",
  source: "string",
  citations: "string",
  trainedBy: "string",
  setSha256: "string",
  rows: "number",
  tolerance: "number",
  measure: "string",
  warnings: "string",
  medianMismatch: "number",
  mismatch95: "number",
  worstMismatch: "number",
};

const MOST_ROWS = 2 ** 14;

function readMatrix(file: Hdf5Reader, path: string, width: number, height?: number): Float64Array[] {
  const shape = file.shape(path);
  if (shape.length !== 2 || shape[1] !== width || shape[0] !== (height ?? Math.min(shape[0], MOST_ROWS)))
    throw file.error(`"${path}" should have shape (${height ?? "n"}, ${width}), not (${shape.join(", ")})`);
  const { values } = file.finite(path);
  return range(shape[0]).map((i) => values.subarray(i * width, (i + 1) * width));
}

function readList(file: Hdf5Reader, path: string, length: number): number[] {
  if (`${file.shape(path)}` !== `${length}`) throw file.error(`"${path}" should hold ${length} numbers`);
  return [...file.finite(path).values];
}

const isWhole = (value: number, most: number): boolean => Number.isInteger(value) && value >= 0 && value <= most;

function readSeries(file: Hdf5Reader, group: string, outputs: number, box: Box): Series {
  const given = file.children(`${group}/variables`);
  const variables = VARIABLE_KINDS.filter((kind) => given.includes(kind)).map((kind) => {
    const [shift, centre, halfWidth] = readList(file, `${group}/variables/${kind}`, 3);
    if (!(halfWidth > 0) || (isTidal(kind) && !(shift > 0 && box.lambda1)))
      throw file.error(`"${group}/variables/${kind}" is not a possible variable`);
    return { kind, shift, centre, halfWidth };
  });
  const degrees = readMatrix(file, `${group}/degrees`, variables.length).map((term) => [...term]);
  const isSeries =
    degrees[0]?.length > 0 &&
    !degrees[0].some(Boolean) &&
    degrees.flat().every((degree) => isWhole(degree, TRAINED.highestDegree)) &&
    earlierTerms(degrees).every(({ earlier }, k) => k === 0 || (earlier >= 0 && earlier < k));
  if (!isSeries) throw file.error(`"${group}/degrees" does not list the terms of a series`);
  return { variables, degrees, coefficients: readMatrix(file, `${group}/coefficients`, degrees.length, outputs) };
}

function readBox(file: Hdf5Reader): Box {
  const names = TRAINED_PARAMETERS.slice(0, file.typeOf("ranges/lambda1") ? 5 : 3);
  return Object.fromEntries(
    names.map((name) => {
      const [min, max] = readList(file, `ranges/${name}`, 2);
      if (min > max) throw file.error(`"ranges/${name}" should rise`);
      return [name, [min, max]];
    }),
  );
}

function readModes(file: Hdf5Reader): Mode[] {
  const modes = readMatrix(file, "modes", 2).map(([l, m]): Mode => [l, m]);
  const areModes = modes.every(([l, m]) => l >= 2 && isWhole(l, HYBRID.maxOrder) && isWhole(m, l));
  if (!areModes || `${modes[0]}` !== "2,2" || modes.length > Math.min(HYBRID.maxModes, new Set(modes.map(String)).size))
    throw file.error(`"modes" should list different modes, with (2, 2) first`);
  return modes;
}

function readFitted(file: Hdf5Reader, kind: unknown): Fitted {
  const box = readBox(file);
  const knots = readTimes(file, "knots", 8);
  const readPieces = (names: readonly string[]): { pieces: Piece[]; weights: Series } => {
    const pieces = names.map((name) => ({ name, basis: readMatrix(file, `basis/${name}`, knots.length) }));
    if (pieces[0].basis.length === 0) throw file.error(`"basis/${names[0]}" is empty`);
    return { pieces, weights: readSeries(file, "weights", pieces.flatMap(({ basis }) => basis).length, box) };
  };
  if (kind === "modes") {
    const modes = readModes(file);
    const [taylorT3Time, latestStart, ringsDown] = ["taylorT3Time", "latestStart", "ringsDown"].map((path) =>
      file.scalar(path),
    );
    if (taylorT3Time < knots[knots.length - 1]) throw file.error(`"taylorT3Time" lies among the knots`);
    const pieces = readPieces(modes.flatMap(pieceNames));
    return { kind, box, knots, modes, taylorT3Time, latestStart, ringsDown: ringsDown !== 0, ...pieces };
  }
  if (kind !== "spectrum") throw file.error(`its kind should be "modes" or "spectrum"`);
  if (knots.length + 2 > TRAINED.slots) throw file.error(`"knots" should be at most ${TRAINED.slots - 2}`);
  const [lowest, highest, perLogX, mergerShare] = ["lowest", "highest", "perLogX", "mergerShare"].map((name) =>
    file.scalar(`band/${name}`),
  );
  if (!(lowest > 0 && highest > lowest && perLogX > 0 && mergerShare > 0))
    throw file.error(`"band" is not a possible band`);
  const band = { lowest, highest, perLogX, mergerShare };
  const ending = readSeries(file, "ending", 1, box);
  return { kind, box, knots, band, ending, ...readPieces(SPECTRUM_PIECES) };
}

/** Undefined if the file is of another kind. */
export async function readTrained(file: Hdf5Reader): Promise<TrainedSurrogate | undefined> {
  const attributes = file.attributes("/");
  if (attributes.format !== SURROGATE_FORMAT.format) {
    if (["basis", "weights", "ranges"].every((path) => file.typeOf(path))) throw file.error("its format is damaged");
    return undefined;
  }
  if (attributes.formatVersion !== SURROGATE_FORMAT.formatVersion) {
    throw file.error(
      `its format is version ${Number(attributes.formatVersion)}, and this gwsur reads version ${SURROGATE_FORMAT.formatVersion}. Upgrade gwsur`,
    );
  }
  const entries = Object.entries(ABOUT).map(([name, type]) => {
    if (typeof attributes[name] !== type) throw file.error(`its attribute "${name}" should be a ${type}`);
    return [name, attributes[name]];
  });
  const surrogate = { ...readFitted(file, attributes.kind), about: Object.fromEntries(entries) as About };
  if ((await checksumOf(surrogate)) !== attributes.checksum)
    throw file.error("it is damaged, for its content does not match its checksum");
  if (!isModelName(surrogate.about.name)) throw file.error("its name is not one that a model can have");
  return surrogate;
}
