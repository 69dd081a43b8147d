/** Strain in HDF5, as GWOSC, GWpy and PyCBC write it. */

import type { Hdf5Reader } from "../../base/hdf5/reader.js";
import { shellWord } from "../../base/text.js";
import { detectorIn, namesDetector } from "../detector-names.js";
import { listed, quote } from "../tables/raw.js";
import { flagsInHdf5 } from "./flags.js";
import type { Span, StrainFile, StrainFileOptions } from "./types.js";

const GWOSC_STRAIN = "strain/Strain";
/** Each program's attributes for the first sample's time and for the step. */
const AXES = [
  ["Xstart", "Xspacing"],
  ["x0", "dx"],
  ["start_time", "delta_t"],
];
/** The reader copies through Wasm's memory, which never shrinks. */
const BLOCK = 2 ** 20;

const axisOf = (attributes: Record<string, unknown>): string[] | undefined =>
  AXES.find(([, step]) => step in attributes);

function chooseDataset(file: Hdf5Reader, { detector, channel }: StrainFileOptions): string {
  if (channel === undefined && file.typeOf(GWOSC_STRAIN) === "dataset") return GWOSC_STRAIN;
  const all = file.descendants().filter((path) => file.typeOf(path) === "dataset" && axisOf(file.attributes(path)));
  if (all.length === 0) throw file.error(`it has neither "${GWOSC_STRAIN}" nor a time series of GWpy's or PyCBC's`);
  const fits = (path: string): boolean =>
    channel === undefined ? all.length === 1 || !detector || namesDetector(path, detector) : path === channel;
  const [chosen, ...others] = all.filter(fits);
  if (chosen && others.length === 0) return chosen;
  const lack = chosen ? "several channels" : `no channel ${channel === undefined ? `of ${detector}` : quote(channel)}`;
  const example = chosen ?? all[0];
  const flag = `--channel ${shellWord(`${detector ?? detectorIn(example) ?? "H1"}=${example}`)}`;
  throw file.error(`it has ${lack}. It holds ${listed(all)}: choose one, as with ${flag}`);
}

function gwoscDetector(file: Hdf5Reader): string {
  if (file.typeOf("meta/Detector") !== "dataset") throw file.error('"meta/Detector" is missing');
  const name = file.value("meta/Detector");
  if (typeof name !== "string") throw file.error('"meta/Detector" is not a name');
  return name.trim();
}

export function strainInHdf5(file: Hdf5Reader, options: StrainFileOptions, wanted: Span): StrainFile {
  const path = chooseDataset(file, options);
  const attributes = file.attributes(path);
  const name =
    path === GWOSC_STRAIN ? gwoscDetector(file) : detectorIn(`${attributes.channel} ${attributes.name} ${path}`);
  const [start, step] = axisOf(attributes) ?? AXES[0];
  const startTime = Number(attributes[start]);
  const deltaT = Number(attributes[step]);
  if (!Number.isFinite(startTime) || !(deltaT > 0))
    throw file.error(
      `${quote(path)} needs a time in ${start} and a step in ${step}, but has ${attributes[start]} and ${attributes[step]}`,
    );
  const { xunit = "s" } = attributes;
  if (xunit !== "s") throw file.error(`the axis of ${quote(path)} is in ${quote(String(xunit))}, not in seconds`);
  const shape = file.shape(path);
  if (shape.length !== 1) throw file.error(`${quote(path)} has ${shape.length} dimensions, not 1`);
  return {
    name,
    startTime,
    deltaT,
    length: shape[0],
    flags: flagsInHdf5(file, wanted),
    read(target, first) {
      for (let at = 0; at < target.length; at += BLOCK)
        target.set(file.numbers(path, [[first + at, first + Math.min(at + BLOCK, target.length)]]).values, at);
    },
  };
}
