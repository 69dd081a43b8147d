/** Noise curves on even grids: LAL's frequency series in LIGO_LW XML, and PyCBC's in HDF5. */
import type { Hdf5Reader } from "../../base/hdf5/reader.js";
import type { ByteSource } from "../../base/platform/platform.js";
import { detectorIn } from "../detector-names.js";
import { type Element, elementsIn, nameOf, parseLigoLw } from "../ligolw-document.js";
import { numberIn } from "../numbers.js";
import { badFile, quote } from "../tables/raw.js";
import type { Curve } from "./curve.js";

function onGrid(place: string, start: number, step: number, values: Float64Array): ReturnType<Curve["read"]> {
  if (!(start >= 0 && step > 0 && Number.isFinite(start + step)))
    throw badFile(place, `its frequencies start at ${start} Hz, in steps of ${step}`);
  if (values.length < 2) throw badFile(place, `it needs at least two values, but has ${values.length}`);
  const bad = values.findIndex((value) => !(value >= 0));
  if (bad >= 0) throw badFile(place, `it is ${values[bad]} at ${start + bad * step} Hz`);
  return { frequencies: values.map((_, i) => start + i * step), values };
}

function numbersIn(place: string, { attributes, text }: Element, isSingle: boolean): number[] {
  if (!/base64/i.test(attributes.Encoding ?? ""))
    return text.split(/[\s,]+/).flatMap((cell) => {
      const value = cell ? numberIn(cell) : [];
      if (value === undefined) throw badFile(place, `${quote(cell)} is not a number`);
      return value;
    });
  const bytes = Buffer.from(text, "base64");
  const size = isSingle ? 4 : 8;
  const isLittle = /little/i.test(attributes.Encoding ?? "");
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return Array.from({ length: Math.floor(bytes.length / size) }, (_, i) =>
    isSingle ? view.getFloat32(i * size, isLittle) : view.getFloat64(i * size, isLittle),
  );
}

export function curvesInXml(source: ByteSource): Curve[] {
  const all = elementsIn(parseLigoLw(source), "LIGO_LW").filter((one) => /^REAL[48]FrequencySeries$/.test(nameOf(one)));
  return all.map((series) => {
    const parameter = (name: string): string | undefined =>
      elementsIn(series, "Param")
        .find((one) => nameOf(one) === name)
        ?.text.trim();
    const detector = parameter("instrument");
    const read: Curve["read"] = () => {
      const place = `${source.name}, line ${series.line}`;
      const [axis, parts] = elementsIn(series, "Dim");
      const [stream] = elementsIn(series, "Stream");
      if (!axis || !stream) throw badFile(place, "the frequency series has no array");
      const numbers = numbersIn(place, stream, nameOf(series).startsWith("REAL4"));
      const length = Number(axis.text);
      const width = Number(parts?.text ?? 1);
      if (numbers.length !== length * width)
        throw badFile(place, `the array should have ${length} rows of ${width}, but holds ${numbers.length} numbers`);
      // The array's own first column counts from f0, so LAL does not read it either.
      const values = Float64Array.from({ length }, (_, i) => numbers[(i + 1) * width - 1]);
      return onGrid(place, Number(parameter("f0") ?? axis.attributes.Start), Number(axis.attributes.Scale), values);
    };
    return { label: detector ?? "", detector, read };
  });
}

/** Each dataset with a step in frequency. PyCBC's searches scale strain by `dynamic_range_factor`, to fit float32. */
export function curvesInHdf5(file: Hdf5Reader, name: string): Curve[] {
  const scale = Number(file.attributes("/").dynamic_range_factor ?? 1) ** -2;
  return file.descendants().flatMap((path) => {
    if (file.typeOf(path) !== "dataset" || file.shape(path).length !== 1 || !file.isNumeric(path)) return [];
    const { delta_f, f0, df, x0, dx, xunit, channel } = file.attributes(path);
    // GWpy writes its series' axis in either way.
    const [start, step] = xunit === "Hz" ? [x0, dx] : [f0, delta_f ?? df];
    if (step === undefined) return [];
    const values = (): Float64Array => file.numbers(path).values.map((value) => value * scale);
    const read: Curve["read"] = () => onGrid(`${name}, ${quote(path)}`, Number(start ?? 0), Number(step), values());
    return { label: path, detector: detectorIn(`${path} ${channel}`), read };
  });
}
