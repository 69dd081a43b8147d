/** GWOSC's masks have a number for each second. A bit is set where all is well: a test is passed, or nothing is injected. */
import type { Hdf5Reader } from "../../base/hdf5/reader.js";
import type { Span, StrainFlag } from "./types.js";

const QUALITY = { kind: "quality", mask: "quality/simple/DQmask", names: "quality/simple/DQShortnames" } as const;
const INJECTIONS = {
  kind: "injection",
  mask: "quality/injections/Injmask",
  names: "quality/injections/InjShortnames",
} as const;

interface Mask {
  readonly kind: StrainFlag["kind"];
  readonly names: string[];
  readonly start: number;
  readonly step: number;
  readonly values: Float64Array;
}

function maskIn(file: Hdf5Reader, { kind, mask, names }: typeof QUALITY | typeof INJECTIONS): Mask | undefined {
  if (file.typeOf(mask) !== "dataset" || file.typeOf(names) !== "dataset") return undefined;
  const { Xstart = file.attributes("strain/Strain").Xstart, Xspacing = 1 } = file.attributes(mask);
  return {
    kind,
    names: [file.value(names)].flat().map((name) => String(name).trim()),
    start: Number(Xstart),
    step: Number(Xspacing),
    values: file.numbers(mask).values,
  };
}

/** Adds a span that starts no earlier than the others, as part of the last if they meet. */
function extend(spans: StrainFlag["spans"], [from, to]: Span): void {
  const last = spans.at(-1);
  if (last && from <= last[1]) last[1] = Math.max(last[1], to);
  else spans.push([from, to]);
}

const isSet = (value: number, bit: number): boolean => ((value >>> bit) & 1) === 1;

/** Seconds without data fail every test, but they are a gap, and raise no flag. */
function hasData(quality: Mask | undefined, time: number): boolean {
  const bit = quality?.names.indexOf("DATA") ?? -1;
  return !quality || bit < 0 || isSet(quality.values[Math.floor((time - quality.start) / quality.step)], bit);
}

export function flagsInHdf5(file: Hdf5Reader, [from, to]: Span): StrainFlag[] {
  const quality = maskIn(file, QUALITY);
  const masks = [maskIn(file, INJECTIONS), quality].filter((mask) => mask !== undefined);
  return masks.flatMap(({ kind, names, start, step, values }) =>
    names.flatMap((name, bit) => {
      // An injection's bit that is not named NO_... is set during the injection.
      const isRaisedIfSet = kind === "injection" && !name.startsWith("NO_");
      const spans: StrainFlag["spans"] = [];
      for (const [i, value] of values.entries()) {
        const time = start + i * step;
        if (isSet(value, bit) !== isRaisedIfSet || time + step <= from || time >= to || !hasData(quality, time))
          continue;
        extend(spans, [Math.max(from, time), Math.min(to, time + step)]);
      }
      return spans.length > 0 ? [{ kind, name: name.replace(/^NO_/, ""), spans }] : [];
    }),
  );
}

/** The flags of several files, with one entry for each name. */
export function joinFlags(all: readonly StrainFlag[]): StrainFlag[] {
  return [...new Map(all.map(({ name, kind }) => [name, kind]))].map(([name, kind]) => {
    const parts = all.flatMap((flag) => (flag.name === name ? flag.spans : [])).sort((a, b) => a[0] - b[0]);
    const spans: StrainFlag["spans"] = [];
    for (const part of parts) extend(spans, part);
    return { kind, name, spans };
  });
}
