import { rm, writeFile } from "node:fs/promises";
import { GwsurError } from "../base/errors.js";
import { renameWithRetries } from "../platform/node-rename.js";
import { checkFree, checkOutput, writing } from "./bank/errors.js";

/** Writes a small file so that it is either whole or absent. */
export async function writeWhole(path: string, content: string | Uint8Array, force?: boolean): Promise<void> {
  const partial = `${path}.${process.pid}.partial`;
  await writing(path, async () => {
    try {
      await writeFile(partial, content, { flush: true });
      checkFree(path, force);
      await renameWithRetries(partial, path);
    } finally {
      await rm(partial, { force: true });
    }
  });
}

/** Before the work that it reports on. */
export function checkReport(path: string | undefined, force?: boolean): void {
  if (path === undefined) return;
  if (!/\.svg$/i.test(path))
    throw new GwsurError("invalid-argument", `The report's name must end in .svg, unlike ${path}.`);
  checkOutput(path, force);
}
