/** Opens a user's file. Files are read more than once, so what comes through a pipe goes to a temporary file first. */
import { createReadStream, createWriteStream, mkdtempSync, rmSync } from "node:fs";
import { stat } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { GwsurError, hasCode, messageOf } from "../../base/errors.js";
import type { ByteSource } from "../../base/platform/platform.js";
import { type FileLocation, openSource } from "../../base/platform/source.js";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

function openUnpacked(location: FileLocation): Promise<ByteSource> {
  return openSource(location, "input-file").catch((error) => {
    throw hasCode(error.cause, "limit") ? new GwsurError("limit", error.message) : error;
  });
}

/** The file is removed as soon as it is open, and lives on until the source is closed. */
async function spool(stream: Readable, name: string): Promise<ByteSource> {
  let folder = "";
  const clean = (): void => {
    for (const signal of SIGNALS) process.off(signal, interrupt);
    if (folder) rmSync(folder, { recursive: true, force: true });
  };
  const interrupt = (signal: NodeJS.Signals): void => {
    clean();
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.on(signal, interrupt);
  try {
    folder = mkdtempSync(join(tmpdir(), "gwsur-"));
    const path = join(folder, "input");
    await pipeline(stream, createWriteStream(path));
    const source = await openUnpacked(path);
    return { name, size: source.size, read: (target, at) => source.read(target, at), close: () => source.close() };
  } catch (cause) {
    const code = cause instanceof GwsurError ? cause.code : "input-file";
    throw new GwsurError(code, `Cannot take ${name} through a temporary file: ${messageOf(cause)}`, { cause });
  } finally {
    clean();
  }
}

async function isPipe(path: string): Promise<boolean> {
  const status = await stat(path).catch(() => undefined);
  return status !== undefined && (status.isFIFO() || status.isSocket());
}

/** The bytes of a file, a pipe or standard input ("-"), unpacked if they are gzipped. */
export async function openInput(location: FileLocation): Promise<ByteSource> {
  if (location === "-" || location === "/dev/stdin") return spool(process.stdin, "standard input");
  if (typeof location === "string" && (await isPipe(location))) return spool(createReadStream(location), location);
  return openUnpacked(location);
}
