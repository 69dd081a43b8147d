/** Holds src/ to the rules of docs/architecture.md: check-imports.ts [PACKAGE_FOLDER] */
import { readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { join, posix } from "node:path";
import { fileURLToPath } from "node:url";
import { filesUnder, type Import, importsOf, reach } from "./import-graph.js";

/** From the top down. Folders that share a layer do not import each other. */
const LAYERS = [
  ["cli"],
  ["tasks"],
  ["io"],
  ["index.ts"],
  ["api"],
  ["analysis", "sampler", "store"],
  ["engine"],
  ["models", "simulations"],
  ["families"],
  ["backends"],
  ["definition"],
  ["parameters", "hdf5"],
  ["layout"],
  ["threads"],
  ["math", "platform"],
  ["base"],
  ["generated"],
];
const MAY_IMPORT_NODE = /^src\/(cli|tasks|io|store)\/|^src\/platform\/node|\/node-worker\.ts$/;

const root = process.argv[2] ?? fileURLToPath(new URL("..", import.meta.url));
const aliases: Record<string, Record<string, string>> = JSON.parse(readFileSync(join(root, "package.json"), "utf8"))
  .imports ?? {};
const files = filesUnder(root, "src").filter((file) => /(?<!\.kernel|\.build)\.ts$/.test(file));
const imports = new Map(files.map((file) => [file, importsOf(join(root, file))]));

/** The source files, or else the packages, that a file's imports of these kinds name under these conditions. */
function targets(file: string, kinds: Import["kind"][], conditions = ["browser", "default"]): string[] {
  const paths = (imports.get(file) ?? [])
    .filter(({ kind }) => kinds.includes(kind))
    .flatMap(({ specifier }) => {
      if (specifier.startsWith(".")) return posix.join(posix.dirname(file), specifier);
      const alias = aliases[specifier];
      return alias ? conditions.map((name) => (alias[name] ?? alias.default).replace("./dist/", "src/")) : specifier;
    });
  const source = (path: string) =>
    [".ts", ".d.ts"].map((end) => path.replace(/\.js$/, end)).find((p) => imports.has(p));
  return [...new Set(paths.map((path) => source(path) ?? path))];
}

const folderOf = (file: string) => file.split("/")[1];
const layerOf = (file: string) => LAYERS.findIndex((layer) => layer.includes(folderOf(file)));
const isNode = (name: string) => name.startsWith("node:") || isBuiltin(name);

function* misplaced(): Generator<string> {
  for (const file of files) {
    if (layerOf(file) < 0) yield `${file} is in no layer`;
    for (const target of targets(file, ["value", "type"])) {
      if (isNode(target) && !MAY_IMPORT_NODE.test(file)) yield `${file} may not import ${target}`;
      if (imports.has(target) && folderOf(target) !== folderOf(file) && layerOf(target) <= layerOf(file))
        yield `${file} imports ${target} against the layers`;
    }
  }
}

function* cycles(): Generator<string> {
  const seen = new Set<string>();
  function* visit(file: string, chain: string[]): Generator<string> {
    if (chain.includes(file)) yield `cycle: ${[...chain.slice(chain.indexOf(file)), file].join(" > ")}`;
    if (seen.has(file)) return;
    seen.add(file);
    for (const target of targets(file, ["value", "type"])) yield* visit(target, [...chain, file]);
  }
  for (const file of files) yield* visit(file, []);
}

function* nodeInBrowser(): Generator<string> {
  for (const [name, chain] of reach(["src/index.ts"], (file) => targets(file, ["value", "worker"], ["browser"]))) {
    if (isNode(name)) yield `a browser reaches ${name}: ${chain.join(" > ")}`;
  }
}

const faults = [...misplaced(), ...cycles(), ...nodeInBrowser()];
for (const fault of faults) console.error(fault);
process.exitCode = faults.length > 0 ? 1 : 0;
