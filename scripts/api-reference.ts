/**
 * Writes docs/reference.md from the build's declarations and their doc comments. With --check, it only compares.
 * TypeDoc's page is twice as long, since it gives each method several headings and a table of its parameters.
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
    .replaceAll("<ArrayBufferLike>", "")
    .replace(/^NonNullable<(.*)>$/, "$1");
  const lines =
    asWritten.length > 0
      ? asWritten.map((each) => tidy(each.getText()))
      : [`${member.name}${optional ? "?" : ""}: ${type};`];
  const comment = commentOf(member);
  return [...(comment ? [`/** ${comment} */`] : []), ...lines].map((line) => `  ${line}`);
}

interface Export {
  entry: string;
  name: string;
  symbol: ts.Symbol;
}

function exportsOf(entry: string, path: string): Export[] {
  const file = program.getSourceFile(path);
  const module = file && checker.getSymbolAtLocation(file);
  if (!module) throw new Error(`There is no ${path}. Run: npm run build`);
  return checker.getExportsOfModule(module).map((each) => {
    const symbol = each.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(each) : each;
    return { entry, name: each.name, symbol };
  });
}

const EXPORTS = Object.entries(ENTRIES).flatMap(([entry, path]) => exportsOf(entry, path));
const firstExportOf = (symbol: ts.Symbol): Export | undefined => EXPORTS.find((each) => each.symbol === symbol);

/** The nearest bases that have an entry of their own, and are plain data. */
function listedBases(type: ts.Type): ts.Type[] {
  return (type.getBaseTypes() ?? []).flatMap((base) => {
    const hasMethods = base.getProperties().some((member) => member.flags & ts.SymbolFlags.Method);
    return firstExportOf(base.symbol) && !hasMethods ? base : listedBases(base);
  });
}

/** A class or an interface is shown with all that it inherits, but from its listed bases. */
function declarationOf({ name, symbol }: Export): string {
  const declarations = symbol.declarations ?? [];
  const [first] = declarations;
  if (!ts.isInterfaceDeclaration(first) && !ts.isClassDeclaration(first))
    return declarations
      .map((each) => `${ts.isVariableDeclaration(each) ? "const " : ""}${tidy(each.getText())}`)
      .join("\n");
  const type = checker.getDeclaredTypeOfSymbol(symbol);
  const bases = listedBases(type);
  const inherited = bases.flatMap((base) => base.getProperties());
  const isInherited = ({ name, declarations }: ts.Symbol): boolean =>
    inherited.some((other) => other.name === name && other.declarations?.[0] === declarations?.[0]);
  const members = type.getProperties().filter((member) => !isInherited(member));
  const keyword = ts.isClassDeclaration(first) ? "class" : "interface";
  const parameters = first.typeParameters ? `<${first.typeParameters.map((each) => each.getText()).join(", ")}>` : "";
  const heritage = bases.length > 0 ? ` extends ${bases.map((base) => checker.typeToString(base)).join(", ")}` : "";
  return [`${keyword} ${name}${parameters}${heritage} {`, ...members.flatMap(linesOf), "}"].join("\n");
}

function paragraphsOf(each: Export): string[] {
  const first = firstExportOf(each.symbol);
  if (first !== each) return [`### ${each.name}`, `As in \`${first?.entry}\`.`];
  return [`### ${each.name}`, commentOf(each.symbol), `\`\`\`typescript\n${declarationOf(each)}\n\`\`\``];
}

function section(entry: string): string[] {
  const own = EXPORTS.filter((each) => each.entry === entry).sort((a, b) => a.name.localeCompare(b.name, "en"));
  const isValue = ({ symbol }: Export): boolean =>
    Boolean(symbol.flags & (ts.SymbolFlags.Function | ts.SymbolFlags.Variable));
  return [
    `## Functions and constants of \`${entry}\``,
    ...own.filter(isValue).flatMap(paragraphsOf),
    `## Types of \`${entry}\``,
    ...own.filter((each) => !isValue(each)).flatMap(paragraphsOf),
  ];
}

const draft = `${[
  "# API reference",
  "This page lists every export. [The API](api.md) is the place to start. `npm run docs` makes this page from the doc comments, so edit those.",
  ...Object.keys(ENTRIES).flatMap(section),
]
  .filter(Boolean)
  .join("\n\n")}\n`;
// The formatter breaks the long signatures, as it would in the source.
const biome = ["node_modules/@biomejs/biome/bin/biome", "format", `--stdin-file-path=${PAGE}`];
const text = execFileSync(process.execPath, biome, { input: draft, encoding: "utf8" });

if (!process.argv.includes("--check")) writeFileSync(PAGE, text);
else if (readFileSync(PAGE, "utf8") !== text) throw new Error(`${PAGE} is out of date. Run: npm run docs`);
