/** What the stores of Node and of the browser share. */
import { GwsurError } from "../../base/errors.js";
import type { Logger } from "../../base/logger.js";
import type { FileLocation } from "../../base/platform/source.js";
import type { TableKeeper } from "../../contract/model.js";
import type { PublishedFile, Registry } from "./registry.js";
import type { Configuration, Layer, Settings } from "./settings.js";

export interface FetchOptions {
  signal?: AbortSignal;
  /** In bytes. Without this, a download shows a bar if there is a terminal. */
  onProgress?: (progress: { done: number; total: number }) => void;
}

/** `#store` resolves to the file that implements this in Node or in a browser. */
export interface Environment {
  readConfiguration(highest: Layer): Promise<Configuration>;
  /** A model's published file, which is downloaded if it is not here yet. */
  fetchModel(model: string, settings: Settings, log: Logger, options: FetchOptions): Promise<FileLocation>;
  /** Keeps a model's prepared tables between processes. A browser does not. */
  keeperOf?(model: string, file: FileLocation, settings: Settings, log: Logger): TableKeeper;
  /** Checks a published file and puts it in the cache. Returns its model's name. */
  importModel(source: string | URL | Blob, settings: Settings, log: Logger): Promise<string>;
}

export function filesOf({ models }: Registry, model: string): PublishedFile[] {
  const files = models[model]?.files ?? [];
  if (files.length === 0) throw new GwsurError("configuration", `The registry lists no file for ${model}.`);
  return files;
}

/** The published file that has this checksum. `source` is for the message if there is none. */
export function identify({ models }: Registry, source: string, md5: string): { model: string; file: PublishedFile } {
  const all = Object.entries(models).flatMap(([model, { files }]) => files.map((file) => ({ model, file })));
  const match = all.find(({ file }) => file.md5 === md5);
  if (match) return match;
  const known = all.map(({ file }) => `${file.name} (${file.md5})`).join(" or ");
  throw new GwsurError("model-file", `Cannot import ${source}: its MD5, ${md5}, is not that of ${known}.`);
}

export function urlsOf({ name, urls }: PublishedFile, mirrors: readonly string[]): string[] {
  return mirrors.length > 0 ? mirrors.map((base) => `${base.replace(/\/+$/, "")}/${name}`) : urls;
}
