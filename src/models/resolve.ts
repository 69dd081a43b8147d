import { GwsurError, show } from "../base/errors.js";
import { Hdf5Reader } from "../base/hdf5/reader.js";
import { type FileLocation, openSource } from "../base/platform/source.js";
import type { ModelDefinition } from "../contract/model.js";
import { readTrained } from "../families/trained/read.js";
import { CATALOG, findModel } from "./find.js";
import { trainedModel } from "./trained.js";

/** The model in a file from `gwsur train`. Undefined if the file is HDF5 of another kind. */
async function trainedModelIn(location: FileLocation): Promise<ModelDefinition | undefined> {
  const file = await Hdf5Reader.open(await openSource(location, "model-file"), "model-file", "a trained surrogate");
  const surrogate = await readTrained(file).finally(() => file.close());
  return surrogate && trainedModel(surrogate);
}

export async function trainedModelOrFail(file: FileLocation): Promise<ModelDefinition> {
  const trained = await trainedModelIn(file);
  if (trained) return trained;
  throw new GwsurError(
    "model-file",
    `${typeof file === "string" ? file : "The file"} is not a surrogate that gwsur train has made.`,
  );
}

/** A model of the catalogue, or the trained one in `file`. */
export async function resolveModel(name: string, file: FileLocation | undefined): Promise<ModelDefinition> {
  if (file === undefined || CATALOG.some(({ info }) => info.name === name)) return findModel(name);
  const trained = await trainedModelIn(file);
  if (!trained) return findModel(name);
  if (trained.info.name === name) return trained;
  throw new GwsurError("unknown-name", `The file holds the model "${trained.info.name}", not ${show(name)}.`);
}
