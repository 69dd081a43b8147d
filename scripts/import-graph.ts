/** The imports of TypeScript files, as TypeScript's parser sees them. Paths are relative to a root, with slashes. */
import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import ts from "typescript";

export interface Import {
  specifier: string;
  /** A worker's script is named by `new URL(..., import.meta.url)`: it is loaded, but as a program of its own. */
  kind: "value" | "type" | "worker";
}

function importAt(node: ts.Node): { target: ts.Node | undefined; kind: Import["kind"] } | undefined {
  if (ts.isImportDeclaration(node))
    return { target: node.moduleSpecifier, kind: node.importClause?.isTypeOnly ? "type" : "value" };
  if (ts.isExportDeclaration(node)) return { target: node.moduleSpecifier, kind: node.isTypeOnly ? "type" : "value" };
  if (ts.isImportTypeNode(node) && ts.isLiteralTypeNode(node.argument))
    return { target: node.argument.literal, kind: "type" };
  if (ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword)
    return { target: node.arguments[0], kind: "value" };
  if (ts.isNewExpression(node) && ts.isIdentifier(node.expression) && node.expression.text === "URL") {
    const target = node.arguments?.[0];
    if (target && ts.isStringLiteralLike(target) && /^\..*\.js$/.test(target.text)) return { target, kind: "worker" };
  }
  return undefined;
}

export function importsOf(path: string): Import[] {
  const imports: Import[] = [];
  const visit = (node: ts.Node): void => {
    const found = importAt(node);
    if (found?.target && ts.isStringLiteralLike(found.target))
      imports.push({ specifier: found.target.text, kind: found.kind });
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile(path, readFileSync(path, "utf8"), ts.ScriptTarget.Latest));
  return imports;
}

export function filesUnder(root: string, folder: string): string[] {
  return readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) => {
    const path = posix.join(folder, entry.name);
    return entry.isDirectory() ? filesUnder(root, path) : [path];
  });
}

/** Maps each file that the entries reach to the chain of imports that leads there. */
export function reach(entries: string[], next: (file: string) => string[]): Map<string, string[]> {
  const chains = new Map(entries.map((entry) => [entry, [entry]]));
  for (const [file, chain] of chains) {
    for (const target of next(file)) if (!chains.has(target)) chains.set(target, [...chain, target]);
  }
  return chains;
}
