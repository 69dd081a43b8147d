/** The task `train`: checks what it is given, reads the set, fits it, and writes what is asked for. */
import { readFile, realpath } from "node:fs/promises";
import { basename, resolve } from "node:path";
import { platform } from "#platform";
import { createEngine, type Engine } from "../../api/engine.js";
import { bibtexEntries } from "../../base/bibtex.js";
import { GwsurError, messageOf, refuse, show } from "../../base/errors.js";
import { Hdf5Reader } from "../../base/hdf5/reader.js";
import { type FileLocation, isFileLocation, openSource } from "../../base/platform/source.js";
import { decodeText } from "../../base/text.js";
import { isModelName, surrogateBytes } from "../../families/trained/format.js";
import { checkHeap, checkMemory } from "../../io/memory.js";
import { checkOutput, checkReport, writeWhole } from "../../io/output.js";
import { CATALOG } from "../../models/find.js";
import { asList, CURVE_KINDS, noiseOf, oneOrMore } from "../noise-curve.js";
import { BOOLEAN, checkOptions, FILE, isRecord, type Kind, PATH, POSITIVE } from "../options.js";
import { pauser } from "../pause.js";
import { SetInMemory } from "./arrays.js";
import type { Training } from "./context.js";
import type { Trained } from "./fit.js";
import { DEFAULT_TOLERANCE, type TrainOptions, type TrainResult } from "./options.js";
import { type SetFile, type SetSize, TrainingSet } from "./set.js";
import type { NoiseOptions } from "./spectrum/noise.js";

const TEXT: Kind = ["text", (value) => typeof value === "string"];
const KINDS: Record<string, Kind> = {
  set: ["a file, its bytes, or an object of arrays", (value) => isFileLocation(value) || isRecord(value)],
  output: PATH,
  name: TEXT,
  tolerance: POSITIVE,
  report: PATH,
  source: TEXT,
  cite: FILE,
  force: BOOLEAN,
  totalMass: oneOrMore(POSITIVE),
  ...CURVE_KINDS,
};
const HDF5_ENDING = /\.h(df)?5$/i;
/** Training keeps every sample. A row also has its values of 800 terms, in several copies, and each fit's miss. */
const BYTES = { aSample: 16, aRow: 40_000, ofObjectsARow: 2000 };

/** A surrogate before it is loaded, with what the command's summary needs. */
export interface FinishedTraining extends Trained, Pick<TrainingSet, "binaries" | "rows"> {
  readonly bytes: Uint8Array;
}

function nameOf({ name: given, output }: TrainOptions): string {
  const name = given ?? (output === undefined ? "Surrogate" : basename(output).replace(HDF5_ENDING, ""));
  if (!isModelName(name))
    refuse(`A --name is a letter and then up to 63 letters, digits or any of _.+-, unlike ${show(name)}.`);
  if (CATALOG.some(({ info }) => info.name === name)) refuse(`${name} is one of gwsur's models. Give another --name.`);
  return name;
}

/** Before the work, so that none is lost. */
async function checkOutputs({ set, output, report, force }: TrainOptions): Promise<void> {
  if (output !== undefined && !HDF5_ENDING.test(output)) refuse(`The output's name must end in .h5, unlike ${output}.`);
  checkReport(report, force);
  if (output === undefined) return;
  if (typeof set === "string" || set instanceof URL) {
    const setPath = await realpath(set).catch(() => resolve(String(set)));
    const outputPath = await realpath(output).catch(() => resolve(output));
    if (setPath === outputPath) refuse(`${output} is the training set itself. Give another output.`);
  }
  checkOutput(output, force);
}

function checkSize({ rows, samples }: SetSize): void {
  const what = `Training on ${rows} rows of ${samples} samples`;
  const advice = "Use fewer rows, or fewer times or frequencies.";
  checkMemory(rows * (BYTES.aSample * samples + BYTES.aRow), what, advice);
  checkHeap(rows * BYTES.ofObjectsARow, what, advice);
}

async function openSet({ set, signal }: TrainOptions): Promise<{ file: SetFile; sha256(): Promise<string> }> {
  if (!isFileLocation(set)) {
    const file = new SetInMemory(set);
    return { file, sha256: () => file.sha256(pauser(signal)) };
  }
  const source = await openSource(set, "input-file");
  const file = await Hdf5Reader.open(source, "input-file", "a training set");
  return { file, sha256: () => platform.sha256(source) };
}

async function readCitations(cite: FileLocation): Promise<string> {
  if (cite instanceof Uint8Array) return decodeText(cite);
  if (cite instanceof Blob) return decodeText(new Uint8Array(await cite.arrayBuffer()));
  const bytes = await readFile(cite).catch((cause) => {
    throw new GwsurError("input-file", `Cannot read ${cite}: ${messageOf(cause)}.`, { cause });
  });
  return decodeText(bytes);
}

async function citationsFor(set: TrainingSet, { cite }: TrainOptions): Promise<string> {
  const text = cite === undefined ? (set.text("citations") ?? "") : await readCitations(cite);
  if (cite === undefined && text.trim() === "") return "";
  const entries = bibtexEntries(text);
  if (entries?.length) return entries.map(({ bibtex }) => bibtex).join("\n\n");
  const holder = cite instanceof Uint8Array || cite instanceof Blob ? "cite" : cite;
  throw new GwsurError(
    "input-file",
    `${holder ?? `The set's attribute "citations"`} should hold whole BibTeX entries.`,
  );
}

async function noiseOptionsFor(set: TrainingSet, options: TrainOptions): Promise<NoiseOptions> {
  const { psd, asd, fLow, totalMass } = options;
  if (set.modes.length > 0 && [psd, asd, fLow, totalMass].some((value) => value !== undefined))
    refuse("--psd, --asd, --f-low and --total-mass are for spectra. Modes in time are fitted in white noise.");
  return { ...(await noiseOf(options)), totalMasses: asList(totalMass) };
}

function stepsTo({ onProgress }: TrainOptions): Training["step"] {
  return (step, total = 0) => {
    let done = 0;
    onProgress?.({ step, done, total });
    return () => {
      done++;
      onProgress?.({ step, done, total });
    };
  };
}

/** A fit needs double precision, which only the CPU has. */
async function inDoublePrecision<T>(engine: Engine, use: (engine: Engine) => Promise<T>): Promise<T> {
  if (engine.info.precision === "double") return use(engine);
  const own = await createEngine({ backend: "cpu", precision: "double", threads: 1, log: "silent" });
  return use(own).finally(() => own.close());
}

/** All of `train` but loading the model. */
export async function makeSurrogate(engine: Engine, options: TrainOptions): Promise<FinishedTraining> {
  checkOptions(engine, options, KINDS);
  const { output, report, force, signal, onNote, tolerance = DEFAULT_TOLERANCE } = options;
  if (options.set === undefined) refuse("Give a set: a file, its bytes, or an object of arrays.");
  if (tolerance >= 1) refuse(`--tolerance is a mismatch, so it must be under 1, unlike ${tolerance}.`);
  signal?.throwIfAborted();
  await checkOutputs(options);
  const name = nameOf(options);
  // The other tasks start sooner without the library of decompositions.
  const { fitSurrogate } = await import("./fit.js");
  const { file, sha256 } = await openSet(options);
  try {
    const set = new TrainingSet(file, checkSize);
    const setSha256 = await sha256();
    const citations = await citationsFor(set, options);
    const noise = await noiseOptionsFor(set, options);
    const source = options.source ?? set.text("source") ?? "";
    for (const note of set.notes) onNote?.(note);
    if (!citations) onNote?.("The set names no papers, so the model will cite none. Give them with --cite.");
    const step = stepsTo(options);
    const trained = await inDoublePrecision(engine, (fitter) =>
      fitSurrogate(fitter, set, { name, source, citations, setSha256, tolerance, noise, step, signal }),
    );
    const bytes = await surrogateBytes(trained.surrogate);
    signal?.throwIfAborted();
    if (output !== undefined) await writeWhole(output, bytes, force);
    if (report !== undefined) {
      const { trainingReport } = await import("./figure.js");
      await writeWhole(report, trainingReport(trained, set.binaries), force);
    }
    return { ...trained, bytes, binaries: set.binaries, rows: set.rows };
  } finally {
    file.close();
  }
}

/** Makes a fast surrogate from a slow model's waveforms, as `gwsur train` does. The fit runs on the CPU. */
export async function train(engine: Engine, options: TrainOptions): Promise<TrainResult> {
  const { bytes, rows, mismatches, warnings } = await makeSurrogate(engine, options);
  // The model keeps its file, and the caller may give these bytes away.
  const model = await engine.loadTrained(bytes.slice());
  return { model, bytes, rows: [...rows], mismatches, warnings };
}
