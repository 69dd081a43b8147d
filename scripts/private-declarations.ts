import { join, posix } from "node:path";
import { filesUnder, importsOf, reach } from "./import-graph.js";

/** The declarations that no entry reaches. The benchmark uses some, so they stay in the build and out of the package. */
export function privateDeclarations(folder: string, entries: string[]): string[] {
  const reached = reach(entries, (file) =>
    importsOf(join(folder, file))
      .filter(({ specifier }) => specifier.startsWith("."))
      .map(({ specifier }) => posix.join(posix.dirname(file), specifier).replace(/\.js$/, ".d.ts")),
  );
  return filesUnder(folder, ".").filter((file) => file.endsWith(".d.ts") && !reached.has(file));
}
