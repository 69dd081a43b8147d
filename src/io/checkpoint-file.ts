/** The sampler's checkpoint on a disk. */
import { readFile } from "node:fs/promises";
import { GwsurError, hasCode, messageOf } from "../base/errors.js";
import { replaceFiles } from "../base/platform/node-files.js";
import type { Checkpointing } from "../base/sampler/index.js";

/** Undefined if there is none. */
export async function readCheckpoint(path: string): Promise<Buffer | undefined> {
  try {
    return await readFile(path);
  } catch (error) {
    if (hasCode(error, "ENOENT")) return undefined;
    throw new GwsurError("input-file", `Cannot read the checkpoint ${path}: ${messageOf(error)}`);
  }
}

/** A kill at any moment leaves either the last checkpoint or the new one. */
async function writeCheckpoint(path: string, bytes: Uint8Array): Promise<void> {
  try {
    await replaceFiles({ [path]: bytes }, { suffix: ".partial" });
  } catch (error) {
    throw new GwsurError("output-file", `Cannot write the checkpoint ${path}: ${messageOf(error)}`);
  }
}

/** Without `resume`, a checkpoint that is there is overwritten. */
export async function checkpointFile(path: string, resume = true): Promise<Checkpointing> {
  return { saved: resume ? await readCheckpoint(path) : undefined, save: (bytes) => writeCheckpoint(path, bytes) };
}
