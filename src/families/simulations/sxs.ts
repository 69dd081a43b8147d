/** A strain of the SXS catalogue, with the JSON file of the same name and the metadata beside it. */
import { md5 } from "@noble/hashes/legacy";
import { bytesToHex } from "@noble/hashes/utils";
import { platform } from "#platform";
import type { Hdf5Reader } from "../../base/hdf5/reader.js";
import { type ByteSource, bytesSource, readAll } from "../../base/platform/platform.js";
import { badSimulation, type Orbit, type Recording } from "./recording.js";
import { readRpdmb } from "./rpdmb.js";
import { type Json, partOf, readJson, readMetadata } from "./sxs-metadata.js";

/** In M, where no metadata says. The catalogue's relaxation times are mostly shorter. */
const USUAL_JUNK = 1000;

const CATALOGUE = {
  "Scheel:2025jct": {
    author: "Scheel, Mark A. and others",
    title: "The SXS Collaboration's third catalog of binary black hole simulations",
    journal: "Class. Quant. Grav.",
    volume: "42",
    pages: "195017",
    year: "2025",
    doi: "10.1088/1361-6382/adfd34",
    eprint: "2505.13378",
  },
};

/** Done before the file is opened, since this says best what is wrong with one that is cut short. Returns its JSON. */
export async function checkAgainstJson(source: ByteSource, path: string | undefined): Promise<Json | undefined> {
  if (path === undefined) return undefined;
  const own = path.replace(/(\.h(df)?5)?(\.gz)?$/i, ".json");
  const json = await readJson(own);
  if (!json?.sxs_format) return undefined;
  const { h5_file_size: size, md5sum } = partOf(json, "validation");
  if (typeof size === "number" && source.size < size)
    throw badSimulation(source.name, `it is truncated, with ${source.size} of the ${size} bytes that ${own} gives it`);
  const found = bytesToHex(md5(readAll(source)));
  if (md5sum !== undefined && found !== md5sum)
    throw badSimulation(source.name, `its MD5 checksum is ${found}, but ${own} gives ${JSON.stringify(md5sum)}`);
  return json;
}

const isNumber = (value: unknown): value is number => Number.isFinite(value);
const isVector = (value: unknown): boolean => Array.isArray(value) && value.length === 3 && value.every(isNumber);

function orbitOf(metadata: Json): Orbit | string {
  const [masses, vectors] = [
    ["mass1", "mass2"],
    ["dimensionless_spin1", "dimensionless_spin2", "position1", "position2", "orbital_frequency"],
  ].map((names) => names.map((name) => `reference_${name}`));
  const lacking = [
    ...masses.filter((key) => !isNumber(metadata[key])),
    ...vectors.filter((key) => !isVector(metadata[key])),
  ];
  if (lacking.length > 0) return `metadata.json has no numbers for ${lacking.join(", ")}`;
  const [mass1, mass2] = masses.map((key) => metadata[key] as number);
  const [spin1, spin2, position1, position2, omega] = vectors.map((key) => metadata[key] as number[]);
  // An eccentricity that is too small to measure is written as "<1e-4".
  const eccentricity = Number.parseFloat(String(metadata.reference_eccentricity).replace(/^[<>~]/, ""));
  return {
    q: mass1 / mass2,
    spins: [spin1, spin2],
    separation: position1.map((value, axis) => value - position2[axis]),
    normal: omega,
    frequency: (Math.hypot(...omega) * (mass1 + mass2)) / Math.PI,
    ...(isNumber(eccentricity) && { eccentricity }),
  };
}

export async function readSxs(file: Hdf5Reader, path: string | undefined, json: Json | undefined): Promise<Recording> {
  const {
    data_type: kind = "h",
    m_is_scaled_out,
    r_is_scaled_out,
  } = { ...file.attributes("/"), ...partOf(json, "data_info") };
  if (!/^(h|unknown)$/.test(String(kind)) || m_is_scaled_out === false || r_is_scaled_out === false)
    throw file.error(
      `it should hold the strain r h / M, but its data_type is ${JSON.stringify(kind)}, or it is not scaled`,
    );
  const metadata = path === undefined ? undefined : await readMetadata(path);
  const { times, modes } = await readRpdmb(file);
  const notes = partOf(json, "validation").md5sum
    ? []
    : ["The strain's own JSON file is not beside it, so its checksum was not checked."];
  const { relaxation_time: relaxed = metadata?.reference_time, reference_mass1, reference_mass2 } = metadata ?? {};
  const mass = isNumber(reference_mass1) && isNumber(reference_mass2) ? reference_mass1 + reference_mass2 : 1;
  const name = [metadata?.alternative_names].flat().find((each) => /^SXS:\w+:\d+$/.test(String(each)));
  const orbit = metadata ? orbitOf(metadata) : "there is no metadata.json beside it";
  return {
    times,
    modes,
    notes,
    orbit,
    citations: CATALOGUE,
    name: String(name ?? "SXS"),
    description: "Simulation of the SXS catalogue",
    // The catalogue's strain has had the sign of h = the double integral of psi4 since 2019.
    sign: -1,
    junkUntil: isNumber(relaxed) ? relaxed / mass : USUAL_JUNK,
    hashes: [await platform.sha256(bytesSource("the metadata", new TextEncoder().encode(JSON.stringify(orbit))))],
  };
}
