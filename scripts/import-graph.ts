/** Walks over folders and imports. Paths are relative to a root, with slashes. */
import { readdirSync } from "node:fs";
import { join, posix } from "node:path";

export function filesUnder(root: string, folder: string): string[] {
  return readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) => {
    const path = posix.join(folder, entry.name);
    return entry.isDirectory() ? filesUnder(root, path) : [path];
  });
}

/** The entries, and every file that they lead to. */
export function reach(entries: string[], next: (file: string) => string[]): Set<string> {
  const reached = new Set(entries);
  for (const file of reached) for (const target of next(file)) reached.add(target);
  return reached;
}
