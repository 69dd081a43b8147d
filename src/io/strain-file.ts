import type { StrainSeries } from "../analysis/series.js";
import { Hdf5Reader } from "../hdf5/reader.js";
import { type FileLocation, openSource } from "../platform/source.js";

const STRAIN = "strain/Strain";
/** The reader copies through Wasm's memory, which never shrinks. */
const BLOCK = 2 ** 22;

/** The strain in a GWOSC HDF5 file. Times without data stay NaN, as GWOSC marks them. */
export async function readStrain(location: FileLocation): Promise<StrainSeries & { strain: Float64Array }> {
  const file = await Hdf5Reader.open(await openSource(location, "input-file"), "input-file", "GWOSC strain");
  try {
    for (const path of [STRAIN, "meta/Detector"])
      if (file.typeOf(path) !== "dataset") throw file.error(`"${path}" is missing`);
    const name = file.value("meta/Detector");
    if (typeof name !== "string") throw file.error('"meta/Detector" is not a name');
    const { Xstart, Xspacing } = file.attributes(STRAIN);
    const [startTime, deltaT] = [Number(Xstart), Number(Xspacing)];
    if (!Number.isFinite(startTime) || !(deltaT > 0))
      throw file.error(`"${STRAIN}" needs a time in Xstart and a step in Xspacing, but has ${Xstart} and ${Xspacing}`);
    const shape = file.shape(STRAIN);
    if (shape.length !== 1) throw file.error(`"${STRAIN}" has ${shape.length} dimensions, not 1`);
    const strain = new Float64Array(shape[0]);
    for (let from = 0; from < strain.length; from += BLOCK)
      strain.set(file.numbers(STRAIN, [[from, Math.min(from + BLOCK, strain.length)]]).values, from);
    return { name: name.trim(), startTime, deltaT, strain };
  } finally {
    file.close();
  }
}
