import { existsSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { GwsurError, hasCode, messageOf } from "../../base/errors.js";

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

export async function writing<T>(path: string, action: () => Promise<T>): Promise<T> {
  try {
    return await action();
  } catch (cause) {
    if (cause instanceof GwsurError) throw cause;
    throw new GwsurError("output-file", `Cannot write ${path}: ${messageOf(cause)}.`, { cause });
  }
}
