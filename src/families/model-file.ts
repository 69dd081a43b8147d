import { Hdf5Reader } from "../base/hdf5/reader.js";
import { type FileLocation, openSource } from "../base/platform/source.js";

export async function openModelFile(model: string, file: FileLocation | undefined): Promise<Hdf5Reader> {
  return Hdf5Reader.open(await openSource(file as FileLocation, "model-file"), "model-file", `an ${model} file`);
}

/** At least `least` strictly rising times. */
export function readTimes(file: Hdf5Reader, path: string, least: number): Float64Array {
  const { shape, values } = file.finite(path);
  if (shape.length !== 1 || values.length < least || values.some((time, i) => time <= values[i - 1])) {
    throw file.error(`"${path}" should be a list of at least ${least} rising times`);
  }
  return values;
}
