/** Tells which kind of simulation a path holds, and reads it. */
import { platform } from "#platform";
import { GwsurError } from "../../base/errors.js";
import { Hdf5Reader } from "../../base/hdf5/reader.js";
import { borrowed } from "../../base/platform/platform.js";
import { type FileLocation, openSource } from "../../base/platform/source.js";
import { isLvcnr, readLvcnr } from "./lvcnr.js";
import type { SimulationFileOptions } from "./options.js";
import { readPsi4 } from "./psi4.js";
import { holdsPsi4, PSI4_FILE } from "./psi4-files.js";
import { badSimulation, type Recording } from "./recording.js";
import { isRpdmb } from "./rpdmb.js";
import { checkAgainstJson, readSxs } from "./sxs.js";

/** The Toolkit's output lies in output-0000/NAME. */
const DEEPEST = 3;
const SXS_STRAIN = /(^|[/:_])Strain_N2\.h5$/;

function filesUnder(folder: string, depth = DEEPEST): string[] {
  return (platform.listFolder?.(folder) ?? []).flatMap((name) => {
    const path = `${folder.replace(/[/\\]+$/, "")}/${name}`;
    return depth > 1 && platform.listFolder?.(path) ? filesUnder(path, depth - 1) : path;
  });
}

async function readFile(location: FileLocation, options: SimulationFileOptions): Promise<Recording> {
  const path = typeof location === "string" && platform.listFolder ? location : undefined;
  const source = await openSource(location, "input-file");
  let file: Hdf5Reader | undefined;
  try {
    const json = await checkAgainstJson(source, path);
    file = await Hdf5Reader.open(borrowed(source), "input-file", "a simulation");
    if (holdsPsi4(file)) return await readPsi4(source.name, [location], options);
    if (options.radius !== undefined || options.cutoff !== undefined)
      throw new GwsurError("invalid-argument", `radius and cutoff are for psi4, and ${source.name} holds none.`);
    const isSxs = isRpdmb(file.attributes("/").sxs_format);
    if (!isSxs && !isLvcnr(file))
      throw file.error(
        "it is not in the SXS catalogue's present format (RPDMB), the LVCNR format, or the Einstein Toolkit's",
      );
    const recording = isSxs ? await readSxs(file, path, json) : readLvcnr(file);
    return { ...recording, hashes: [await platform.sha256(source), ...recording.hashes] };
  } finally {
    file?.close();
    source.close();
  }
}

/** The folder that a restart's file belongs to, whatever the restart's number. */
const runOf = (path: string): string => path.replace(/[^/]*$/, "").replace(/output-\d+(-active)?\/.*/, "");

export async function readRecording(location: FileLocation, options: SimulationFileOptions): Promise<Recording> {
  if (typeof location === "string" && /^https?:/i.test(location) && platform.listFolder)
    throw badSimulation(location, "gwsur downloads no simulations. Fetch it yourself, and give its path");
  if (typeof location !== "string") return readFile(location, options);
  if (!platform.listFolder?.(location))
    return /\.asc(\.gz)?$/.test(location) ? readPsi4(location, [location], options) : readFile(location, options);
  const files = filesUnder(location);
  const psi4 = files.filter((path) => PSI4_FILE.test(path));
  const strains = files.filter((path) => SXS_STRAIN.test(path));
  const others = psi4.length + strains.length > 0 ? [] : files.filter((path) => /\.h5$/.test(path));
  const found = [...new Set(psi4.map(runOf)), ...strains, ...others];
  if (found.length === 0) throw badSimulation(location, "the folder has no Strain_N2.h5, mp_psi4 or other .h5 file");
  if (found.length > 1)
    throw badSimulation(location, `the folder has several. Give one of ${found.slice(0, 8).join(", ")}`);
  return psi4.length > 0 ? readPsi4(location, psi4, options) : readFile(found[0], options);
}
