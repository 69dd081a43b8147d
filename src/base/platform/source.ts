import { platform } from "#platform";
import { type ErrorCode, GwsurError, hasCode, messageOf, show } from "../errors.js";
import { type ByteSource, bytesSource, readAll } from "./platform.js";

/** A path, a URL, or the file's content. */
export type FileLocation = string | URL | Uint8Array | Blob;

export const isFileLocation = (value: unknown): value is FileLocation =>
  typeof value === "string" || value instanceof URL || value instanceof Uint8Array || value instanceof Blob;

/** A gzipped file is unpacked in memory; anything larger should be unpacked on disk. */
const MAX_UNPACKED_BYTES = 2 ** 30;

async function gunzip(source: ByteSource): Promise<ByteSource> {
  const stream = new Blob([readAll(source)]).stream().pipeThrough(new DecompressionStream("gzip"));
  const parts: Uint8Array[] = [];
  let size = 0;
  for (const reader = stream.getReader(); ; ) {
    const { value } = await reader.read();
    if (!value) break;
    parts.push(value);
    size += value.length;
    if (size > MAX_UNPACKED_BYTES) throw new GwsurError("limit", `it unpacks to more than ${MAX_UNPACKED_BYTES} bytes`);
  }
  const bytes = new Uint8Array(size);
  for (const part of parts.reverse()) {
    size -= part.length;
    bytes.set(part, size);
  }
  return bytesSource(source.name, bytes);
}

/** Opens a file, gzipped or not. */
export async function openSource(location: FileLocation, code: ErrorCode): Promise<ByteSource> {
  if (location instanceof Blob) return openSource(new Uint8Array(await location.arrayBuffer()), code);
  const inMemory = location instanceof Uint8Array;
  if (!isFileLocation(location)) {
    throw new GwsurError("invalid-argument", `A file is a path, a URL, a Blob or a Uint8Array, not ${show(location)}.`);
  }
  const name = inMemory ? `the given ${location.length} bytes` : String(location);
  try {
    const source = inMemory ? bytesSource(name, location) : await platform.openFile(location);
    const magic = new Uint8Array(2);
    source.read(magic, 0);
    if (magic[0] !== 0x1f || magic[1] !== 0x8b) return source;
    return await gunzip(source).finally(() => source.close());
  } catch (cause) {
    const reason = hasCode(cause, "ENOENT") ? "there is no such file" : messageOf(cause);
    throw new GwsurError(code, `Cannot read ${name}: ${reason}.`, { cause });
  }
}
