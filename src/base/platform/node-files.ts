/** The one way in which a file takes its name: whole, or not at all. */
import { randomUUID } from "node:crypto";
import { rename, rm, writeFile } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { hasCode } from "../errors.js";

const WAITS_MS = [10, 30, 100, 300, 600, 1000, 1500];

/** On Windows and its shared folders, a virus scanner or an indexer holds a new file for a moment, and a rename fails. */
export async function renameWithRetries(from: string, to: string): Promise<void> {
  for (const wait of WAITS_MS) {
    try {
      return await rename(from, to);
    } catch (error) {
      if (!hasCode(error, "EPERM", "EBUSY", "EACCES")) throw error;
      await sleep(wait);
    }
  }
  await rename(from, to);
}

export interface ReplaceOptions {
  /**
   * Ends the temporary names. The holder of a lock gives one, so that it overwrites what a killed run left. By default
   * no other process has the same.
   */
  suffix?: string;
  /** May throw, to leave the files as they were. */
  beforeRename?: () => void;
}

/** Takes contents by their paths. All are on the disk before any takes its name. */
export async function replaceFiles(
  files: Readonly<Record<string, string | Uint8Array | Uint8Array[]>>,
  { suffix = `.${randomUUID().slice(0, 8)}.partial`, beforeRename }: ReplaceOptions = {},
): Promise<void> {
  const paths = Object.keys(files);
  try {
    for (const path of paths) await writeFile(path + suffix, files[path], { flush: true });
    beforeRename?.();
    for (const path of paths) await renameWithRetries(path + suffix, path);
  } catch (error) {
    await Promise.allSettled(paths.map((path) => rm(path + suffix, { force: true })));
    throw error;
  }
}
