/** What the stores of Node and of the browser share. */
import type { Logger } from "../base/logger.js";
import type { FileLocation } from "../hdf5/source.js";
import type { PublishedFile } from "./registry.js";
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
}

export function urlsOf({ name, urls }: PublishedFile, mirrors: readonly string[]): string[] {
  return mirrors.length > 0 ? mirrors.map((base) => `${base.replace(/\/+$/, "")}/${name}`) : urls;
}
