import { checkKeys, refuse, show } from "../../base/errors.js";
import { startsAsHdf5 } from "../../base/hdf5/layout.js";
import { Hdf5Reader } from "../../base/hdf5/reader.js";
import { type ByteSource, borrowed } from "../../base/platform/platform.js";
import type { FileLocation } from "../../base/platform/source.js";
import { shellWord } from "../../base/text.js";
import type { Cause } from "../../base/warnings.js";
import type { PsdTable } from "../../detectors/psd.js";
import { namesDetector } from "../detector-names.js";
import { startsAsXml } from "../ligolw-document.js";
import { openInput } from "../tables/input.js";
import { badFile, bytePieces, quote, textPieces } from "../tables/raw.js";
import type { Curve } from "./curve.js";
import { sizeDoubt } from "./plausible.js";
import { curvesInHdf5, curvesInXml } from "./series.js";
import { curvesInText } from "./text.js";

export interface PsdFileOptions {
  /** Whether the values are a power (1/Hz) or an amplitude (1/sqrt(Hz)) spectral density. */
  kind: "psd" | "asd";
  /** Among several curves, takes the one that is labelled with this detector. */
  detector?: string;
  /** Or takes this one: a column's number from 1, its heading, an instrument, or a dataset. */
  column?: number | string;
}

export interface NoiseCurve extends PsdTable<Float64Array> {
  /** Which curve was taken, if there were several. */
  notes?: string[];
  /** If the values do not look like `kind`. */
  warnings?: Cause[];
}

const MOST_LISTED = 12;

const describe = ({ label, column }: Curve): string =>
  column ? `column ${column}${label && ` (${quote(label)})`}` : quote(label);

function choose(name: string, curves: Curve[], { detector, column }: PsdFileOptions): Curve {
  if (curves.length === 0) throw badFile(name, "it has no frequency series");
  const fits = (curve: Curve): boolean => {
    if (column !== undefined) return [String(curve.column), curve.label].includes(String(column));
    if (!detector || (curves.length === 1 && !curve.detector)) return true;
    return namesDetector(`${curve.label} ${curve.detector ?? ""}`, detector);
  };
  const [chosen, ...others] = curves.filter(fits);
  if (chosen && others.length === 0) return chosen;
  const lack = chosen ? "several curves" : `no curve ${column === undefined ? `labelled ${detector}` : quote(column)}`;
  const held = curves.slice(0, MOST_LISTED).map(describe).join(", ") + (curves.length > MOST_LISTED ? " and more" : "");
  const first = (chosen ?? curves[0]).column ?? (chosen ?? curves[0]).label;
  throw badFile(
    name,
    `it has ${lack}. It holds ${held}: choose one, as with --psd-column ${shellWord(detector ? `${detector}=${first}` : String(first))}`,
  );
}

async function withCurves<T>(source: ByteSource, use: (curves: Curve[]) => T): Promise<T> {
  const [start = []] = bytePieces(source);
  if (startsAsHdf5(start)) {
    const file = await Hdf5Reader.open(borrowed(source), "input-file", "a noise curve");
    try {
      return use(curvesInHdf5(file, source.name));
    } finally {
      file.close();
    }
  }
  const [text] = textPieces(source);
  if (text.includes("\0")) throw badFile(source.name, "it is not a noise curve in text, HDF5 or LIGO_LW XML");
  return use(startsAsXml(text) ? curvesInXml(source) : curvesInText(source));
}

/** A noise curve in any format of docs/data.md. The result is always a PSD. */
export async function readPsd(location: FileLocation, options: PsdFileOptions): Promise<NoiseCurve> {
  checkKeys("option", options ?? {}, ["kind", "detector", "column"]);
  const kind = options?.kind;
  if (kind !== "psd" && kind !== "asd") {
    const choices = '"psd" (strain noise near 1e-46) or "asd" (its square root, near 1e-23)';
    refuse(`kind must be ${choices}, not ${show(kind)}.`);
  }
  const source = await openInput(location);
  return withCurves(source, (curves) => {
    const curve = choose(source.name, curves, options);
    const { frequencies, values } = curve.read();
    const table = { frequencies, psd: kind === "asd" ? values.map((value) => value ** 2) : values };
    const doubt = sizeDoubt(table, kind);
    return {
      ...table,
      ...(curves.length > 1 && { notes: [`Took ${describe(curve)} of ${source.name}.`] }),
      ...(doubt && { warnings: [{ code: "doubtful-unit" as const, message: `${source.name}: ${doubt.problem}.` }] }),
    };
  }).finally(() => source.close());
}
