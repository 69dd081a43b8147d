/** The flags that name each detector's strain and noise. */
import { type Command, InvalidArgumentError } from "commander";
import { measuredBand, type PsdTable } from "../../analysis/psd.js";
import { checkKeys, GwsurError, refuse, rounded, show } from "../../base/errors.js";
import { sizeDoubt } from "../../io/noise/plausible.js";
import { type PsdFileOptions, readPsd } from "../../io/noise/read.js";
import { byDetector, joinStrain, lackOfStrain } from "../../io/strain/join.js";
import { withStrainFiles } from "../../io/strain/read.js";
import { describeSpans } from "../../io/strain/spans.js";
import type { Span, StrainFlag } from "../../io/strain/types.js";
import { type Detector, spansOf } from "../../tasks/search/segments.js";

export type Files = Record<string, string>;

export interface NoiseFlags {
  psd?: Files;
  asd?: Files;
  psdColumn?: Files;
  channel?: Files;
  fLow: number;
  fMax: number;
}

export const NAMED_FILE = /^([A-Za-z]\w*)=(.+)$/s;

/** For a flag that may name a detector more than once. */
export function namedFiles(text: string, earlier: [string, string][] = []): [name: string, file: string][] {
  const [, name, file] = NAMED_FILE.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError("It must start with a detector, as in H1=hanford.hdf5.");
  return [...earlier, [name, file]];
}

export function namedFile(text: string, earlier: Files = {}): Files {
  const [[name, file]] = namedFiles(text);
  if (Object.hasOwn(earlier, name)) throw new InvalidArgumentError(`${name} is given twice.`);
  return { ...earlier, [name]: file };
}

export function addNoiseFlags(command: Command): Command {
  return command
    .option("--channel <detector=name>", "which strain to read, if the file has several channels", namedFile)
    .option(
      "--psd <detector=file>",
      "the noise's power, in text, XML or HDF5 (default: estimated from the strain)",
      namedFile,
    )
    .option("--asd <detector=file>", "the same, of its amplitude", namedFile)
    .option(
      "--psd-column <detector=column>",
      "which curve of either file: a column's number from 1, or a name",
      namedFile,
    );
}

/** Reads a noise curve, and says what was assumed of it. */
export async function readCheckedCurve(file: string, options: PsdFileOptions): Promise<PsdTable> {
  const { kind, detector } = options;
  const { notes = [], warnings = [], ...curve } = await readPsd(file, options);
  const doubt = sizeDoubt(curve, kind);
  if (doubt?.looksLike)
    throw new GwsurError(
      "invalid-data",
      `${file} is given as --${kind}, but ${doubt.problem}. Give it as --${doubt.looksLike}.`,
    );
  for (const note of notes) console.error(detector ? `${detector}: ${note}` : note);
  for (const { code, message } of warnings) console.error(`gwsur: warning (${code}): ${message}`);
  return curve;
}

async function readCurve(detector: string, kind: "psd" | "asd", file: string, flags: NoiseFlags): Promise<PsdTable> {
  const curve = await readCheckedCurve(file, { kind, detector, column: flags.psdColumn?.[detector] });
  const [low, high] = measuredBand(curve, `${file}, the noise of ${detector},`, flags);
  if (low > flags.fLow || high < flags.fMax)
    console.error(
      `gwsur: warning (narrow-noise): ${file} covers only ${rounded(low)} to ${rounded(high)} Hz of the band, ` +
        `${flags.fLow} to ${flags.fMax} Hz. The rest counts for nothing in ${detector}.`,
    );
  return curve;
}

/** The PSDs that the flags give, by detector. */
export async function readNoise(flags: NoiseFlags, names: string[]): Promise<Record<string, PsdTable>> {
  const { psd = {}, asd = {}, psdColumn = {} } = flags;
  checkKeys("detector", { ...psd, ...asd }, names);
  const stray = Object.keys(psdColumn).find((name) => !psd[name] && !asd[name]);
  if (stray) refuse(`--psd-column names ${stray}, which has no --psd or --asd.`);
  const psds: Record<string, PsdTable> = {};
  for (const [name, file] of Object.entries({ ...psd, ...asd })) {
    if (psd[name] && asd[name]) refuse(`Give --psd or --asd for ${name}, not both.`);
    psds[name] = await readCurve(name, psd[name] ? "psd" : "asd", file, flags);
  }
  return psds;
}

export interface RecordedDetector extends Detector {
  readonly flags: readonly StrainFlag[];
}

/**
 * Each detector's strain between two GPS times, from all of its files. A file without a name is taken for the detector
 * that it says it is from.
 */
export async function readDetectors(
  files: [name: string | undefined, file: string][],
  flags: NoiseFlags,
  wanted: Span = [-Infinity, Infinity],
): Promise<RecordedDetector[]> {
  const stray = Object.keys(flags.channel ?? {}).find((name) => !files.some(([own]) => own === name));
  if (stray) refuse(`--channel names ${stray}, but there is no --strain ${stray}=FILE.`);
  const requests = files.map(([detector, file]) => ({
    file,
    detector,
    channel: detector && flags.channel?.[detector],
  }));
  const recorded = await withStrainFiles(requests, wanted, (opened) => {
    for (const [i, { name }] of opened.entries()) {
      const { file, detector = name } = requests[i];
      if (detector !== name) refuse(`${file} holds the strain of ${show(name)}, not of ${detector}.`);
    }
    return byDetector(opened).map((own) => {
      const joined = joinStrain(own, wanted);
      if (joined.strain.length === 0) console.error(lackOfStrain(own, wanted));
      return joined;
    });
  });
  const psds = await readNoise(
    flags,
    recorded.map(({ name }) => name),
  );
  return recorded.map(({ notes = [], flags: raised = [], ...series }) => {
    for (const note of notes) console.error(note);
    const { spans, gaps } = spansOf(series);
    if (gaps.length) console.error(`${series.name} has no data in ${describeSpans(gaps)}: skipped.`);
    return { series, spans, flags: raised, psd: psds[series.name] };
  });
}
