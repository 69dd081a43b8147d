/**
 * Writes docs/reference.md from the build's declarations and their doc comments. With --check, it only compares.
 * TypeDoc's page is twice as long, since it gives each method three headings and a table of its parameters.
 */
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import ts from "typescript";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const PAGE = "docs/reference.md";
const ENTRIES = { gwsur: "dist/index.d.ts", "gwsur/io": "dist/io/index.d.ts", "gwsur/tasks": "dist/tasks/index.d.ts" };
const program = ts.createProgram(Object.values(ENTRIES), {
  module: ts.ModuleKind.NodeNext,
  target: ts.ScriptTarget.ES2022,
  types: [],
});
const checker = program.getTypeChecker();

const commentOf = (symbol: ts.Symbol): string =>
  ts.displayPartsToString(symbol.getDocumentationComment(checker)).replace(/\s+/g, " ");
/** What users cannot call is left out. */
const isPublic = (member: ts.Node): boolean => !/^(private|protected|#|constructor\()/.test(member.getText());
const tidy = (text: string): string =>
  text
    .replace(/^(export |declare )+/, "")
    .replace(/import\("[^"]*"\)\./g, "")
    .replace(/^( {4})+/gm, (indent) => indent.slice(indent.length / 2));

function linesOf(member: ts.Symbol): string[] {
  const own = member.declarations ?? [];
  if (own.length > 0 && !own.some(isPublic)) return [];
  const optional = Boolean(member.flags & ts.SymbolFlags.Optional);
  // A mapped type, such as Partial, changes what its members' declarations say.
  const asWritten = own.filter(
    (each) => ts.isClassElement(each) || (ts.isTypeElement(each) && Boolean(each.questionToken) === optional),
  );
  const type = checker
    .typeToString(checker.getTypeOfSymbol(member))
    .replace(/ \| undefined$/, "")
    .replace(/^NonNullable<(.*)>$/, "$1");
  const lines =
    asWritten.length > 0
      ? asWritten.map((each) => tidy(each.getText()))
      : [`${member.name}${optional ? "?" : ""}: ${type};`];
  const comment = commentOf(member);
  return [...(comment ? [`/** ${comment} */`] : []), ...lines].map((line) => `  ${line}`);
}

/** A class or an interface is shown with all that it inherits, since its bases may have no entry of their own. */
function declarationOf(symbol: ts.Symbol): string {
  const declarations = symbol.declarations ?? [];
  const [first] = declarations;
  if (!ts.isInterfaceDeclaration(first) && !ts.isClassDeclaration(first))
    return declarations
      .map((each) => `${ts.isVariableDeclaration(each) ? "const " : ""}${tidy(each.getText())}`)
      .join("\n");
  const lines = checker.getDeclaredTypeOfSymbol(symbol).getProperties().flatMap(linesOf);
  const parameters = first.typeParameters ? `<${first.typeParameters.map((each) => each.getText()).join(", ")}>` : "";
  return [`${ts.isClassDeclaration(first) ? "class" : "interface"} ${symbol.name}${parameters} {`, ...lines, "}"].join(
    "\n",
  );
}

function section(name: string, path: string): string[] {
  const file = program.getSourceFile(path);
  const module = file && checker.getSymbolAtLocation(file);
  if (!module) throw new Error(`There is no ${path}. Run: npm run build`);
  const symbols = checker
    .getExportsOfModule(module)
    .map((each) => (each.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(each) : each));
  const isValue = (symbol: ts.Symbol): boolean =>
    Boolean(symbol.flags & (ts.SymbolFlags.Function | ts.SymbolFlags.Variable));
  const entries = (values: boolean): string[] =>
    symbols
      .filter((symbol) => isValue(symbol) === values)
      .sort((a, b) => a.name.localeCompare(b.name, "en"))
      .flatMap((symbol) => [
        `### ${symbol.name}`,
        commentOf(symbol),
        `\`\`\`typescript\n${declarationOf(symbol)}\n\`\`\``,
      ]);
  return [`## Functions and constants of \`${name}\``, ...entries(true), `## Types of \`${name}\``, ...entries(false)];
}

const draft = `${[
  "# API reference",
  "This page lists every export. [The API](api.md) is the place to start. `npm run docs` makes this page from the doc comments, so edit those.",
  ...Object.entries(ENTRIES).flatMap(([name, path]) => section(name, path)),
]
  .filter(Boolean)
  .join("\n\n")}\n`;
// The formatter breaks the long signatures, as it would in the source.
const biome = ["node_modules/@biomejs/biome/bin/biome", "format", `--stdin-file-path=${PAGE}`];
const text = execFileSync(process.execPath, biome, { input: draft, encoding: "utf8" });

if (!process.argv.includes("--check")) writeFileSync(PAGE, text);
else if (readFileSync(PAGE, "utf8") !== text) throw new Error(`${PAGE} is out of date. Run: npm run docs`);
