/** Checksums of model files, and the records that spare checking an unchanged file again. */
import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { mkdir, readFile, rm, stat, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";

const RECORD_VERSION = 1;

/** MD5, because that is what the models' authors publish. It guards against damage, not against forgery. */
export async function md5Of(path: string): Promise<string> {
  const hash = createHash("md5");
  for await (const chunk of createReadStream(path, { highWaterMark: 2 ** 20 })) hash.update(chunk);
  return hash.digest("hex");
}

function recordPath(home: string, path: string): string {
  return join(home, "verified", `${createHash("md5").update(path).digest("hex")}.json`);
}

/** Any write changes the time of change, which, unlike the time of modification, cannot be set back. */
async function recordOf(path: string, md5: string): Promise<string> {
  const { size, mtimeMs, ctimeMs } = await stat(path);
  return JSON.stringify({ version: RECORD_VERSION, path, md5, size, mtimeMs, ctimeMs });
}

export async function wasVerified(home: string, path: string, md5: string): Promise<boolean> {
  return (await readFile(recordPath(home, path), "utf8").catch(() => "")) === (await recordOf(path, md5));
}

/** A record that cannot be written, as in a read-only cache, only costs another check. */
export async function recordVerified(home: string, path: string, md5: string): Promise<void> {
  try {
    await mkdir(dirname(recordPath(home, path)), { recursive: true });
    await writeFile(recordPath(home, path), await recordOf(path, md5));
  } catch {}
}

export async function forgetVerified(home: string, path: string): Promise<void> {
  await rm(recordPath(home, path), { force: true }).catch(() => {});
}
