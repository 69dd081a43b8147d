/** The published model files in a browser: checked by MD5, and kept in Cache Storage under that checksum. */
import { md5 } from "@noble/hashes/legacy";
import { bytesToHex } from "@noble/hashes/utils";
import { platform } from "#platform";
import { GwsurError, messageOf } from "../../base/errors.js";
import type { Logger } from "../../base/logger.js";
import { TABLES } from "../../generated/registry.js";
import { type Environment, type FetchOptions, filesOf, identify, urlsOf } from "./published.js";
import type { PublishedFile, Registry } from "./registry.js";
import type { Settings } from "./settings.js";

/** The name carries the version of what is stored. */
const CACHE_NAME = "gwsur-models-v1";
/** Zenodo's other addresses send no CORS headers. */
const CLOSED_TO_PAGES = /^https:\/\/zenodo\.org\/records\//;

const keyOf = (file: PublishedFile): string => `/gwsur/${file.md5}`;

/** Private windows and plain HTTP have no cache. */
const openCache = async (): Promise<Cache | undefined> => globalThis.caches?.open(CACHE_NAME).catch(() => undefined);

async function registryOf({ registry }: Settings): Promise<Registry> {
  if (!registry) return TABLES;
  const content: unknown = await fetch(registry)
    .then((response) => (response.ok ? response.json() : Promise.reject(new Error(`HTTP status ${response.status}`))))
    .catch((cause: unknown) =>
      Promise.reject(new GwsurError("configuration", `Cannot read the registry ${registry}: ${messageOf(cause)}.`)),
    );
  return (await import("./registry.js")).checkRegistry(content, registry);
}

async function md5Of(blob: Blob): Promise<string> {
  const hash = md5.create();
  for (let at = 0; at < blob.size; at += 2 ** 22) {
    hash.update(new Uint8Array(await blob.slice(at, at + 2 ** 22).arrayBuffer()));
    await platform.yieldToEvents();
  }
  return bytesToHex(hash.digest());
}

/** Files that the cache would not take, for as long as the page lives. */
const unsaved = new Map<string, Blob>();

async function keep(file: PublishedFile, blob: Blob, log: Logger): Promise<void> {
  try {
    const cache = await openCache();
    if (!cache) throw new Error("this page has no cache");
    await cache.put(keyOf(file), new Response(blob));
  } catch (error) {
    unsaved.set(file.md5, blob);
    log.warn(`${file.name} is kept for this visit only: ${messageOf(error)}.`);
  }
}

async function download(
  url: string,
  total: number,
  stallSeconds: number,
  { signal, onProgress }: FetchOptions,
): Promise<Blob> {
  const stall = new AbortController();
  const watch = () =>
    setTimeout(() => stall.abort(new Error(`nothing came for ${stallSeconds} s`)), 1000 * stallSeconds);
  let timer = watch();
  let done = 0;
  try {
    const response = await fetch(url, { signal: AbortSignal.any([stall.signal, ...(signal ? [signal] : [])]) });
    if (!response.ok || !response.body) throw new Error(`HTTP status ${response.status}`);
    const parts: BlobPart[] = [];
    for (const reader = response.body.getReader(); ; ) {
      const { value } = await reader.read();
      if (!value) return new Blob(parts);
      clearTimeout(timer);
      [timer, done] = [watch(), done + value.length];
      if (done > total) throw new Error(`it is longer than ${total} bytes`);
      parts.push(value);
      onProgress?.({ done, total });
    }
  } finally {
    clearTimeout(timer);
  }
}

export const fetchModel: Environment["fetchModel"] = async (model, settings, log, options) => {
  const files = filesOf(await registryOf(settings), model);
  const cache = await openCache();
  for (const file of files) {
    const kept = unsaved.get(file.md5) ?? (await (await cache?.match(keyOf(file)))?.blob());
    if (!kept) continue;
    const sound =
      settings.verify === "always" ? (await md5Of(kept)) === file.md5 : kept.size === (file.bytes ?? kept.size);
    if (sound) return kept;
    log.warn(`The cached ${file.name} is corrupt.`);
  }
  const [file] = files;
  const urls = urlsOf(file, settings.mirror);
  const faults = settings.offline ? ["Downloads are off (the setting offline)."] : [];
  for (const url of settings.offline ? [] : urls.filter((candidate) => !CLOSED_TO_PAGES.test(candidate))) {
    try {
      const blob = await download(url, file.bytes ?? Number.NaN, settings.timeout, options);
      const checksum = await md5Of(blob);
      if (checksum !== file.md5) throw new Error(`its MD5 is ${checksum}, not ${file.md5}`);
      await keep(file, blob, log);
      return blob;
    } catch (error) {
      options.signal?.throwIfAborted();
      faults.push(`${url} failed: ${messageOf(error)}.`);
    }
  }
  const advice = urls.length > 0 ? `Get it from ${urls[0]}, and import it.` : "It has no address, so import it.";
  throw new GwsurError("download", [`${model} needs ${file.name}.`, ...faults, advice].join("\n"));
};

export const importModel: Environment["importModel"] = async (source, settings, log) => {
  const name = source instanceof File ? source.name : source instanceof Blob ? "the file" : String(source);
  const refuse = (error: unknown): never => {
    throw new GwsurError("model-file", `Cannot import ${name}: ${messageOf(error)}.`);
  };
  const blob = source instanceof Blob ? source : await download(name, Number.NaN, settings.timeout, {}).catch(refuse);
  const { model, file } = identify(await registryOf(settings), name, await md5Of(blob));
  await keep(file, blob, log);
  return model;
};
