import { readFileSync } from "node:fs";
import { join, posix } from "node:path";
import ts from "typescript";
import { filesUnder, reach } from "./import-graph.js";

/** The declarations that no entry reaches. The benchmark uses some, so they stay in the build and out of the package. */
export function privateDeclarations(folder: string, entries: string[]): string[] {
  const reached = reach(entries, (file) =>
    ts
      .preProcessFile(readFileSync(join(folder, file), "utf8"))
      .importedFiles.filter(({ fileName }) => fileName.startsWith("."))
      .map(({ fileName }) => posix.join(posix.dirname(file), fileName).replace(/\.js$/, ".d.ts")),
  );
  return filesUnder(folder, ".").filter((file) => file.endsWith(".d.ts") && !reached.has(file));
}
