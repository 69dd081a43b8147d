/** Writing a user's file safely: checks before the work, one owner, and a file that is either whole or absent. */
import { existsSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { GwsurError, hasCode, messageOf, refuse } from "../base/errors.js";
import { replaceFiles } from "../base/platform/node-files.js";
import { Lock } from "../base/platform/node-lock.js";

export const outputError = (message: string): GwsurError => new GwsurError("output-file", message);

export function checkFree(path: string, force?: boolean): void {
  if (!force && existsSync(path)) throw outputError(`${path} exists. Add --force to replace it.`);
}

/** Before the work: that a file may take this name, and that its folder takes files. */
export function checkOutput(path: string, force?: boolean): void {
  if (existsSync(path) && statSync(path).isDirectory()) throw outputError(`Cannot write ${path}: it is a folder.`);
  checkFree(path, force);
  // Permissions do not tell of a quota, a read-only mount or a name that is too long.
  const trial = `${path}.${process.pid}.trial`;
  try {
    writeFileSync(trial, "");
    rmSync(trial, { force: true });
  } catch (cause) {
    const reason = hasCode(cause, "ENOENT", "ENOTDIR") ? `there is no folder ${dirname(path)}` : messageOf(cause);
    throw new GwsurError("output-file", `Cannot write ${path}: ${reason}.`, { cause });
  }
}

/** Before the work that it reports on. */
export function checkReport(path: string | undefined, force?: boolean): void {
  if (path === undefined) return;
  if (!/\.svg$/i.test(path)) refuse(`The report's name must end in .svg, unlike ${path}.`);
  checkOutput(path, force);
}

export async function writing<T>(path: string, action: () => Promise<T>): Promise<T> {
  try {
    return await action();
  } catch (cause) {
    if (cause instanceof GwsurError) throw cause;
    throw new GwsurError("output-file", `Cannot write ${path}: ${messageOf(cause)}.`, { cause });
  }
}

export function writeWhole(path: string, content: string | Uint8Array, force?: boolean): Promise<void> {
  return writing(path, () => replaceFiles({ [path]: content }, { beforeRename: () => checkFree(path, force) }));
}

export interface ClaimOptions {
  onNote?: (message: string) => void;
  signal?: AbortSignal;
  /** How long an owner on another machine may be silent. */
  silenceMs?: number;
}

/** Throws if a living run owns the output. */
export function claimOutput(path: string, { onNote, signal, silenceMs = 30_000 }: ClaimOptions = {}): Promise<Lock> {
  return Lock.take(path, {
    silenceMs,
    signal,
    onAlive(owner) {
      throw outputError(`Another run is writing ${path}: ${owner}. Wait for it, stop it, or choose another output.`);
    },
    onWait: (owner) =>
      onNote?.(`${path} was claimed by ${owner}. Waiting up to ${silenceMs / 1000} s for a sign of life.`),
  });
}
