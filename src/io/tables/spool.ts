/** Tables are read more than once, so what comes through a pipe goes to a temporary file first. */
import { createWriteStream, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { GwsurError, messageOf } from "../../base/errors.js";
import type { ByteSource } from "../../platform/platform.js";
import { openTableSource } from "./open.js";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** The file is removed as soon as it is open, and lives on until the source is closed. */
export async function spool(stream: Readable, name: string): Promise<ByteSource> {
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
    const source = await openTableSource(path);
    return { name, size: source.size, read: (target, at) => source.read(target, at), close: () => source.close() };
  } catch (cause) {
    const code = cause instanceof GwsurError ? cause.code : "input-file";
    throw new GwsurError(code, `Cannot take ${name} through a temporary file: ${messageOf(cause)}`, { cause });
  } finally {
    clean();
  }
}
