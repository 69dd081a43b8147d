/** The JSON that comes with an SXS strain. */
import { platform } from "#platform";
import { hasCode, messageOf } from "../../base/errors.js";
import { readAll } from "../../base/platform/platform.js";
import { openSource } from "../../base/platform/source.js";
import { decodeText } from "../../base/text.js";
import { unpackBzip2 } from "./bzip2.js";
import { badSimulation } from "./recording.js";

export type Json = Record<string, unknown>;

const MOST_JSON_BYTES = 2 ** 24;
const MOST_CATALOGUE_BYTES = 2 ** 28;
/** The sxs package keeps a simulation in CACHE/SXS:BBH:2325v3.0, with underscores on Windows. */
const IN_CACHE = /^(.*[/\\])?(SXS[:_][A-Z]+[:_]\d+)(v[\d.]+)?[/\\]+(?:[^/\\]*?Lev(-?\d+))?/;
const CATALOGUE_FILE = /^simulations_v[\d.]+\.bz2$/;
/** Where a ZIP file's first header has its fields. */
const ZIP = { unpackedSize: 22, nameLength: 26, extraLength: 28, name: 30 };

export const partOf = (json: Json | undefined, name: string): Json =>
  json?.[name] instanceof Object ? (json[name] as Json) : {};

/** Python writes NaN, which is not JSON. */
function parse(bytes: Uint8Array): Json {
  const text = decodeText(bytes).replace(/"(?:[^"\\]|\\.)*"|-?Infinity|NaN/g, (word) =>
    word[0] === '"' ? word : "null",
  );
  const content: unknown = JSON.parse(text);
  if (!(content instanceof Object) || Array.isArray(content)) throw new Error("it should be a JSON object");
  return content as Json;
}

/** Undefined if there is no such file. */
export async function readJson(
  path: string,
  unpack = async (bytes: Uint8Array): Promise<Uint8Array> => bytes,
): Promise<Json | undefined> {
  const source = await openSource(path, "input-file").catch((error) => {
    if (!hasCode(error.cause, "ENOENT")) throw error;
  });
  if (!source) return undefined;
  try {
    if (source.size > MOST_JSON_BYTES) throw new Error(`it is over ${MOST_JSON_BYTES} bytes`);
    return parse(await unpack(readAll(source)));
  } catch (error) {
    throw badSimulation(path, messageOf(error));
  } finally {
    source.close();
  }
}

/** In spite of its name, the catalogue is a ZIP file. Its one member is packed by bzip2. */
async function unpackCatalogue(bytes: Uint8Array): Promise<Uint8Array> {
  if (bytes.length < ZIP.name || decodeText(bytes.subarray(0, 2)) !== "PK") throw new Error("it should be a ZIP file");
  const header = new DataView(bytes.buffer, bytes.byteOffset);
  const size = header.getUint32(ZIP.unpackedSize, true);
  if (size > MOST_CATALOGUE_BYTES) throw new Error(`it unpacks to over ${MOST_CATALOGUE_BYTES} bytes`);
  const start = ZIP.name + header.getUint16(ZIP.nameLength, true) + header.getUint16(ZIP.extraLength, true);
  return unpackBzip2(bytes.subarray(start), size, false);
}

const latestFirst = (a: string, b: string): number => b.localeCompare(a, "en", { numeric: true });

/** A catalogue's entry is for the last version and the highest resolution. The others' times and positions differ from it. */
function describes(entry: Json, version: string | undefined, resolution: string | undefined): boolean {
  const isLast = (given: string | undefined, listed: unknown): boolean =>
    given === undefined || !Array.isArray(listed) || listed.map(String).sort(latestFirst)[0] === given;
  return isLast(version, entry.DOI_versions) && isLast(resolution, entry.lev_numbers);
}

/** `sxs.load` fetches no metadata for a simulation's best strain, since its copy of the whole catalogue has it. */
async function fromCachedCatalogue(strainPath: string): Promise<Json | undefined> {
  const [, cache = "./", folderName, version, resolution] = IN_CACHE.exec(strainPath) ?? [];
  if (folderName === undefined) return undefined;
  const id = folderName.replaceAll("_", ":");
  const catalogues = (platform.listFolder?.(cache) ?? []).filter((name) => CATALOGUE_FILE.test(name));
  for (const name of catalogues.sort(latestFirst)) {
    const catalogue = await readJson(cache + name, unpackCatalogue);
    const entry = partOf(catalogue, id);
    if (catalogue?.[id] && describes(entry, version, resolution)) return { ...entry, alternative_names: id };
  }
  return undefined;
}

/** The catalogue may put the resolution before each file's name, as in "Lev2:", and the simulation's name before that. */
export async function readMetadata(strainPath: string): Promise<Json | undefined> {
  const beside = strainPath.replace(/((SXS[:_][A-Z]+[:_]\d+[:_])?(Lev-?\d+[:_])?)[^/\\]*$/, "$1metadata.json");
  return (await readJson(beside)) ?? fromCachedCatalogue(strainPath);
}
